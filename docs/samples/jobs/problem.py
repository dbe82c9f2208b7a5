"""What the orchestrator sees."""

from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.plan import undivided_plan
from skerry.islands.contracts.problem import Answer, Description, Problem
from skerry.islands.ga.settings import refuse_ga
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.files.writing import as_exports, write_csv

from .divided import CrewSearch
from .search import JobBreeder, JobSearch


@dataclass(frozen=True)
class Jobs(Problem):
    hours: np.ndarray
    workers: int
    algorithms = ("memetic",)

    def describe(self):
        return Description(f"{len(self.hours)} jobs for {self.workers} workers")

    def fingerprint(self):
        return fingerprint(self.hours, self.workers)

    def plan(self, request):
        refuse_ga(request.ga, request.algorithm)
        plan = undivided_plan(replace(request, regions=None), population=10, interval=20)
        # A region needs two workers.
        regions = min(request.regions or 1, self.workers // 2)
        if regions < 2:
            return plan
        return replace(plan, regions=regions, islands=request.islands or 1, first_share=0.2)

    def search(self, plan):
        breeder = JobBreeder(self.hours, self.workers)
        if plan.regions > 1:
            return CrewSearch(breeder, plan)
        return JobSearch(breeder, plan)

    def loads(self, worker_of):
        return np.bincount(worker_of, self.hours, self.workers)

    def answer(self, best):
        """Recomputes the objective, instead of trusting the search."""
        worker_of = best["worker_of"]
        return Answer(float(np.square(self.loads(worker_of)).sum()), True, {"worker_of": worker_of.tolist()})

    def exports(self, answer):
        rows = list(enumerate(answer.solution["worker_of"]))
        return as_exports({"solution.csv": lambda path: write_csv(path, ["job", "worker"], rows)})

    def draw_instance(self, figure):
        figure.subplots().bar(range(len(self.hours)), self.hours)

    def draw(self, answer, plan, figure):
        figure.subplots().barh(range(self.workers), self.loads(answer.solution["worker_of"]))
