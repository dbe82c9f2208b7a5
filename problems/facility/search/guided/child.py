"""Makes another set of sites for a map, from a small core of those that could matter."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.facility.bound.guide import Guide
from skerry.problems.facility.bound.priced import worth_of_a_site
from skerry.problems.facility.bound.relaxation import ascend, cheapest_sites, relaxed
from skerry.problems.facility.curve import grouped, runs
from skerry.problems.facility.model import MapModel
from skerry.problems.facility.pairs import pairs_within
from skerry.problems.facility.search.guided.annealing import Ground, Heat, new_layout, sweep
from skerry.problems.facility.search.guided.siting import Siting, nearest_among


class Recipe(NamedTuple):
    """Noise, pull and heat are shares of what an open site earns."""

    customers: int
    """In a window. One with far more is searched as this many groups, unless the recipe has no heat."""
    heat: float
    sweeps: int
    noise: float = 0.0
    """Added to the fixed costs for a dive. Without it, the annealing starts from the parent."""
    pull: float = 0.0
    fewest_sites: int = 30
    """Open in a window, however many customers they have."""


_GUIDED_SITES = 4
_DRAWN_SITES = (1, 3)
"""For each open site, with a guide and without."""
_FEWEST_DRAWN_SITES = 40
_DRAWN_FOR_A_CROWD = 2
_FEWEST_GROUPS = 20
"""For each open site."""
_DIVE_ITERATIONS = 200
_DIVE_STEP = 0.003
_DIVE_MEMORY = 0.05
_LAST_HEAT = 0.001
_TOLL = 0.02
_MOST_DESCENTS = 80
_LISTED_OPEN_SITES = 3


def child(
    model: MapModel, parent: Siting, guide: Guide | None, recipe: Recipe, rng: Rng, epoch: Epoch
) -> np.ndarray:
    """Its number of sites keeps the rules, even if the parent's does not, unless time runs out."""
    generator = numpy_generator(rng)
    opened = int(parent.is_open.sum())
    is_crowded = len(model.demand) > 2 * recipe.customers
    if is_crowded and not recipe.heat:
        core = _core(model, parent, None, _DRAWN_FOR_A_CROWD * opened, generator)
    else:
        draws = _DRAWN_SITES[guide is None] * opened
        core = _core(model, parent, guide, max(draws, _FEWEST_DRAWN_SITES), generator)
    worth, site_price = _scales(model, parent, guide)
    searched = model.of_sites(core, model.rules.least, model.rules.most)
    if guide:
        guide = guide.part(np.arange(len(model.demand)), core)
    if is_crowded and recipe.heat:
        count = max(recipe.customers, _FEWEST_GROUPS * opened)
        groups = runs(model.costs, int(count * generator.uniform(0.8, 1.2)))
        searched = grouped(searched, groups)
        guide = guide and replace(guide, prices=np.bincount(groups, guide.prices))
    start = parent.is_open[core]
    if guide and recipe.noise:
        start = _dive(searched, guide, recipe, generator, epoch)
    is_open = np.zeros(len(model.fixed), bool)
    is_open[core] = _annealed(searched, start, recipe, worth, site_price, rng, epoch)
    return is_open


def _scales(model: MapModel, parent: Siting, guide: Guide | None) -> tuple[float, float]:
    """What an open site earns, and the price that would keep their number as it must be."""
    worth = worth_of_a_site(parent.costs, parent.is_open)
    site_price = worth - float(model.fixed[parent.is_open].mean())
    if guide:
        worth = guide.worth
        site_price = guide.site_price
    count = np.count_nonzero(parent.is_open)
    is_binding = count >= model.rules.most if site_price > 0 else count <= model.rules.least
    return worth or 1e-9, site_price * bool(is_binding)


def _core(
    model: MapModel, parent: Siting, guide: Guide | None, draws: int, generator: np.random.Generator
) -> np.ndarray:
    """The open sites, the guide's best, and some on the way from an open site to its customers."""
    rules = model.rules
    count = max(int(np.count_nonzero(parent.is_open)), rules.least)
    is_in = parent.is_open | rules.forced
    free = np.flatnonzero(rules.free)
    if guide:
        is_in[free[np.argsort(guide.regrets[free], kind="stable")[: _GUIDED_SITES * count]]] = True
    paid = parent.costs.cumsum()
    customers = np.searchsorted(paid, paid[-1] * generator.random(draws))
    origins = model.costs.sites[parent.sites[customers]]
    places = origins + generator.random((draws, 1)) ** 2 * (model.costs.customers[customers] - origins)
    if (is_left := rules.free & ~is_in).any():
        is_in[nearest_among(model, is_left, places)] = True
    is_in[free[~is_in[free]][: max(rules.least - np.count_nonzero(is_in), 0)]] = True
    return np.flatnonzero(is_in)


def _dive(
    model: MapModel, guide: Guide, recipe: Recipe, generator: np.random.Generator, epoch: Epoch
) -> np.ndarray:
    """Go on pricing while the sites that are mostly open grow cheaper, until each is open or closed."""
    sites = len(model.fixed)
    prices = guide.prices.copy()
    limits = 1.2 * prices
    pairs = pairs_within(model, limits, np.arange(sites))
    heading = np.zeros(len(prices))
    shares = guide.shares.copy()
    fixed = model.fixed + recipe.noise * guide.worth * generator.normal(size=sites)
    for pull in recipe.pull * guide.worth * np.linspace(0, 1, _DIVE_ITERATIONS) ** 2:
        if epoch.expired():
            break
        found = relaxed(model, pairs, prices, fixed - pull * shares)
        ascend(prices, heading, found.unmet, limits, _DIVE_STEP)
        shares *= 1 - _DIVE_MEMORY
        shares[found.opened] += _DIVE_MEMORY
    is_open = np.zeros(sites, bool)
    is_open[cheapest_sites(model.rules, 0.5 - shares)] = True
    return is_open


def _ground(model: MapModel, is_open: np.ndarray) -> Ground:
    """A customer is listed with the sites up to a little beyond its third open one."""
    costs = model.costs
    customers = np.arange(len(model.demand))
    if np.count_nonzero(is_open) >= _LISTED_OPEN_SITES:
        lengths = costs.lengths(customers, nearest_among(model, is_open, costs.customers, _LISTED_OPEN_SITES))
        limits = costs.weights * (1.1 * lengths + 0.02 * lengths.mean())
    else:
        span = np.ptp(np.vstack([costs.sites, costs.customers]), axis=0)
        limits = costs.weights * (2 * np.linalg.norm(span) + (costs.rounding != "exact"))
    pairs = pairs_within(model, limits, np.arange(len(is_open)))
    return Ground(pairs, pairs.transposed(len(customers)), model.fixed, model.rules.forced, 1.3 * limits)


def _annealed(
    model: MapModel,
    start: np.ndarray,
    recipe: Recipe,
    worth: float,
    site_price: float,
    rng: Rng,
    epoch: Epoch,
) -> np.ndarray:
    """The number of sites may stray, at a toll, so that a site can close here and open there."""
    ground = _ground(model, start)
    layout = new_layout(ground, start)
    least = model.rules.most if site_price > 0 else model.rules.least
    most = model.rules.least if site_price < 0 else model.rules.most
    heat = Heat(0.0, site_price, least, most, _TOLL * worth, 1e-9 * worth)
    if recipe.heat:
        for temperature in np.geomspace(recipe.heat, _LAST_HEAT, recipe.sweeps):
            if epoch.expired():
                break
            sweep(ground, layout, heat._replace(temperature=float(temperature * worth)), rng)
    for _ in range(_MOST_DESCENTS):
        moves = sweep(ground, layout, heat, rng)
        if (not moves and least <= layout.size[0] <= most) or epoch.expired():
            break
        heat = heat._replace(toll=1.5 * heat.toll)
    return layout.is_open
