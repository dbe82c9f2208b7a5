"""What one job of a sweep came to."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from skerry.orchestrator.output.result import Result, logs
from skerry.orchestrator.report.series import Line, best_so_far, mean_by_epoch


@dataclass(frozen=True)
class Outcome:
    keys: dict[str, Any]
    """The values of the keys that were overridden, as they were typed."""
    overrides: list[str]
    folder: str
    status: str
    """`solved`, `infeasible`, `interrupted`, `refused` for bad input, or `failed`."""
    settings: dict[str, Any] = field(default_factory=dict)
    """As they are stored. Empty if they were refused."""
    swept: list[str] = field(default_factory=list)
    """The keys for which its command listed several values."""
    asked_at: float = 0.0
    """When a command last asked for this job."""
    was_stored: bool = False
    """That command found it done."""
    notice: int = 0
    """The signal with which a launcher ended it before its time was up."""
    source: str = ""
    """In a comparison, the sweep or the run that it comes from."""
    objective: float = math.nan
    maximise: bool = False
    seconds: float = math.nan
    evaluations: int | None = None
    stop_reason: str = ""
    fingerprint: str = ""
    former_fingerprints: list[str] = field(default_factory=list)
    """Those that releases gave to the same instance."""
    revision: str = ""
    """Stands for the content of `problem.initial` and the code of the user's own parts, if it has any."""
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    migrants: int = 0
    accepted: int = 0
    front: list[list[float]] = field(default_factory=list)
    reference_point: list[float] = field(default_factory=list)
    by_time: Line = field(default_factory=list)
    by_work: Line = field(default_factory=list)
    diversity: Line = field(default_factory=list)
    acceptance: Line = field(default_factory=list)

    def with_result(self, result: Result) -> "Outcome":
        history = logs(result)["history"]
        migrations = logs(result)["migrations"]
        course = history.select(["phase", "epoch", "seconds", "evaluations", "best", "violation"])
        reference_point = result.facts.get("reference_point", [])
        members = result.solution.get("front", ()) if reference_point else ()
        return replace(
            self,
            status=_status(result),
            settings=result.settings,
            objective=result.objective,
            maximise=result.maximise,
            seconds=result.seconds,
            evaluations=result.evaluations,
            stop_reason=result.stop_reason,
            fingerprint=result.fingerprint,
            warnings=list(result.facts.get("warnings", ())),
            migrants=len(migrations),
            accepted=sum(migrations["accepted"].to_pylist()),
            front=[member["objectives"] for member in members],
            reference_point=reference_point,
            by_time=best_so_far(course, "seconds", result.maximise),
            by_work=best_so_far(course, "evaluations", result.maximise),
            diversity=mean_by_epoch(history, "diversity"),
            acceptance=mean_by_epoch(migrations, "accepted"),
        )

    @property
    def counts(self) -> bool:
        return self.status == "solved"

    @property
    def is_finished(self) -> bool:
        return self.status in ("solved", "infeasible")

    @property
    def value(self) -> float:
        """Infinitely bad if it does not count, and NaN without a solution."""
        if self.counts or math.isnan(self.objective):
            return self.objective
        if self.maximise:
            return -math.inf
        return math.inf


def _status(result: Result) -> str:
    if result.stop_reason == "interrupted":
        return "interrupted"
    if result.stop_reason == "error":
        return "failed"
    if result.feasible:
        return "solved"
    return "infeasible"
