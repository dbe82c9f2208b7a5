"""What a run goes on from: nothing, or what its folder holds, if that is still of the same problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from skerry.islands.contracts.problem import Problem
from skerry.islands.support.errors import require
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.checkpoints.files import Checkpoints, Saved
from skerry.orchestrator.output.folder import RunFolder
from skerry.orchestrator.output.result import Result, stored_result
from skerry.orchestrator.run.resumption import change_in_result, change_in_score
from skerry.orchestrator.run.subject import Subject
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.state.progress import Progress


@dataclass(frozen=True)
class Footing:
    subject: Subject
    calls: RunCalls
    saved: Saved | None = None
    earlier: Result | None = None
    """The result that is in the folder already."""

    @property
    def progress(self) -> Progress | None:
        return self.saved.progress if self.saved else None

    def take_over(self, folder: RunFolder, checkpoints: Checkpoints) -> None:
        """Clear the folder of what this run does not go on from, and write down its settings."""
        if not self.saved:
            checkpoints.clear()
        if not (self.saved or self.earlier):
            folder.forget_earlier_run(self.subject.fingerprint)
        folder.write_settings(self.subject.settings)
        for name, export in self.subject.problem.fetched_files().items():
            folder.export(name, export)


def stored_footing(
    subject: Subject,
    calls_for: Callable[[Problem], RunCalls],
    checkpoints: Checkpoints,
    folder: RunFolder,
    context: RunContext,
) -> Footing | None:
    """None if the run starts from the beginning."""
    saved = checkpoints.latest(context.display.say)
    earlier = stored_result(folder.path)
    if not earlier:
        folder.set_damaged_result_aside()
        # If only a log was damaged, the answer still counts.
        earlier = stored_result(folder.path)
    stored = saved or earlier
    if stored is None:
        context.display.say("There is no checkpoint yet; starting from the beginning.")
        return None
    problem = subject.problem.as_stored(stored.fingerprint)
    if problem is None:
        reason = f"the instance has changed since the run in {folder.path} began"
        if (saved and saved.upgrade) or folder.is_of_a_release():
            reason += ", or the earlier release that began it read the file differently"
        _refuse(reason, folder, context)
        return None
    if earlier and earlier.fingerprint != stored.fingerprint:
        earlier = None
    subject = replace(subject, problem=problem, fingerprint=stored.fingerprint)
    calls = calls_for(problem)
    if change := _change(problem, calls, saved, earlier):
        _refuse(
            f"the data or the code has changed since the run in {folder.path} began: {change}",
            folder,
            context,
        )
        return None
    if saved is None:
        context.display.say(
            "There is no checkpoint; starting again. The stored result stays until it is matched."
        )
        return Footing(subject, calls, earlier=earlier)
    calls.restore(saved.calls)
    context.clock.add(saved.progress.position.seconds)
    return Footing(subject, calls, saved.for_problem(problem), earlier)


def _change(problem: Problem, calls: RunCalls, saved: Saved | None, earlier: Result | None) -> str | None:
    """One solution is scored again, since a call may be dear."""
    if saved:
        return change_in_score(calls, saved.progress, earlier)
    if earlier:
        return change_in_result(problem, earlier)
    return None


def _refuse(change: str, folder: RunFolder, context: RunContext) -> None:
    """A job is run again whenever its command is, so a change makes it a new job."""
    require(context.is_job, f"{change}. Restore it, or start a new run")
    folder.forget_checkpoints()
