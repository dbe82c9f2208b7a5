"""The tables of Yokotani's thesis on generated instances: the best of ten runs, as the presets make them."""

import argparse
from typing import Any

from harness import markdown_table

import skerry

SEEDS = range(1, 11)
RATES = [step / 10 for step in range(1, 10)]
BEST_RATES = {"one_point": (0.8, 0.1), "two_point": (0.6, 0.1)}
# The thesis's costs with each crossover, by population and patience.
PUBLISHED_SIZES = {
    (10, 100): (2336, 2062),
    (10, 1000): (2083, 2062),
    (10, 10_000): (1837, 2062),
    (50, 100): (1609, 1297),
    (50, 1000): (1273, 1158),
    (50, 10_000): (1176, 1236),
    (100, 100): (1246, 1297),
    (100, 1000): (1175, 1158),
    (100, 10_000): (1343, 1154),
    (500, 100): (1148, 1161),
    (500, 1000): (1154, 1154),
    (1000, 100): (1145, 1145),
    (1000, 1000): (1144, 1144),
}
# Its costs of greedy opening, the 3-approximation and the GA, by the number of sites.
PUBLISHED_METHODS = {
    100: (1222, 1176, 1144),
    200: (2002, 2120, 1955),
    300: (2362, 2486, 2339),
    400: (2757, 2796, 2728),
    500: (3250, 3393, 3205),
}


def best_of_ten(sites: int, algorithm: str, **settings: Any) -> float:
    keys = {"algorithm": algorithm, "cluster": "inprocess", "cluster.cpus": 1, **settings}
    return min(skerry.solve("facility", f"uniform:{sites}", seed=seed, **keys).objective for seed in SEEDS)


def ga(crossover: str, rates: tuple[float, float], population: int, patience: int) -> float:
    operators = {"crossover": crossover, "crossover_rate": rates[0], "mutation_rate": rates[1]}
    return best_of_ten(
        100, "ga", ga=operators, **{"islands.population": population, "problem.patience": patience}
    )


def rates_table(crossover: str) -> str:
    """Tables 4.4 and 4.5."""
    rows = [[rate, *(f"{ga(crossover, (rate, other), 100, 100):.0f}" for other in RATES)] for rate in RATES]
    return markdown_table(["crossover \\ mutation", *map(str, RATES)], rows)


def sizes_table(populations: list[int]) -> str:
    """Tables 4.6 and 4.7."""
    rows = []
    for (population, patience), published in PUBLISHED_SIZES.items():
        if population not in populations:
            continue
        row = [f"{population:,}", f"{patience:,}"]
        for (crossover, rates), theirs in zip(BEST_RATES.items(), published, strict=True):
            row += [str(theirs), f"{ga(crossover, rates, population, patience):.0f}"]
        rows.append(row)
    header = ["one-point: thesis", "one-point: ours", "two-point: thesis", "two-point: ours"]
    return markdown_table(["population", "patience", *header], rows)


def methods_table(sizes: list[int]) -> str:
    """Tables 4.9 and 4.10."""
    methods = ("greedy", "approximation", "ga", "memetic")
    rows = [
        [sites, *PUBLISHED_METHODS[sites], *(f"{best_of_ten(sites, method):.0f}" for method in methods)]
        for sites in sizes
    ]
    header = ["thesis: greedy", "3-approx.", "GA", "ours: `greedy`", "`approximation`", "`ga`", "`memetic`"]
    return markdown_table(["sites", *header], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("table", choices=["rates", "sizes", "methods"])
    add("--crossover", choices=list(BEST_RATES), default="two_point", help="for the rates")
    populations = sorted({population for population, _ in PUBLISHED_SIZES})
    add("--populations", type=int, nargs="+", choices=populations, default=populations, help="for the sizes")
    add("--sites", type=int, nargs="+", choices=PUBLISHED_METHODS, default=list(PUBLISHED_METHODS))
    options = parser.parse_args()
    if options.table == "rates":
        print(rates_table(options.crossover))
    elif options.table == "sizes":
        print(sizes_table(options.populations))
    else:
        print(methods_table(options.sites))
