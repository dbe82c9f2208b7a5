"""Wraps the pipeline in what is not the search: the time limit, signals, checkpoints and new nodes."""

from skerry.islands.contracts.problem import Search
from skerry.islands.own.parts import Parcel
from skerry.islands.support.spreading import lending
from skerry.orchestrator.actors.pool import ActorPool
from skerry.orchestrator.actors.recovery import RecoveringPool
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.checkpoints.timing import Checkpointer
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.phases.epochs import Evolution
from skerry.orchestrator.phases.schedule import Schedule
from skerry.orchestrator.phases.stopping import FirstOf, RunEnded
from skerry.orchestrator.pipeline import run_pipeline
from skerry.orchestrator.run.callback import update_of
from skerry.orchestrator.run.end.conclusion import Conclusion
from skerry.orchestrator.run.end.early_result import EarlyResult
from skerry.orchestrator.run.end.ending import Ending
from skerry.orchestrator.run.end.unmerged import UnmergedWork
from skerry.orchestrator.run.watching import RunWatch
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.interruption import Abandoned
from skerry.orchestrator.state.progress import Phase, Position, Progress

_OVERTIME_SHARE = 0.02
_OVERTIME_SECONDS = 0.7
_SECONDS_BETWEEN_CPU_COUNTS = 2.0


class Supervisor:
    def __init__(
        self,
        search: Search,
        schedule: Schedule,
        context: RunContext,
        progress: Progress,
        checkpointer: Checkpointer,
        warm_up: WarmUp | None,
        conclusion: Conclusion,
        own_parts: Parcel | None,
    ) -> None:
        self._schedule = schedule
        self._context = context
        self._checkpointer = checkpointer
        self._progress = progress
        self._position = progress.position
        self._saved = checkpointer.resumed_islands
        kind = RecoveringPool if context.backend.has_processes else ActorPool
        self._actors = kind(context, schedule.calls, self._watch, warm_up, self._saved)
        self._actors.own_parts = own_parts
        rules = FirstOf(schedule.goal(), self._reason_to_end)
        self._run = Evolution(
            search, schedule, self._actors, progress, context.display, rules, self._after_epoch
        )
        self._counted_at = 0.0
        early = EarlyResult(progress, conclusion.write_early, checkpointer.is_resumed)
        self._unmerged = UnmergedWork(progress, self._actors, context.interruption, early)
        self._ending = Ending(self._run, context, self._unmerged, self._last_checkpoint, conclusion)
        self._checker = conclusion.checker
        self._is_called_off = False
        self._outputs = conclusion.outputs
        self._live = RunWatch(self._run)

    def run(self) -> Result:
        if self._outputs:
            return self._live.around(self._solve, self._outputs.folder.path, self._context.is_job)
        return self._solve()

    def _solve(self) -> Result:
        self._checker.follow(self._progress)
        with lending(self._actors.crew):
            return self._ending.after(self._search)

    def _search(self) -> str:
        """Returns the reason for stopping."""
        self._schedule.calls.open(self._schedule.plan, self._watch)
        try:
            reason = run_pipeline(self._run)
        except RunEnded as ended:
            reason = ended.reason
        if reason != "interrupted" and (best := self._progress.held):
            self._schedule.calls.settle(self._schedule.plan, best)
        return reason

    def _may_end(self) -> bool:
        """Not without an answer, nor before resumed regions are there to be merged."""
        if self._position.phase is Phase.REGIONS and self._position.phase_epoch:
            return self._unmerged.stage is not None
        return self._progress.best is not None

    @property
    def _has_a_fallback(self) -> bool:
        """Whether there would be an answer without any actor."""
        return self._progress.best is not None or self._actors.saved is not tuple

    def _reason_to_end(self, position: Position) -> str | None:
        if not self._may_end():
            return None
        if self._schedule.now() >= self._schedule.limit:
            return "seconds"
        if self._schedule.is_spent(position):
            return "evaluations"
        if self._context.interruption.signal:
            return "interrupted"
        if self._is_called_off:
            return "callback"
        return None

    def _watch(self) -> None:
        """Called while the driver waits for actors."""
        interruption = self._context.interruption
        limit = self._schedule.limit
        if interruption.signal:
            self._unmerged.write_if_threatened()
            self._context.display.say_once("Stopping; a second Ctrl-C skips the wait for this epoch.")
        is_late = self._schedule.now() >= limit * (1 + _OVERTIME_SHARE) + _OVERTIME_SECONDS
        # Healthy regions are waited for, since their work is in no whole solution yet.
        is_worth_the_wait = self._unmerged.stage and not (
            self._actors.lacks_an_actor and self._has_a_fallback
        )
        is_dispensable = self._may_end() and not is_worth_the_wait and not self._actors.is_warming_up
        ends_a_wait = interruption.signal and self._actors.placement.is_waiting_for_nodes
        if interruption.urgent or ends_a_wait or (is_late and is_dispensable):
            raise Abandoned

    def _after_epoch(self) -> None:
        self._live.note_epoch()
        self._checker.follow(self._progress)
        if best := self._progress.held:
            self._schedule.calls.test_target(self._schedule.plan, best)
        if callback := self._context.callback:
            update = update_of(self._progress, self._schedule.maximise, self._checker)
            self._is_called_off = bool(callback(update))
        # After a resume, a timed run asks for the calls in the journal again only within its first epoch.
        settings = self._schedule.settings
        is_timed = bool(settings.stop.seconds or settings.islands.free_running)
        is_exposed = not (self._context.backend.is_on_threads or self._has_a_fallback)
        if is_exposed or self._checkpointer.is_due(in_haste=is_timed and self._schedule.calls.is_awaited):
            self._checkpoint()
        self._unmerged.write_now_and_then(self._schedule.limit - self._schedule.now())
        self._move_to_ray()
        self._follow_the_cluster()

    def _move_to_ray(self) -> None:
        is_ending = self._reason_to_end(self._position) or self._position.converged or self._position.optimal
        if self._context.backend.may_leave_threads and not is_ending:
            self._context.display.say("The search goes on, so it moves from threads to Ray's actors.")
            self._checkpoint()
            self._actors.spread(self._progress.emigrants.values())

    def _follow_the_cluster(self) -> None:
        now = self._schedule.now()
        if self._context.backend.one_machine or now < self._counted_at + _SECONDS_BETWEEN_CPU_COUNTS:
            return
        self._counted_at = now
        if isinstance(self._actors, RecoveringPool) and self._actors.placement.is_drained:
            self._context.display.say("A node is being drained; moving its work to others.")
            self._checkpoint()
            self._actors.leave_drained_nodes()
        elif self._actors.placement.could_spread:
            self._context.display.say("The cluster has grown; sharing the islands out again.")
            self._checkpoint()
            self._actors.spread(self._progress.emigrants.values())

    def _last_checkpoint(self) -> None:
        """A run without a folder has checkpoints only to make up for lost actors."""
        if self._outputs:
            self._checkpoint()

    def _checkpoint(self) -> None:
        if not self._checkpointer.is_enabled:
            return
        progress = self._progress
        stage = self._actors.stage
        if not self._position.phase_epoch:
            self._checkpointer.write(progress, tuple)
        elif stage is None:
            self._checkpointer.write(progress, self._saved)
        else:
            if not stage.cut:
                # The island's own state has replaced the population that it started from.
                progress.whole = {}
            self._actors.save(
                progress.emigrants.values(), lambda states: self._checkpointer.write(progress, states)
            )
