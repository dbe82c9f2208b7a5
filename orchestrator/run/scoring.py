"""Scores the user's own solution, in place of a search."""

from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Answer, Problem
from skerry.islands.support.errors import InputError, require
from skerry.orchestrator.checkpoints.files import Checkpoints
from skerry.orchestrator.output.folder import RunFolder
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.run.end.conclusion import with_exported_tables
from skerry.orchestrator.run.end.outputs import Outputs
from skerry.orchestrator.run.footing import Footing
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.state.progress import Phase, Position, Progress


def given_answer(problem: Problem) -> Answer:
    answer = problem.given_answer()
    if answer is None:
        raise InputError("stop.epochs=0 scores a fleet's problem.initial: give one, or at least 1 epoch")
    return answer


def score(
    footing: Footing,
    plan: Plan,
    context: RunContext,
    checkpoints: Checkpoints | None,
    folder: RunFolder | None,
) -> Result:
    require(not footing.saved, "stop.epochs=0 would replace this run with a score: use another folder")
    subject = footing.subject
    answer = given_answer(subject.problem)
    result = subject.result(
        objective=answer.objective,
        feasible=bool(answer.feasible),
        seconds=context.clock.seconds(),
        stop_reason="epochs",
        algorithm=plan.algorithm,
        facts=answer.facts,
        phases=[],
        sizes={"regions": plan.regions, "islands": plan.islands, "population": plan.population},
        solution=answer.solution,
    )
    if not (folder and checkpoints):
        return with_exported_tables(result, subject.problem, answer)
    outputs = Outputs(folder, subject, plan, context.is_job, None)
    folder.require_room_for_a_run(outputs.names(answer))
    footing.take_over(folder, checkpoints)
    return outputs.write(result, answer, Progress(Position(Phase.ISLANDS)))
