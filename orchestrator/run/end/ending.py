"""The ways in which a search ends, and what each of them saves.

    by a stop rule              merge the regions, then a last checkpoint that says so
    by a signal or a callback   a checkpoint to go on from, and the regions merged beside it
    without waiting for actors  the regions of the last checkpoint, merged on the driver
    by a failure                whichever merge can still be had

Then the best solution is checked and written. A failure is raised only after that.
"""

import contextlib
from collections.abc import Callable
from dataclasses import asdict, dataclass

from skerry.orchestrator.cluster.backend import ClusterLost
from skerry.orchestrator.output.result import UNFINISHED, Result
from skerry.orchestrator.phases.epochs import Evolution
from skerry.orchestrator.run.end.conclusion import Conclusion
from skerry.orchestrator.run.end.unmerged import UnmergedWork
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.interruption import Abandoned
from skerry.orchestrator.state.progress import Phase


@dataclass(frozen=True)
class Ending:
    run: Evolution
    context: RunContext
    unmerged: UnmergedWork
    checkpoint: Callable[[], None]
    conclusion: Conclusion

    def after(self, search: Callable[[], str]) -> Result:
        """`search` returns its reason for stopping."""
        progress = self.run.progress
        try:
            with self.context.backend.deadline(self._seconds_left):
                reason = self._save_the_work_of(search)
        except Exception:
            # The cause matters more than a second failure while saving.
            with contextlib.suppress(Exception):
                if progress.best is not None:
                    self.conclusion.conclude(progress, "error")
            raise
        finally:
            self.context.display.close()
        try:
            return self.conclusion.conclude(progress, reason, self.context.release_cpus)
        finally:
            with self.context.backend.deadline(self._seconds_left):
                self.run.actors.close(busy=False)

    def _save_the_work_of(self, search: Callable[[], str]) -> str:
        """Whatever happens, the progress then holds all that can be saved.

        The actors are let go, unless they can help with the answer and no other job waits for them.
        """
        calls = self.run.schedule.calls
        is_idle = False
        try:
            reason = search()
            calls.close()
            if reason in UNFINISHED:
                self.unmerged.save_on_a_signal(self.checkpoint)
            else:
                self._finish(reason)
            if reason == "callback":
                # Its answer is checked too. The checkpoint does not pay, so the run goes on unchanged.
                calls.finish(self.run.schedule.plan)
            is_idle = True
            return reason
        except Abandoned:
            return self._abandon()
        except ClusterLost as loss:
            # A job that is being ended loses its head too.
            if self.context.interruption.signal:
                return self._abandon()
            self._rescue(loss)
            raise self._explained(loss) from None
        except Exception as error:
            self._rescue(error)
            raise
        finally:
            calls.close()
            if not is_idle or self.context.is_job or not self.run.actors.crew.actors:
                self.run.actors.close(busy=not is_idle)

    def _finish(self, reason: str) -> None:
        position = self.run.position
        schedule = self.run.schedule
        self.unmerged.merge()
        if not position.phases:
            self.run.book(Phase.SETUP)
        schedule.calls.finish(schedule.plan)
        position.stop_reason = reason
        position.stopped_under = asdict(schedule.settings.stop)
        self.checkpoint()

    def _abandon(self) -> str:
        reason = "interrupted" if self.context.interruption.signal else "seconds"
        if reason == "seconds" and self.run.actors.lacks_an_actor:
            self.context.display.say("No time is left to make up for the lost actor's work.")
        self.unmerged.salvage()
        return reason

    def _rescue(self, error: Exception) -> None:
        """Merge the regions on their actors, or else from the checkpoint. The cause outranks new failures."""
        if not isinstance(error, ClusterLost):
            with contextlib.suppress(Exception):
                self.unmerged.merge()
                return
        with contextlib.suppress(Exception):
            self.unmerged.salvage()

    def _explained(self, loss: ClusterLost) -> ClusterLost:
        kept = "The best solution so far is kept"
        if self.run.progress.best is None:
            kept = "There was no solution yet"
        return ClusterLost(f"{loss}. {kept}; resume the run to go on")

    def _seconds_left(self) -> float:
        if self.context.interruption.signal:
            return 0.0
        return self.run.schedule.limit - self.run.schedule.now()
