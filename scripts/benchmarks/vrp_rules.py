"""Fleets with further rules, or with long routes: gaps to the best known, with PyVRP beside them on request.

python scripts/benchmarks/vrp_rules.py DATA --sets backhauls multi_trip --peer

DATA has a folder for each set. The sets with pairs rank by vehicles first, so their fleets are capped at the
best known number, and PyVRP is not run on them.
"""

from dataclasses import replace
from pathlib import Path

from harness import Case, Measurement, argument_parser, chosen, markdown_table, measure_all, references
from vrp import HEADER, case_of, figures
from vrp_peers import all_by_pyvrp

PAIRED = ("pickup_lilim", "pickup_roads")
SETS = ("backhauls", "simultaneous", "multi_trip", "site_dependent", *PAIRED, "vrp_xl")


def capped_case(row: dict[str, str]) -> Case:
    vehicles = int(row["vehicles"])
    return replace(case_of(row), settings={"problem.vehicles": vehicles}, checks={"vehicles": vehicles})


def main() -> None:
    parser = argument_parser(__doc__, seeds=[1])
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--peer", action="store_true", help="run PyVRP after each set")
    options = parser.parse_args()
    rows = references(options.data, "vrp_rules")
    runs: dict[tuple[str, str], list[Measurement]] = {}
    for name in options.sets:
        make_case = capped_case if name in PAIRED else case_of
        cases = [make_case(row) for row in rows if Path(row["file"]).parent.name == name]
        runs[name, "skerry"] = measure_all(cases, options)
        if options.peer and name not in PAIRED:
            runs[name, "PyVRP"] = all_by_pyvrp(chosen(cases, options), options.seeds, options.cpus)
    print(markdown_table(HEADER, [[*key, *figures(group)] for key, group in runs.items() if group]))


if __name__ == "__main__":
    main()
