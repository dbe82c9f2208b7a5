"""The README's sentence on each headline, from the rows of its table. It must be true whoever wins."""

from collections.abc import Callable
from statistics import fmean

Row = dict[str, str]


def _where(rows: list[Row], column: str, ending: str) -> list[Row]:
    return [row for row in rows if row[column].endswith(ending)]


def _numbers(rows: list[Row], column: str) -> list[float]:
    return [float(row[column]) for row in rows]


def _count(rows: list[Row], column: str) -> tuple[int, int]:
    """The sums of cells such as 46/48."""
    parts, wholes = zip(*(map(int, row[column].split("/")) for row in rows), strict=True)
    return sum(parts), sum(wholes)


def _percent(share: str) -> str:
    return f"{100 * float(share):.0f}%"


def tours(rows: list[Row]) -> str:
    ours = fmean(_numbers(_where(rows, "case", "CPU"), "mean gap %"))
    theirs = fmean(_numbers(_where(rows, "case", "LKH"), "mean gap %"))
    return f"Tours are {ours:.3f}% above the optimum on average, and LKH's {theirs:.3f}%."


def large_maps(rows: list[Row]) -> str:
    gaps = _numbers(rows, "mean gap %")
    return f"Tours of about 100,000 cities are {min(gaps):.2f}% to {max(gaps):.2f}% above the best known."


def huge_maps(rows: list[Row]) -> str:
    (gap,) = _numbers([row for row in rows if row["case"].startswith("E10M")], "mean gap %")
    return f"A tour of ten million cities is {gap:.2f}% above the best known."


def time_windows(rows: list[Row]) -> str:
    totals = _where(rows, "set", "all")
    ours, instances = _count(_where(totals, "solver", "skerry"), "best known")
    theirs, _ = _count(_where(totals, "solver", "PyVRP"), "best known")
    return f"skerry finds the best known route on {ours} of {instances} instances, and PyVRP on {theirs}."


def _fleet_gap(rows: list[Row], solver: str) -> str:
    """A set's gap is the mean of its feasible runs, so it weighs as many."""
    sets = _where(rows, "solver", solver)
    feasible, runs = _count(sets, "feasible")
    gaps = [float(row["mean gap %"]) for row in sets for _ in range(_count([row], "feasible")[0])]
    gap = f"{fmean(gaps):.1f}%"
    if feasible < runs:
        return f"{gap} (in the {feasible} of {runs} runs that were feasible)"
    return gap


def fleets(rows: list[Row]) -> str:
    ours = _fleet_gap(rows, "skerry")
    return f"Plans are {ours} above the best known on average, and PyVRP's {_fleet_gap(rows, 'PyVRP')}."


def best_known_reached(rows: list[Row]) -> str:
    reached, runs = _count(rows, "reached")
    return f"skerry finds the best known value in {reached} of {runs} runs."


def bars(rows: list[Row]) -> str:
    optimal, instances = _count(rows, "optimal")
    return f"skerry finds the optimum on {optimal} of {instances} instances."


def panel_saw(rows: list[Row]) -> str:
    (total,) = _where(rows, "stages", "all")
    ours = total["skerry's sheets"]
    theirs = total["PackingSolver's"]
    return f"skerry needs {ours} sheets for {total['runs']} jobs, and PackingSolver {theirs}."


def nesting(rows: list[Row]) -> str:
    (mean,) = _where(rows, "instance", "mean")
    ours = float(mean["skerry"])
    theirs = float(mean["spyrrow"])
    return f"The parts cover {ours:.1f}% of the strip on average, and spyrrow's {theirs:.1f}%."


def real_genes(rows: list[Row]) -> str:
    shares = {row["solver"]: _percent(row["all"]) for row in rows}
    return f"skerry reaches {shares['default']} of the BBOB functions' targets, and pycma {shares['pycma']}."


CLAIMS: dict[str, Callable[[list[Row]], str]] = {
    "tours": tours,
    "large-maps": large_maps,
    "huge-maps": huge_maps,
    "time-windows": time_windows,
    "fleets": fleets,
    "facility": best_known_reached,
    "centres": best_known_reached,
    "bars": bars,
    "panel-saw": panel_saw,
    "nesting": nesting,
    "real-genes": real_genes,
}
