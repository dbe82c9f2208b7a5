"""Solves a problem's miniature, so that its kernels are compiled before the real work is timed."""

import contextlib
import math
import threading
from dataclasses import dataclass, replace

from skerry.islands.errors import InputError
from skerry.islands.plan import Plan, Request
from skerry.islands.problem import Problem, StagedSearch
from skerry.orchestrator.compilation import seconds_compiling
from skerry.orchestrator.host import NOTHING_YET, Host, Mail, Round
from skerry.orchestrator.setting_groups import Migration

_done: set[str] = set()
_lock = threading.Lock()
_EPOCHS = 2


@dataclass(frozen=True)
class Rehearsal:
    miniature: Problem
    request: Request

    @classmethod
    def of(cls, problem: Problem, request: Request) -> "Rehearsal | None":
        miniature = problem.miniature()
        if miniature is None:
            return None
        small = Request(request.algorithm, islands=1, interval=1, merge=request.merge, ga=request.ga)
        return cls(miniature, replace(small, population=request.population and min(request.population, 100)))

    def run(self) -> float:
        """Once in a process. Returns the seconds that compilation took."""
        before = seconds_compiling()
        key = repr((type(self.miniature), self.miniature.fingerprint(), self.request))
        with _lock:
            if key not in _done:
                # A setting may suit the real instance and not this one.
                with contextlib.suppress(InputError):
                    self._solve(self.miniature.plan(self.request))
                _done.add(key)
        return seconds_compiling() - before

    def _solve(self, plan: Plan) -> None:
        search, host = self.miniature.search(plan), Host()
        search.first_solution()
        host.prepare(search)
        numbers = range(plan.regions * plan.islands)
        if isinstance(search, StagedSearch):
            _practise(host, numbers)
            pooled = [host.pool(host.hand_over(number)) for number in numbers[:: plan.islands]]
            host.unite(host.merge(pooled[0], pooled[1], 0, 2) if plan.regions == 2 else pooled[0])
            numbers = range(1)
        self.miniature.answer(_practise(host, numbers))


def _practise(host: Host, numbers: range) -> dict:
    """Each island takes in its own emigrants. Returns the best solution."""
    mail = dict.fromkeys(numbers, Mail([], True))
    for epoch in range(_EPOCHS):
        reports = host.evolve(Round(epoch, 1, math.inf, (None, None), Migration(), NOTHING_YET), mail)
        mail = {number: Mail([report.emigrants or {}], True) for number, report in reports.items()}
    return next(report.best for report in reports.values() if report.best is not None)
