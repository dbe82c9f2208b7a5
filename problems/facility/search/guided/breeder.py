"""Improves a large map without capacities window by window, with the recipes that have paid of late."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from skerry.islands.contracts.island import Arrays, Epoch
from skerry.islands.memetic.breeder import Breeder, Member
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.islands.support.storing import packed, unpacked
from skerry.problems.facility.bound.guide import Guide
from skerry.problems.facility.deadlines import to_the_end_of_its_phase
from skerry.problems.facility.model import MapModel
from skerry.problems.facility.search.breeding import set_distances
from skerry.problems.facility.search.guided.child import Recipe, child
from skerry.problems.facility.search.guided.crossover import crossed
from skerry.problems.facility.search.guided.siting import Siting
from skerry.problems.facility.search.parts import Part

UNGUIDED = Recipe(customers=20_000, heat=0.005, sweeps=5)
_RECIPES = (
    Recipe(customers=14_000, heat=0.003, sweeps=10, noise=0.003, pull=0.05),
    Recipe(customers=7_000, heat=0.008, sweeps=30, noise=0.01, pull=0.15),
    Recipe(customers=7_000, heat=0.02, sweeps=80),
    Recipe(customers=2_000, heat=0.05, sweeps=400),
    Recipe(customers=14_000, heat=0.0, sweeps=0, fewest_sites=5),
)
_TWO_FOCI_SHARE = 0.3
_EVEN_SHARE = 0.4
_MEMORY = 0.3


@dataclass
class GuidedState:
    gains: np.ndarray
    """Of each recipe, of late."""
    has_dived: bool = False


class GuidedBreeder(Breeder):
    """The customers must be in the curve's order. `guide` gives None until there are prices."""

    def __init__(self, model: MapModel, start: np.ndarray, guide: Callable[[], Guide | None]) -> None:
        self._model = model
        self._start = start
        self._guide = guide
        self._state = GuidedState(np.zeros(len(_RECIPES)))
        self._last: Siting | None = None

    def create(self, rng: Rng, epoch: Epoch) -> Member:
        return self._improved(self._start, rng, epoch)

    def breed(self, first: Member, second: Member, rng: Rng, epoch: Epoch) -> Member:
        best, other = sorted([first, second], key=lambda member: member.score)
        return self._improved(self.crossed(best, other.arrays["open"]).arrays["open"], rng, epoch)

    def crossed(self, member: Member, is_open: np.ndarray) -> Member:
        """With the parts of another set that pay."""
        own = member.arrays["open"]
        if np.array_equal(own, is_open) or not is_open.any():
            return member
        return self._member(crossed(self._model, self._siting(own), Siting.of(self._model, is_open)))

    def _siting(self, is_open: np.ndarray) -> Siting:
        if self._last is None or not np.array_equal(self._last.is_open, is_open):
            self._last = Siting.of(self._model, is_open)
        return self._last

    def _member(self, is_open: np.ndarray) -> Member:
        return Member(self._siting(is_open).score(self._model), {"open": is_open})

    def _improved(self, is_open: np.ndarray, rng: Rng, epoch: Epoch) -> Member:
        state = self._state
        epoch = to_the_end_of_its_phase(epoch)
        parent = self._siting(is_open)
        guide = self._guide()
        if guide is None:
            return self._with_window(parent, None, UNGUIDED, rng, epoch)
        if not state.has_dived:
            # One dive over all gives each part of the map its share of the sites.
            state.has_dived = True
            customers = min(len(parent.sites), _RECIPES[0].customers + 50 * int(np.count_nonzero(is_open)))
            other = child(self._model, parent, guide, _RECIPES[0]._replace(customers=customers), rng, epoch)
            return self.crossed(self._member(is_open), other)
        chances = _EVEN_SHARE / len(_RECIPES) + (1 - _EVEN_SHARE) * state.gains / (state.gains.sum() or 1)
        choice = numpy_generator(rng).choice(len(_RECIPES), p=chances / chances.sum())
        member = self._with_window(parent, guide, _RECIPES[choice], rng, epoch)
        gain = max(parent.score(self._model).cost - member.score.cost, 0.0)
        state.gains *= 1 - _MEMORY / len(_RECIPES)
        state.gains[choice] += _MEMORY * (gain - state.gains[choice])
        return member

    def _with_window(
        self, parent: Siting, guide: Guide | None, recipe: Recipe, rng: Rng, epoch: Epoch
    ) -> Member:
        sites = self._window_sites(parent, recipe, numpy_generator(rng))
        part = Part.of(self._model, parent.allocation(), sites)
        present = Siting(part.start.is_open, part.start.supply.sites, parent.costs[part.customers])
        if guide:
            guide = guide.part(part.customers, sites)
        other = child(part.model, present, guide, recipe, rng, epoch)
        is_open = parent.is_open.copy()
        is_open[sites] = crossed(part.model, present, Siting.of(part.model, other))
        return self._member(is_open)

    def _window_sites(self, parent: Siting, recipe: Recipe, generator: np.random.Generator) -> np.ndarray:
        """All the sites round one open site. A second focus lets a site move across the map."""
        places = self._model.costs.sites
        opened = np.flatnonzero(parent.is_open)
        served = np.bincount(parent.sites, minlength=len(places))
        foci = generator.choice(np.flatnonzero(served), 1 + (generator.random() < _TWO_FOCI_SHARE))
        remoteness = np.min([np.square(places - places[focus]).sum(axis=1) for focus in foci], axis=0)
        opened = opened[np.argsort(remoteness[opened], kind="stable")]
        count = max(int(np.searchsorted(served[opened].cumsum(), recipe.customers)), recipe.fewest_sites)
        if count >= len(opened):
            return np.arange(len(places))
        return np.flatnonzero(remoteness <= remoteness[opened[count]])

    def distance(self, first: Member, second: Member) -> float:
        return self.distances(first, [second])[0]

    def distances(self, member: Member, others: Sequence[Member]) -> Sequence[float]:
        return set_distances(member, others)

    def save(self) -> Arrays:
        return packed(self._state)

    def restore(self, state: Arrays) -> None:
        self._state = unpacked(GuidedState, state)
