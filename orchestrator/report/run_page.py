"""The page about one run."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from skerry.islands.contracts.problem import Description
from skerry.orchestrator.output.result import Result, logs
from skerry.orchestrator.report.charts import Series, heat_map, line_chart
from skerry.orchestrator.report.page import command_for, embedded, render, title_of
from skerry.orchestrator.report.series import columns, thinned

Columns = dict[str, np.ndarray]
_MOST_LINES = 48
_MOST_IN_MAP = 16
_MOST_ACTORS = 32
_ROUNDING = 1e-7
_REASONS = {
    "seconds": "the time limit",
    "epochs": "the limit on epochs",
    "evaluations": "the limit on evaluations",
    "callback": "the callback",
    "stall": "a stall",
    "target": "reaching the target",
    "optimal": "meeting a bound, so this is optimal",
    "converged": "convergence",
    "interrupted": "an interruption",
    "error": "an error",
}


def run_page(
    result: Result,
    description: Description,
    images: Mapping[str, bytes],
    interactive: str | None = None,
    sections: Mapping[str, str] | None = None,
) -> bytes:
    history, migrations = map(columns, logs(result).values())
    marks = [
        (float((history["seconds"] - history["busy_seconds"])[history["phase"] == phase][0]), phase)
        for phase in dict.fromkeys(history["phase"].tolist())
    ]
    whole, parts = (
        (history["phase"] != "regions", history["phase"] == "regions") if marks else (np.zeros(0, bool),) * 2
    )
    charts = {
        "Best of each island": line_chart(
            _lines(history, history["best"], whole), "seconds", "objective", marks
        )
    }
    if whole.any():
        charts["Distance from the final answer"] = _closing_in(history, whole, result.objective, marks)
    if parts.any():
        charts["Regions"] = line_chart(
            _lines(history, _over_last(history), parts), "seconds", "% above the region's last best"
        )
    charts["Diversity"] = line_chart(
        _lines(history, history["diversity"], whole | parts), "seconds", "0 is all alike", marks
    )
    return render(
        "run.html",
        title=title_of(result),
        description=description,
        result=result,
        reason=_REASONS.get(result.stop_reason, result.stop_reason),
        picture=embedded(images.get("solution.png")),
        interactive=interactive,
        sections=sections or {},
        merge=embedded(images.get("merge.png")),
        charts=charts,
        sent=len(migrations["accepted"]),
        taken=int(migrations["accepted"].sum()),
        routes=_routes(migrations),
        phases=[{**phase, "seconds": round(phase["seconds"], 2)} for phase in result.phases],
        nodes=_busy_time(history, "node"),
        actors=_busy_time(history, "actor")[:_MOST_ACTORS],
        command=command_for(result.settings),
    )


def _lines(history: Columns, values: np.ndarray, chosen: np.ndarray) -> list[Series]:
    lines = []
    for phase in dict.fromkeys(history["phase"][chosen].tolist()):
        in_phase = chosen & (history["phase"] == phase)
        islands = np.unique(history["island"][in_phase])
        for island in islands[:: -(-len(islands) // _MOST_LINES)].tolist():
            rows = in_phase & (history["island"] == island)
            name = f"region {history['region'][rows][0]}" if phase == "regions" else f"island {island}"
            colour = island % 8
            if phase == "global":
                name = "global phase"
                colour = -1
            lines.append(Series(name, colour, thinned(history["seconds"][rows], values[rows])))
    return lines


def _closing_in(history: Columns, whole: np.ndarray, final: float, marks: list[tuple[float, str]]) -> Markup:
    distance = np.abs(history["best"] - final) * (100 / abs(final) if final else 1)
    lines = _lines(history, np.where(distance > _ROUNDING, distance, np.nan), whole)
    if not any(line.points for line in lines):
        return Markup('<p class="quiet">Every island had it after its first epoch.</p>')
    return line_chart(lines, "seconds", "%, on a log scale" if final else "on a log scale", marks, log=True)


def _over_last(history: Columns) -> np.ndarray:
    regional = history["phase"] == "regions"
    last = np.full(history["region"].max() + 1, np.inf)
    np.minimum.at(last, history["region"][regional], history["best"][regional])
    with np.errstate(divide="ignore", invalid="ignore"):
        return 100 * (history["best"] / last[history["region"]] - 1)


def _routes(migrations: Columns) -> Markup | None:
    """The share of migrants taken in on each link, where there are few enough islands to show."""
    if not len(migrations["source"]):
        return None
    links = migrations["source"], migrations["target"]
    size = 1 + int(np.max(links))
    if size > _MOST_IN_MAP:
        return None
    sent, taken = np.zeros((2, size, size))
    np.add.at(sent, links, 1)
    np.add.at(taken, links, migrations["accepted"])
    names = [str(island) for island in range(size)]
    with np.errstate(invalid="ignore"):
        return heat_map("% taken in, from row to column", names, names, np.round(100 * taken / sent))


def _busy_time(history: Columns, column: str) -> list[dict[str, Any]]:
    places = list(zip(history[column].tolist(), history["phase"].tolist(), strict=True))
    busy: dict[tuple[str, str], float] = {}
    for place, seconds in zip(places, history["busy_seconds"].tolist(), strict=True):
        busy[place] = busy.get(place, 0) + seconds
    return [
        {column: node, "phase": phase, "island epochs": count, "busy seconds": round(busy[node, phase], 2)}
        for (node, phase), count in Counter(places).items()
    ]
