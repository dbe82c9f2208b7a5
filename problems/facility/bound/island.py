"""Islands that raise a lower bound between their generations."""

import time
from dataclasses import replace

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch, Status
from skerry.islands.memetic.breeder import Breeder
from skerry.islands.memetic.island import MemeticIsland, MemeticSettings
from skerry.islands.support.rng import Rng
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.facility import allocation
from skerry.problems.facility.bound.pricing import Pricing, PricingState
from skerry.problems.facility.bound.proof import BOUND, meets
from skerry.problems.facility.deadlines import lasting

_PRICING = "pricing."


class PricingIsland(MemeticIsland):
    def __init__(
        self, breeder: Breeder, rng: Rng, settings: MemeticSettings, pricing: Pricing | None
    ) -> None:
        super().__init__(breeder, rng, settings)
        self.pricing = pricing
        self._child_seconds = 0.0

    def evolve(self, epoch: Epoch) -> None:
        """A turn of pricing pauses at the end of a slice, or all other islands would wait for it."""
        pricing = self.pricing
        for _ in epoch.generations():
            if not (pricing and pricing.is_within_a_turn):
                began = time.monotonic()
                super().evolve(replace(epoch, steps=1))
                self._child_seconds = time.monotonic() - began
            if self._is_optimal():
                return
            if pricing and pricing.state is None:
                pricing.begin(allocation.unpacked(pricing.model, self.best_member.arrays))
            if pricing:
                # Where a child outlasts a slice, so do those of the other islands.
                pricing.advance(lasting(epoch, self._child_seconds))

    def save(self) -> Arrays:
        pricing = packed(self.pricing and self.pricing.state, PricingState)
        return super().save() | {_PRICING + name: values for name, values in pricing.items()}

    def restore(self, state: Arrays) -> None:
        """The states of earlier releases have no prices."""
        pricing = {name.removeprefix(_PRICING): state[name] for name in state if name.startswith(_PRICING)}
        if self.pricing:
            self.pricing.restore(unpacked(PricingState, pricing) if pricing else None)
        super().restore({name: values for name, values in state.items() if not name.startswith(_PRICING)})


class BoundedIsland(PricingIsland):
    """It holds whole solutions, and ends the run when its best meets the bound."""

    pricing: Pricing

    def _is_optimal(self) -> bool:
        return self._best is not None and meets(self._best.score, self.pricing.bound)

    def best(self) -> Arrays:
        return super().best() | {BOUND: np.array(self.pricing.bound)}


class MapIsland(BoundedIsland):
    def status(self) -> Status:
        """A map's bound may come long after the last gain, so work on it keeps the run from stalling."""
        status = super().status()
        turns = self.pricing.state.turns if self.pricing.state else 0
        return replace(status, best=status.best._replace(tiebreak=-turns))
