"""Supply centres on large generated maps. They have no best known values, so compare releases or settings."""

from harness import Case, argument_parser, measure_all, summary

CASES = [
    Case("many-centres", "centres", "clustered:1000000", 120, settings={"problem.count": 5000}),
    Case("few-centres", "centres", "clustered:1000000", 60, settings={"problem.count": 20}),
    Case(
        "capacities",
        "centres",
        "clustered:100000",
        60,
        settings={"problem.count": 1000, "problem.capacity": 110},
    ),
]

if __name__ == "__main__":
    print(summary(measure_all(CASES, argument_parser(__doc__, seeds=[1], data=False).parse_args())))
