"""Plans a run, refuses it or prepares its folder, and hands it to the supervisor."""

import contextlib
import math
import tempfile
from dataclasses import asdict, replace
from pathlib import Path

from skerry.islands.contracts.calling import CallingProblem
from skerry.islands.contracts.island import WORST, Score, Scored
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Problem, Search
from skerry.islands.own.parts import Parcel, enrol, parcel
from skerry.islands.support.errors import InputError, require_choice
from skerry.islands.support.topology import check_topology
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.calls.choice import calls_for
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.checkpoints.files import Checkpoints
from skerry.orchestrator.checkpoints.timing import Checkpointer
from skerry.orchestrator.output.folder import CHECKPOINTS, RunFolder
from skerry.orchestrator.output.inputs import Inputs
from skerry.orchestrator.output.lock import occupied
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.phases.schedule import Schedule
from skerry.orchestrator.run.end.checking import Checker
from skerry.orchestrator.run.end.conclusion import Conclusion
from skerry.orchestrator.run.end.outputs import Outputs
from skerry.orchestrator.run.footing import Footing, stored_footing
from skerry.orchestrator.run.planning import planned, request_for, without_idle_keys
from skerry.orchestrator.run.preview import preview
from skerry.orchestrator.run.resumption import result_to_beat
from skerry.orchestrator.run.scoring import given_answer, score
from skerry.orchestrator.run.subject import Subject
from skerry.orchestrator.run.supervisor import Supervisor
from skerry.orchestrator.runtime import compilation
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.state.progress import Phase, Position, Progress, signed


class Run:
    def __init__(
        self, problem: Problem, settings: Settings, context: RunContext, folder: Path | None
    ) -> None:
        self._context = context
        self._path = folder
        fingerprint = problem.fingerprint()
        self._algorithm = settings.algorithm or problem.algorithms[0]
        require_choice("algorithm", self._algorithm, problem.algorithms)
        self._own_parts = {name: enrol(key, name) for key, name in settings.own_parts()}
        self._settings, warnings = without_idle_keys(problem, settings, context.is_job)
        self._subject = Subject(problem, fingerprint, problem.describe(), settings).warned(warnings)

    def solve(self, resume: bool = False) -> Result:
        """A failure is raised after the best solution so far has been written."""
        context = self._context
        context.display.describe(self._subject.description)
        if self._settings.output.preview:
            return self._preview()
        with contextlib.ExitStack() as stack:
            stack.enter_context(compilation.announced(context.display.say_once))
            checkpoints = self._checkpoints(stack)
            folder = self._folder()
            footing = self._footing(stack, checkpoints, folder, resume)
            if self._settings.stop.epochs == 0:
                plan, _, _ = planned(footing.subject.problem, self._request(cpus=1))
                return score(footing, plan, context, checkpoints, folder)
            plan, request, warnings = self._plan(footing)
            footing = replace(footing, subject=self._warned(footing.subject, warnings))
            conclusion = self._conclusion(footing, plan, folder)
            if footing.progress and footing.progress.position.stopped_under == asdict(self._settings.stop):
                return conclusion.repeat(footing.progress)
            return self._supervisor(footing, request, checkpoints, conclusion, resume).run()

    def check(self) -> None:
        """Refuse the settings as `solve` would, without touching the folder."""
        if self._settings.stop.epochs == 0:
            given_answer(self._subject.problem)
        plan, _, _ = planned(self._subject.problem, self._request(self._context.expected_cpus()))
        check_topology(self._settings.islands.topology, plan.islands)

    def _preview(self) -> Result:
        subject = self._subject
        self._context.display.show_columns(subject.description)
        # Only for its warnings: a preview is about the instance.
        with contextlib.suppress(InputError):
            _, _, warnings = planned(subject.problem, self._request(cpus=1))
            subject = self._warned(subject, warnings)
        return preview(subject, self._algorithm, self._context.clock.seconds(), self._folder())

    def _warned(self, subject: Subject, warnings: list[str]) -> Subject:
        for warning in warnings:
            self._context.display.warn(warning)
        return subject.warned(warnings)

    def _checkpoints(self, stack: contextlib.ExitStack) -> Checkpoints | None:
        if self._path:
            stack.enter_context(occupied(self._path))
            return Checkpoints(self._path / CHECKPOINTS)
        # Only processes can be lost, so threads without a folder need none.
        if not self._context.backend.has_processes:
            return None
        return Checkpoints(_temporary_folder(stack))

    def _folder(self) -> RunFolder | None:
        if self._path is None:
            return None
        inputs = Inputs.of(self._settings, self._context.opened_files)
        return RunFolder(self._path, inputs, self._context.display.warn)

    def _footing(
        self,
        stack: contextlib.ExitStack,
        checkpoints: Checkpoints | None,
        folder: RunFolder | None,
        resume: bool,
    ) -> Footing:
        def working_folder() -> Path:
            return checkpoints.folder if checkpoints else _temporary_folder(stack)

        def calls(problem: Problem) -> RunCalls:
            return calls_for(problem, self._settings, self._context, working_folder)

        stored = None
        if resume and checkpoints and folder:
            stored = stored_footing(self._subject, calls, checkpoints, folder, self._context)
        return stored or Footing(self._subject, calls(self._subject.problem))

    def _plan(self, footing: Footing) -> tuple[Plan, Request, list[str]]:
        problem = footing.subject.problem
        if footing.saved is None:
            return planned(problem, self._request(self._context.expected_cpus()))
        request = self._request(cpus=1)
        try:
            return planned(problem, request, footing.saved.plan)
        except InputError:
            return footing.saved.plan, request, []

    def _request(self, cpus: int) -> Request:
        return request_for(self._settings, self._algorithm, self._context, cpus, self._path is not None)

    def _conclusion(self, footing: Footing, plan: Plan, folder: RunFolder | None) -> Conclusion:
        outputs = None
        if folder:
            outputs = Outputs(folder, footing.subject, plan, self._context.is_job, footing.earlier)
        checker = Checker(footing.calls, plan.closing_seconds)
        to_beat = None
        if not footing.calls.is_noisy(plan):  # A lucky draw must not outlast a mean.
            to_beat = result_to_beat(footing.earlier, footing.progress)
        return Conclusion(
            footing.subject, plan, footing.calls, checker, self._context.clock, outputs, to_beat
        )

    def _supervisor(
        self,
        footing: Footing,
        request: Request,
        checkpoints: Checkpoints | None,
        conclusion: Conclusion,
        resume: bool,
    ) -> Supervisor:
        settings = self._settings
        context = self._context
        problem = footing.subject.problem
        fingerprint = footing.subject.fingerprint
        calls = footing.calls
        plan = conclusion.plan
        outputs = conclusion.outputs
        if outputs:
            outputs.folder.require_room_for_a_run([*outputs.names(None), *calls.file_names()])
        cpus = context.expected_cpus()
        check_topology(settings.islands.topology, plan.islands)
        parts = self._parts_for_workers()

        # The settings are sound, so Ray may start. It does so while the rest is prepared.
        # Regions belong on actors, and a user's function must not be able to crash the driver.
        may_be_short = plan.regions == 1 and not (isinstance(problem, CallingProblem) or context.is_job)
        context.backend.start(may_be_short)
        if warm_up := WarmUp.of(problem, request, plan):
            with context.off_a_jobs_clock():
                warm_up(context.backend.expected_cpus(), context.display)
        search = problem.search(plan)
        context.display.say(
            f"{settings.problem} by {_sizes(plan)}, on {cpus} CPU(s), cluster={context.backend.name}"
        )
        progress = footing.progress or _beginning(plan, search, conclusion.checker, problem.maximise)
        progress.position.reopen()
        if outputs:
            first = conclusion.checker.answer_now(progress)
            outputs.folder.require_free([*outputs.names(first), *calls.file_names()])

        # Nothing refuses the run any more, so its folder may change.
        context.interruption.defer()
        if outputs and checkpoints:
            footing.take_over(outputs.folder, checkpoints)
        calls.begin(plan, fingerprint, resume)
        schedule = Schedule(settings, plan, calls, problem.maximise, context.clock.seconds)
        seconds = settings.checkpoint.seconds
        checkpointer = Checkpointer(checkpoints, plan, fingerprint, calls, seconds, footing.saved)
        return Supervisor(search, schedule, context, progress, checkpointer, warm_up, conclusion, parts)

    def _parts_for_workers(self) -> Parcel | None:
        """The topology is the driver's own business."""
        names = [name for key, name in self._settings.own_parts() if key != "islands.topology"]
        if not (names and self._context.backend.has_processes):
            return None
        return parcel({name: self._own_parts[name] for name in names})


def _temporary_folder(stack: contextlib.ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="skerry-checkpoint-")))


def _beginning(plan: Plan, search: Search, checker: Checker, maximise: bool) -> Progress:
    phase = Phase.REGIONS if plan.regions > 1 else Phase.ISLANDS
    progress = Progress(Position(phase))
    first = search.first_solution()
    if first is not None and (answer := checker.check(Scored(WORST, first))):
        violation = 0.0 if answer.feasible else math.inf
        cost = signed(answer.objective, maximise)
        progress.keep(Scored(Score(violation, cost, math.inf), first))
    return progress


def _sizes(plan: Plan) -> str:
    islands = f"{plan.islands} island(s) of {plan.population}"
    if plan.regions > 1:
        return f"{plan.algorithm}: {plan.regions} regions with {islands}"
    return f"{plan.algorithm}: {islands}"
