"""Solves a tiny instance, so that a problem's kernels are compiled before the real work is timed."""

import contextlib
import functools
import threading
import zlib
from dataclasses import dataclass, replace

from skerry.islands.contracts.island import Arrays, Epoch, Island, IslandFactory
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.pooling import PooledSearch
from skerry.islands.contracts.problem import Problem
from skerry.islands.contracts.regions import DividedSearch, Joined, Round, pieces_of
from skerry.islands.own.parts import is_own_part
from skerry.islands.support.errors import InputError
from skerry.orchestrator.cluster.resources import local_cpus
from skerry.orchestrator.kernels.parallel import compile_recipe
from skerry.orchestrator.runtime import compilation
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.settings.own_parts import with_leaves

_done: set[str] = set()
_lock = threading.Lock()
_EPOCHS = 2
_MOST_ROUNDS = 3
_LARGEST_POPULATION = 100


@dataclass(frozen=True)
class WarmUp:
    problem: Problem
    request: Request

    @classmethod
    def of(cls, problem: Problem, request: Request, plan: Plan) -> "WarmUp | None":
        """Divided if the real run is. A user's own parts are for the real instance alone."""
        tiny = problem.warm_up_problem()
        if tiny is None:
            return None
        small = Request(
            plan.algorithm,
            islands=1,
            population=request.population and min(request.population, _LARGEST_POPULATION),
            interval=1,
            regions=2 if plan.regions > 1 else None,
            merge=Request.merge if is_own_part(request.merge) else request.merge,
            ga=with_leaves(request.ga, lambda setting: "auto" if is_own_part(setting) else setting),
            tuning=plan.tuning,
        )
        return cls(tiny, small)

    @functools.cached_property
    def key(self) -> str:
        return repr((type(self.problem), self.problem.fingerprint(), self.request))

    @property
    def family(self) -> str:
        package = type(self.problem).__module__.removeprefix("skerry.problems.").partition(".")[0]
        return f"{package}-{self.request.algorithm}{'-divided' if self.request.regions else ''}"

    @property
    def recipe(self) -> str:
        """Its name. Each of a problem's tiny instances stands for runs that need other kernels."""
        variant = zlib.crc32(f"{type(self.problem).__name__} {self.problem.fingerprint()}".encode())
        return f"{self.family}.{variant:08x}"

    def __call__(self, cpus: int = 1, display: Display | None = None) -> float:
        """Once in a process. Returns the seconds that compilation took."""
        before = compilation.seconds_compiling()
        with _lock:
            if self.key not in _done:
                try:
                    with compilation.interruptible(), compilation.only_loading():
                        self.solve()
                except compilation.Uncompiled:
                    self._compile(cpus, display or Display())
                _done.add(self.key)
        return compilation.seconds_compiling() - before

    def _compile(self, cpus: int, display: Display) -> None:
        with compilation.counted(), display.compiling() as show:
            compile_recipe(self.recipe, min(cpus, local_cpus()), show)
            with compilation.interruptible():
                self.solve()

    def solve(self) -> None:
        # A setting may suit the real instance and not this one.
        with contextlib.suppress(InputError):
            self._solve(replace(self.problem.plan(self.request), tuning=self.request.tuning))

    def _solve(self, plan: Plan) -> None:
        search = self.problem.search(plan)
        search.first_solution()
        if plan.regions > 1:
            assert isinstance(search, DividedSearch)
            best = _solve_divided(search)
        elif isinstance(search, PooledSearch):
            emigrants = _evolved(search, 0).emigrants(search.pooled_members, "best")
            best = _evolved(search.global_island(search.pool([emigrants])), 0).best()
        else:
            best = _evolved(search, 0).best()
        self.problem.answer(best)


def _evolved(factory: IslandFactory, number: int) -> Island:
    """The island takes in its own emigrants."""
    island = factory.island(number)
    for epoch in range(_EPOCHS):
        if epoch:
            island.immigrate(island.emigrants(1, "best"), "worst")
        island.evolve(Epoch(epoch, 1))
        island.status()
    return island


def _solve_divided(search: DividedSearch) -> Arrays:
    """The first division, and the beginning of each of the global GA's first rounds."""
    first = _round(search, {}, 0)
    assert first
    if isinstance(search, PooledSearch):
        return _evolved(search.global_island(first.whole), 0).best()
    last = first
    for number in range(1, _MOST_ROUNDS):
        joined = _round(search, last.whole, number)
        if joined is None:
            break
        last = joined
    return last.best.solution


def _round(search: DividedSearch, whole: Arrays, number: int) -> Joined | None:
    cut = search.cut(whole, Round(number))
    if cut is None:
        return None
    islands = [_evolved(region, place * cut.islands) for place, region in enumerate(cut.regions)]
    cut.regions[0].share(islands[0])
    return search.join(whole, pieces_of(cut, islands))
