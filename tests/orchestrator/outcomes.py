"""Made-up outcomes of a sweep's jobs, and the rows of their summary."""

import pyarrow.parquet as pq

from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.study.study import study_of
from skerry.orchestrator.sweep.study.tables import comparison_rows


def runs(objectives, keys=None, **fields):
    """One for each seed. None is infeasible."""
    settings = {"problem": "tsp", **(keys or {})}
    fields = {"fingerprint": settings.get("instance", "example"), "migrants": 1} | fields
    return [
        Outcome(
            {},
            [],
            str(seed),
            "infeasible" if value is None else "solved",
            settings | {"seed": seed},
            objective=float(value or 0),
            by_time=[] if value is None else [(1.0, float(value))],
            **fields,
        )
        for seed, value in enumerate(objectives)
    ]


def columns(outcomes, *names, best_known=None):
    return [tuple(row[name] for name in names) for row in comparison_rows(study_of(outcomes, best_known))]


def comparison(folder):
    return pq.read_table(folder / "comparison.parquet").to_pylist()
