"""Plot gap against time from a record of `tsp.py`: python tsp_plot.py RECORD PICTURE INSTANCE..."""

import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter

# A logarithmic axis has no zero, so optimal tours are drawn here.
FLOOR = 0.0001
COLUMNS = 3
MARKERS = {"LKH": "s", "linkern": "^", "GA-EAX": "D"}


def main(record: str, picture: str, *instances: str) -> None:
    rows = [json.loads(line) for line in Path(record).read_text(encoding="utf-8").splitlines()]
    solvers = sorted({row["solver"] for row in rows}, reverse=True)
    lines = -(-len(instances) // COLUMNS)
    figure = Figure(figsize=(11, 3.2 * lines + 0.4), layout="constrained")
    legend = {}
    for place, instance in enumerate(instances, 1):
        axes = figure.add_subplot(lines, COLUMNS, place, title=instance, xscale="log", yscale="log")
        for colour, solver in enumerate(solvers):
            by_limit = defaultdict(list)
            for row in rows:
                if (row["case"], row["solver"]) == (instance, solver):
                    by_limit[row["limit"]].append(row)
            groups = [group for _, group in sorted(by_limit.items())]
            seconds = [fmean(row["seconds"] for row in group) for group in groups]
            gaps = [max(FLOOR, fmean(row["gap"] for row in group)) for group in groups]
            (legend[solver],) = axes.plot(seconds, gaps, marker=MARKERS.get(solver, "o"), color=f"C{colour}")
        axes.set(xlabel="seconds, whole command", ylabel="% above the best known")
        axes.set(xlim=(7, 800), ylim=(0.7 * FLOOR, 0.7))
        axes.grid(alpha=0.3)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
            axis.set_minor_formatter(NullFormatter())
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend), frameon=False
    )
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
