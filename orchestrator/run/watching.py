"""Keeps a run's `progress.json` and `progress.html` up to date."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from skerry.orchestrator.output.result import Result
from skerry.orchestrator.phases.epochs import Evolution
from skerry.orchestrator.report.live.snapshot import Curve, Snapshot, finite
from skerry.orchestrator.report.live.writer import LiveWriter
from skerry.orchestrator.report.page import title_for
from skerry.orchestrator.report.series import best_so_far
from skerry.orchestrator.state.progress import Phase, signed

# Nobody can watch a shorter job, and a sweep may have thousands.
_SHORTEST_WATCHED_JOB = 1.0


class RunWatch:
    def __init__(self, run: Evolution) -> None:
        self._run = run
        self._best = Curve()
        self._regions = Curve()
        for point in best_so_far(run.progress.history.table(), "seconds", run.schedule.maximise):
            self._best.add(*point)

    def around(self, solve: Callable[[], Result], folder: Path, is_job: bool) -> Result:
        settings = self._run.schedule.settings
        title = title_for(settings.problem, settings.stored())
        writer = LiveWriter(folder, title, self._snapshot, self._run.display.warn)
        writer.start(_SHORTEST_WATCHED_JOB if is_job else 0.0)
        try:
            result = solve()
        except BaseException as error:
            writer.finish(self._last("error" if isinstance(error, Exception) else "interrupted"))
            raise
        self.note_epoch()
        last = self._last(result.stop_reason)
        figures = {"evaluations": result.evaluations, "feasible": result.feasible}
        writer.finish(replace(last, objective=finite(result.objective), figures=figures))
        return result

    def note_epoch(self) -> None:
        position = self._run.position
        maximise = self._run.schedule.maximise
        if position.phase is Phase.REGIONS:
            self._regions.add(position.seconds, signed(position.sum_of_regions, maximise))
        elif not position.score.violation:
            self._best.add(position.seconds, signed(position.score.cost, maximise))

    def _last(self, stop_reason: str) -> Snapshot:
        return replace(self._snapshot(), stop_reason=stop_reason, seconds_left=None)

    def _snapshot(self) -> Snapshot:
        position = self._run.position
        schedule = self._run.schedule
        score = position.score
        objective = finite(signed(score.cost, schedule.maximise))
        now = schedule.now()
        seconds_left = self._seconds_left(now)
        share_done = None
        if seconds_left is not None:
            share_done = now / max(now + seconds_left, 1e-9)
        feasible = None
        if objective is not None:
            feasible = not score.violation
        actors = [
            {
                "actor": each.actor,
                "node": each.node,
                "state": each.state,
                "busy_share": round(each.busy_share(), 3),
            }
            for each in list(self._run.actors.placement.activities.values())
        ]
        return Snapshot(
            phase=position.phase if position.phases else Phase.SETUP,
            epoch=position.epoch,
            seconds=now,
            objective=objective,
            seconds_left=seconds_left,
            share_done=share_done,
            figures={"evaluations": int(position.evaluations), "feasible": feasible},
            curves={"objective": self._best.points(), "sum of regions": self._regions.points()},
            actors=actors,
        )

    def _seconds_left(self, now: float) -> float | None:
        """Until the first limit is reached, at the pace so far."""
        position = self._run.position
        stop = self._run.schedule.settings.stop
        searching = position.seconds - position.seconds_in(Phase.SETUP)
        ends = [stop.seconds or math.inf]
        for done, limit in ((position.epoch, stop.epochs), (position.evaluations, stop.evaluations)):
            if done and limit:
                ends.append(position.seconds + searching * (limit - done) / done)
        return finite(max(0.0, min(ends) - now))
