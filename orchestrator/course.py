"""The course of a run: what each epoch is allowed, what it achieved, and when a phase or the run ends.

Nothing here touches a worker, so an untimed run follows from its seed alone.
"""

import math
from dataclasses import dataclass

from skerry.islands.island import Score
from skerry.islands.plan import Plan
from skerry.islands.topology import links
from skerry.orchestrator.host import NOTHING_YET, Mail, Report, Round
from skerry.orchestrator.progress import Position, Progress
from skerry.orchestrator.setting_groups import Stop
from skerry.orchestrator.settings import Settings

_SLICES_PER_PHASE = 40
_SHORTEST_SLICE, _LONGEST_SLICE = 0.05, 1.0
# With many islands on a worker, each needs long enough to fill the processor's cache.
_SHORTEST_TURN, _FEWEST_SLICES = 0.1, 10
_FREE_SLICE = 0.25
_TARGET_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Course:
    settings: Settings
    plan: Plan
    staged: bool
    maximise: bool

    def signed(self, value: float) -> float:
        """Turns a cost into an objective, and back."""
        return 0.0 - value if self.maximise else value

    def start(self) -> Position:
        return Position("regions" if self.plan.regions > 1 else "islands")

    def islands(self, position: Position) -> int:
        return 1 if position.phase == "global" else self.plan.regions * self.plan.islands

    def is_last(self, position: Position) -> bool:
        return position.phase == "global" or not self.staged

    def _phase_end(self, position: Position) -> float:
        limit, began = self.settings.stop.seconds, position.phase_began or 0.0
        if limit is None:
            return math.inf
        return limit if self.is_last(position) else began + self.plan.first_share * (limit - began)

    def goal_met(self, position: Position) -> str | None:
        target, score = self.settings.stop.target, position.score
        if target is not None and not score.violation:
            slack = _TARGET_TOLERANCE * abs(target)
            if score.cost <= self.signed(target) + slack:
                return "target"
        return "optimal" if position.optimal else None

    def phase_over(self, position: Position, now: float) -> str | None:
        """The reason, once the phase has had an epoch."""
        stop = self.settings.stop
        share = 1.0 if self.is_last(position) else self.plan.first_share
        if not position.phase_epoch:
            return None
        if now >= self._phase_end(position):
            return "seconds"
        if stop.epochs and position.epoch >= round(share * stop.epochs):
            return "epochs"
        if stop.stall and position.stalled >= stop.stall:
            return "stall"
        ran_dry = stop == Stop() and self.plan.stall and position.stalled >= self.plan.stall
        return "converged" if position.converged or ran_dry else None

    def share_done(self, position: Position, now: float) -> float | None:
        stop = self.settings.stop
        shares = [
            done / limit for done, limit in ((now, stop.seconds), (position.epoch, stop.epochs)) if limit
        ]
        return min(1.0, max(shares)) if shares else None

    def next_round(self, position: Position, now: float, crowding: int, threads: int) -> Round:
        settings, began, end = self.settings, position.phase_began or 0.0, self._phase_end(position)
        timed = end < math.inf
        counted = settings.migration.interval or settings.stop.epochs or not timed
        steps, seconds = self.plan.interval, max(0.0, end - now)
        if sliced := settings.islands.free_running or not counted:
            length = min(max((end - began) / _SLICES_PER_PHASE, _SHORTEST_SLICE), _LONGEST_SLICE)
            length = max(
                length if timed else _FREE_SLICE,
                min(crowding * _SHORTEST_TURN, (end - began) / _FEWEST_SLICES) * (crowding > 1),
            )
            seconds = length if seconds > 1.3 * length else seconds

        def share(moment: float) -> float:
            return min(1.0, (moment - began) / max(end - began, 1e-9))

        shares = (share(now), share(now + seconds)) if timed else (None, None)
        to_beat = None if position.phase == "regions" else position.score
        return Round(
            position.phase_epoch,
            None if sliced else steps,
            seconds,
            shares,
            settings.migration,
            to_beat,
            threads,
        )

    def _links(self, position: Position, epoch: int) -> list[tuple[int, int]]:
        """Migrants stay within a region."""
        if position.phase == "global" or not self.settings.migration.count:
            return []
        size = self.plan.islands
        pairs = links(self.settings.islands.topology, size, self.plan.seed, epoch)
        return [(first + a, first + b) for first in range(0, self.islands(position), size) for a, b in pairs]

    def _senders(self, progress: Progress) -> dict[int, list[int]]:
        """For each island, those whose emigrants of the last epoch it now takes in."""
        position = progress.position
        senders: dict[int, list[int]] = {number: [] for number in range(self.islands(position))}
        for source, target in self._links(position, position.epoch - 1) if position.phase_epoch else ():
            senders[target].append(source)
        return senders

    def mail(self, progress: Progress) -> dict[int, Mail]:
        sending = {source for source, _ in self._links(progress.position, progress.position.epoch)}
        return {
            number: Mail([progress.emigrants[source] for source in sources], number in sending)
            for number, sources in self._senders(progress).items()
        }

    def record(
        self, progress: Progress, reports: dict[int, Report], nodes: dict[int, str], now: float
    ) -> None:
        position, senders = progress.position, self._senders(progress)
        when = position.phase, position.epoch
        for number, report in reports.items():
            status, region = report.status, number // self.plan.islands
            values = (
                self.signed(status.best.cost),
                status.best.violation,
                self.signed(status.mean),
                status.diversity,
            )
            progress.history.add(
                *when, number, region, nodes[number], now, report.seconds, status.evaluations, *values
            )
            for source, taken in zip(senders[number], report.taken, strict=True):
                for cost, accepted in zip(progress.emigrants[source]["cost"].tolist(), taken, strict=True):
                    progress.migrations.add(*when, source, number, self.signed(cost), bool(accepted))
            if report.best is not None and (progress.best is None or status.best < position.score):
                progress.best, position.score = report.best, Score(*map(float, status.best))
        progress.emigrants = {number: r.emigrants for number, r in reports.items() if r.emigrants is not None}
        self._advance(position, reports)

    def _advance(self, position: Position, reports: dict[int, Report]) -> None:
        statuses, size = [report.status for report in reports.values()], self.plan.islands
        bests = [
            min(status.best for status in statuses[low : low + size]) for low in range(0, len(statuses), size)
        ]
        mark = Score(*(float(sum(values)) for values in zip(*bests, strict=True)))
        position.stalled = 0 if mark < position.mark else position.stalled + 1
        position.mark = min(mark, position.mark)
        position.converged = all(status.converged for status in statuses)
        position.optimal = position.phase != "regions" and any(status.optimal for status in statuses)
        position.epoch += 1
        position.phase_epoch += 1

    def enter_global(self, progress: Progress, now: float) -> None:
        position, progress.emigrants = progress.position, {}
        position.phase, position.phase_epoch, position.phase_began = "global", 0, now
        position.mark, position.stalled, position.converged = NOTHING_YET, 0, False

    def account(self, position: Position, name: str, now: float) -> None:
        """Book the time since the last booking to a phase."""
        if not any(phase["name"] == name for phase in position.phases):
            position.phases.append({"name": name, "seconds": 0.0})
        phase = next(phase for phase in position.phases if phase["name"] == name)
        phase["seconds"] += now - position.seconds
        if phase is position.phases[-1]:
            phase["objective"] = (
                self.signed(position.score.cost) if math.isfinite(position.score.cost) else None
            )
        position.seconds = now
