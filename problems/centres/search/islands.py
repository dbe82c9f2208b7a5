"""Makes the islands of whole placements."""

from dataclasses import dataclass

from skerry.islands.contracts.island import Island
from skerry.islands.contracts.plan import Plan
from skerry.islands.contracts.problem import Search
from skerry.islands.ga.classic import ClassicIsland
from skerry.islands.ga.genome import Bits
from skerry.islands.ga.selection import reciprocal_fitness
from skerry.islands.ga.settings import ga_settings
from skerry.islands.memetic.island import Breeder, MemeticIsland, MemeticSettings
from skerry.islands.support.rng import new_rng
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.paper import PAPER_GA, Coding
from skerry.problems.centres.search.breeding import CapacitatedBreeder, FreeBreeder
from skerry.problems.centres.search.summary import Summary, SummaryBreeder

_RESTART_OFFSPRING_PER_MEMBER = 50
_DUPLICATE_DISTANCE = 1e-4


@dataclass(frozen=True)
class CentreSearch(Search):
    instance: Instance
    plan: Plan
    summary: Summary | None = None

    def island(self, number: int) -> Island:
        instance = self.instance
        population = self.plan.population
        rng = new_rng(self.plan.seed, number)
        if self.plan.algorithm == "ga":
            coding = Coding(instance)
            settings = ga_settings(self.plan.ga, PAPER_GA, number)
            return ClassicIsland(Bits(coding.bits), coding, settings, population, rng, reciprocal_fitness)
        memetic = MemeticSettings(
            population,
            duplicate_distance=_DUPLICATE_DISTANCE,
            restart_after=_RESTART_OFFSPRING_PER_MEMBER * population,
            survivors=0,
            tuning=self.plan.tuning,
        )
        return MemeticIsland(self._breeder(), rng, memetic)

    def _breeder(self) -> Breeder:
        if self.summary:
            return SummaryBreeder(self.summary)
        if self.instance.capacity is None:
            return FreeBreeder(self.instance)
        return CapacitatedBreeder(self.instance)
