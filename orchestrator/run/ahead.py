"""Compiles the problems' kernels ahead of time, as for an image."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from skerry.islands.compiling import cache_folder
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.problem import Problem
from skerry.islands.support.errors import InputError, require_choice
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.settings.catalogue import load_problem, problem_files
from skerry.orchestrator.settings.run_settings import Settings


def compile_ahead(problems: Sequence[str], display: Display) -> None:
    """All of them if none is named."""
    for name in problems:
        require_choice("problem", name, list(problem_files()))
    for name in problems or problem_files():
        for warm_up in warm_ups_of(name):
            display.say(f"Compiling {warm_up.recipe}")
            warm_up(local_cpus(), display)
    display.say(f"The kernels are in {cache_folder() or 'a temporary folder'}")


def warm_ups_of(name: str) -> Iterator[WarmUp]:
    """Of the problem's example: for each algorithm, whole and divided. The default algorithm's come first."""
    problem = load_problem(Settings(problem=name))
    assert isinstance(problem, Problem)
    for algorithm in problem.algorithms:
        request = Request(algorithm)
        # An algorithm may not suit the example, and most problems cannot be divided.
        with contextlib.suppress(InputError):
            plan = problem.plan(request)
            whole = WarmUp.of(problem, request, replace(plan, regions=1))
            divided = WarmUp.of(problem, request, replace(plan, regions=2))
            if whole and divided:
                yield whole
                if divided.problem.plan(divided.request).regions > 1:
                    yield divided
