"""The island of a region. It trades the sites of its overlap with its neighbours."""

from dataclasses import dataclass, replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Status
from skerry.islands.memetic.breeder import Breeder
from skerry.islands.memetic.island import MemeticSettings
from skerry.islands.support.rng import Rng
from skerry.problems.facility.bound.island import PricingIsland
from skerry.problems.facility.bound.pricing import Pricing
from skerry.problems.facility.search.guided.island import Learning


@dataclass(frozen=True)
class Borders:
    region: int
    shared: dict[int, np.ndarray]
    """For each neighbour, the sites that both hold. Both list them in the same order."""


class RegionIsland(Learning, PricingIsland):
    """Its `pricing`, if it has one, is that of the whole map.

    It has converged after `steps` generations, if the share of its time that is gone lies within `ending`.
    """

    def __init__(
        self,
        breeder: Breeder,
        rng: Rng,
        settings: MemeticSettings,
        pricing: Pricing | None,
        borders: Borders,
        steps: float,
        ending: tuple[float, float],
    ) -> None:
        super().__init__(breeder, rng, settings, pricing)
        self._borders = borders
        self._steps = steps
        self._ending = ending
        self._is_time = False

    def evolve(self, epoch: Epoch) -> None:
        super().evolve(epoch)
        earliest, latest = self._ending
        gone = epoch.progress()
        self._is_time = gone is None or earliest <= gone <= latest

    def status(self) -> Status:
        status = super().status()
        is_awaited = self.pricing is not None and self.pricing.guide is None
        is_done = status.evaluations >= self._steps and not is_awaited
        return replace(status, converged=is_done and self._is_time)

    def border_elites(self, neighbour: int) -> Arrays:
        best = self.best_member
        return {
            "cost": np.array([best.score.cost]),
            "sender": np.array([self._borders.region]),
            "shared_open": best.arrays["open"][None, self._borders.shared[neighbour]],
        }

    def immigrate(self, migrants: Arrays, replacement: str) -> list[bool]:
        if "shared_open" not in migrants:
            return super().immigrate(migrants, replacement)
        is_open = self.best_member.arrays["open"].copy()
        is_open[self._borders.shared[int(migrants["sender"][0])]] = migrants["shared_open"][0]
        return [self.learn(is_open)]
