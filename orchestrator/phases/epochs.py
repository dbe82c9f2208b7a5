"""The epoch loop that all phases share."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from skerry.islands.contracts.plan import Method
from skerry.islands.contracts.problem import Search
from skerry.orchestrator.actors.pool import ActorPool
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.phases import records
from skerry.orchestrator.phases.migration import Routes
from skerry.orchestrator.phases.schedule import Schedule
from skerry.orchestrator.phases.stopping import RunEnded, StopRule
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.state.progress import Phase, Position, Progress

_RULE_IGNORED = (
    "some or all islands of this algorithm have their own use for migrants, which replace no member there. "
    "They do not call your migration.replacement"
)


@dataclass(frozen=True)
class Evolution:
    """A search under way."""

    search: Search
    schedule: Schedule
    actors: ActorPool
    progress: Progress
    display: Display
    ends_the_run: StopRule
    after_epoch: Callable[[], None]

    @property
    def position(self) -> Position:
        return self.progress.position

    def evolve(self, stage: Stage, time_share: float) -> str:
        """Run epochs until a rule ends the phase, and return its reason. A phase has at least one epoch."""
        position = self.position
        schedule = self.schedule
        self.check_for_the_end()
        self.actors.open(stage)
        if position.round > 1:
            self.book(position.phase)
        else:
            self.book(Phase.SETUP)
        if position.phase_began is None:
            position.phase_began = schedule.now()
        routes = Routes(stage, schedule.settings)
        ends_the_phase = schedule.phase_rules(position, time_share)
        while not (position.phase_epoch and (reason := ends_the_phase(position))):
            self.check_for_the_end()
            self._run_epoch(stage, routes, time_share)
            self.after_epoch()
        return schedule.goal()(position) or reason

    def _run_epoch(self, stage: Stage, routes: Routes, time_share: float) -> None:
        progress = self.progress
        position = self.position
        schedule = self.schedule
        ranking = self.search.ranking()
        to_beat = records.score_to_beat(progress, stage, ranking)
        allowance = schedule.allowance(position, time_share, self.actors.islands_per_cpu, to_beat)
        meters = schedule.meters(position, time_share, progress.counted(), stage.count)
        allowance = replace(allowance, meters=meters)
        exchanges = routes.exchanges(position.epoch, progress.emigrants)
        reports = self.actors.evolve(allowance, exchanges, progress.emigrants)
        if any(report.has_ignored_replacement for report in reports.values()):
            self._warn(_RULE_IGNORED)
        has_worked = records.count_evaluations(progress, reports, schedule.calls)
        if stage.cut and not (position.rests and position.epoch):
            records.estimate_whole(progress, self.actors.shares(), stage, reports)
        records.keep_best(progress, reports, ranking)
        records.log_epoch(progress, stage, reports, ranking, schedule.now(), schedule.maximise)
        records.advance(progress, stage, reports, ranking, has_worked)
        self.book(position.phase)
        self.show(position.phase)

    def _warn(self, warning: str) -> None:
        if warning not in self.position.warnings:
            self.position.warnings.append(warning)
            self.display.warn(warning)

    def check_for_the_end(self) -> None:
        if reason := self.ends_the_run(self.position):
            raise RunEnded(reason)

    def book(self, phase: Phase) -> None:
        self.progress.book(phase, self.schedule.now(), self.schedule.maximise)

    def show(self, phase: Phase) -> None:
        name: str = phase
        if phase is Phase.GLOBAL:
            name = (self.schedule.plan.method or Method).global_phase
        self.display.update(
            phase, name, self.position, self.schedule.share_done(self.position), self.schedule.maximise
        )
