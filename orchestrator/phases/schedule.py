"""How a run's budget is shared among its phases and epochs. Without a time limit, no clock takes part."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from skerry.islands.contracts.island import Score
from skerry.islands.contracts.plan import Plan
from skerry.islands.support.speed import relative_speed
from skerry.orchestrator.actors.messages import Allowance
from skerry.orchestrator.actors.metering import Meter
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.phases.stopping import (
    Deadline,
    EpochLimit,
    EvaluationLimit,
    FirstOf,
    Stall,
    StopRule,
    Target,
    converged,
    optimal,
)
from skerry.orchestrator.settings.groups import Stop
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.state.progress import Phase, Position, signed

_SHORTEST_SLICE = 0.05
_LONGEST_SLICE = 1.0
# With many islands on a CPU, each turn must be long enough to hide its call and to fill the caches.
_SHORTEST_TURN = 0.3
_FEWEST_SLICES = 10
_FREE_SLICE = 0.25
# The last slice may be this much longer, so that no scrap of time is left over.
_LAST_SLICE = 1.3
# With this many usual epochs' worth of evaluations left, an epoch needs no meter.
_EPOCHS_IN_HAND = 4
_TIME_FOR_REPEATS = 0.25


@dataclass(frozen=True)
class Schedule:
    settings: Settings
    plan: Plan
    calls: RunCalls
    maximise: bool
    now: Callable[[], float]

    @property
    def limit(self) -> float:
        """When the search must end."""
        seconds = self.settings.stop.seconds
        if seconds is None:
            return math.inf
        if self.calls.is_noisy(self.plan):
            return seconds * (1 - _TIME_FOR_REPEATS)
        return seconds - min(self.plan.closing_seconds, seconds / 2)

    def goal(self) -> StopRule:
        """What ends the run in any phase."""
        target = self.settings.stop.target
        if target is None:
            return optimal
        if self.calls.is_noisy(self.plan):
            return lambda _: "target" if self.calls.has_met(signed(target, self.maximise)) else None
        return FirstOf(Target(signed(target, self.maximise)), optimal)

    def phase_end(self, position: Position, share: float) -> float:
        """For a phase or round that takes `share` of the time that was left when it began."""
        began = position.phase_began or 0.0
        return began + share * (self.limit - began)

    def phase_rules(self, position: Position, share: float) -> StopRule:
        stop = self.settings.stop
        epoch_share = 1.0 if position.phase is Phase.GLOBAL else share
        rules: list[StopRule] = [Deadline(self.phase_end(position, share), self.now)]
        if stop.epochs:
            rules.append(EpochLimit(round(epoch_share * stop.epochs)))
        if evaluations := self._evaluations_until(position, share):
            rules.append(EvaluationLimit(evaluations))
        rules.append(lambda _: self.calls.stop_reason(self.plan))
        if stop.stall:
            rules.append(Stall(stop.stall))
        rules.append(converged)
        if self.plan.stall and stop == Stop():
            rules.append(Stall(self.plan.stall, "converged"))
        return FirstOf(*rules)

    def _evaluations_until(self, position: Position, share: float) -> int | None:
        """The run's count at which this phase ends. The calls of a user's function have their own budget."""
        evaluations = self.settings.stop.evaluations
        if evaluations is None or self.calls.has_a_budget:
            return None
        if position.phase is Phase.GLOBAL:
            return evaluations
        return max(1, round(share * evaluations))

    def is_spent(self, position: Position) -> bool:
        return position.evaluations >= (self._evaluations_until(position, 1.0) or math.inf)

    def meters(
        self, position: Position, share: float, counted: Mapping[int, int], islands: int
    ) -> dict[int, Meter]:
        """The islands get equal shares of the evaluations that are left."""
        until = self._evaluations_until(position, share)
        if until is None:
            return {}
        left = until - position.evaluations
        in_this_phase = sum(counted.values())
        if in_this_phase and left * position.phase_epoch > _EPOCHS_IN_HAND * in_this_phase:
            return {}
        each = math.ceil(left / islands)
        done = [counted.get(number, 0) for number in range(islands)]
        return {number: Meter(count, count + each) for number, count in enumerate(done)}

    def share_done(self, position: Position) -> float | None:
        stop = self.settings.stop
        budgets = (
            (position.seconds, stop.seconds),
            (position.epoch, stop.epochs),
            (position.evaluations, stop.evaluations),
        )
        shares = [done / limit for done, limit in budgets if limit]
        if not shares:
            return None
        return min(1.0, max(shares))

    def allowance(
        self, position: Position, share: float, islands_per_cpu: int, to_beat: Score | None
    ) -> Allowance:
        settings = self.settings
        now = self.now()
        began = position.phase_began or 0.0
        end = self.phase_end(position, share)
        is_timed = end < math.inf
        seconds = max(0.0, end - now)
        is_counted = settings.migration.interval or settings.stop.epochs or not is_timed
        steps: int | None = self.plan.interval
        if settings.islands.free_running or not is_counted:
            steps = None
            # The rounds of a global GA share its slices, since every epoch leaves the CPUs idle for a moment.
            last = self.limit if position.phase is Phase.GLOBAL else end
            length = _slice(last - began, self.plan.timed_epochs, islands_per_cpu)
            if seconds > _LAST_SLICE * length:
                seconds = length

        def gone(moment: float) -> float:
            return min(1.0, (moment - began) / max(end - began, 1e-9))

        rations = self.calls.rations(self.plan, steps)
        allowance = Allowance(
            number=position.phase_epoch,
            steps=rations.steps,
            seconds=seconds,
            shares=(None, None),
            migration=settings.migration,
            to_beat=to_beat,
            quotas=rations.quotas,
            seed=settings.seed,
            epoch=position.epoch,
        )
        if is_timed:
            return replace(allowance, shares=(gone(now), gone(now + seconds)))
        return allowance


def _slice(phase_seconds: float, epochs: int, islands_per_cpu: int) -> float:
    length = _FREE_SLICE
    if phase_seconds < math.inf:
        length = min(max(phase_seconds / epochs, _SHORTEST_SLICE), _LONGEST_SLICE)
    if islands_per_cpu == 1:
        return length
    turn = _SHORTEST_TURN / relative_speed()
    return max(length, min(islands_per_cpu * turn, phase_seconds / _FEWEST_SLICES))
