"""Compiles the problems' kernels ahead of time, as for an image."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.resources import files

import yaml

from skerry.islands.compiling import cache_folder
from skerry.islands.compiling.inventory import writable_folder
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.problem import Problem
from skerry.islands.support.errors import InputError, require, require_choice
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.settings.catalogue import load_problem, problem_files
from skerry.orchestrator.settings.run_settings import Settings


def compile_ahead(problems: Sequence[str], display: Display) -> None:
    """All of them if none is named."""
    for name in problems:
        require_choice("problem", name, list(problem_files()))
    folder = cache_folder()
    require(
        folder is not None and folder == writable_folder(),
        f"cannot keep kernels in {folder or 'a home folder'}: set SKERRY_CACHE_DIR to a writable folder",
    )
    for name in problems or problem_files():
        for warm_up in warm_ups_of(name):
            divided = ", divided" if warm_up.request.regions else ""
            display.say_once(f"Compiling {name} by {warm_up.request.algorithm}{divided}")
            warm_up(local_cpus(), display)
    display.say(f"The kernels are in {folder}")


def warm_ups_of(name: str, is_default_only: bool = False) -> list[WarmUp]:
    """Of the problem's example and its variants: for each algorithm, whole and divided."""
    variants = yaml.safe_load((files("skerry.orchestrator.kernels") / "variants.yaml").read_bytes())
    found: dict[str, WarmUp] = {}
    example = {"problem": name}
    for keys in [example, *(example | variant for variant in variants.get(name, []))]:
        problem = load_problem(Settings.from_keys(keys))
        assert isinstance(problem, Problem)
        for algorithm in problem.algorithms[: 1 if is_default_only else None]:
            for warm_up in _whole_and_divided(problem, Request(algorithm)):
                found.setdefault(warm_up.recipe, warm_up)
    return list(found.values())


def _whole_and_divided(problem: Problem, request: Request) -> Iterator[WarmUp]:
    # An algorithm may not suit the instance, and most problems cannot be divided.
    with contextlib.suppress(InputError):
        plan = problem.plan(request)
        whole = WarmUp.of(problem, request, replace(plan, regions=1))
        divided = WarmUp.of(problem, request, replace(plan, regions=2))
        if whole and divided:
            yield whole
            if divided.problem.plan(divided.request).regions > 1:
                yield divided
