"""The merge: the strips along all borders become one problem, in which sites can change their region."""

from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import Rng
from skerry.problems.facility.allocation import Allocation, unpacked
from skerry.problems.facility.model import MapModel, Rules, Supply
from skerry.problems.facility.search.divided.setting import Setting
from skerry.problems.facility.search.guided.breeder import UNGUIDED, GuidedBreeder
from skerry.problems.facility.search.guided.child import child
from skerry.problems.facility.search.guided.siting import Siting
from skerry.problems.facility.search.parts import Part
from skerry.problems.facility.search.windows import WindowBreeder

_SITES_PER_WINDOW = 16
_MOST_WINDOWS = 16
_UNTIMED = Epoch(0, None)


@dataclass(frozen=True)
class Seam:
    strip: Part
    """A region's own sites near its borders, and those of its customers that no inner site supplies."""
    inner_count: int
    """Its other open sites."""
    limits: tuple[int, int]
    """On the number of open sites in the whole map."""
    setting: Setting


@dataclass(frozen=True)
class Piece:
    """In the numbers of the whole map."""

    opened: np.ndarray
    supply: Supply


def merged(seams: list[Seam]) -> Piece:
    inner = sum(seam.inner_count for seam in seams)
    least, most = seams[0].limits
    strips = _joined([seam.strip for seam in seams], least - inner, most - inner)
    found = strips.start
    rng = seams[0].setting.merging_rng()
    if len(strips.customers) and strips.model.sourcing == "none":
        found = _reconciled(strips.model, found.is_open, rng)
    elif len(strips.customers):
        windows = min(1 + int(found.is_open.sum()) // _SITES_PER_WINDOW, _MOST_WINDOWS)
        member = WindowBreeder(strips.model, found, windows).create(rng, _UNTIMED)
        found = unpacked(strips.model, member.arrays)
    return Piece(strips.sites[found.is_open], strips.outward(found.supply))


def _reconciled(model: MapModel, is_open: np.ndarray, rng: Rng) -> Allocation:
    """Each region has decided for its own side of the overlap, so the sides may clash, or miss the count."""
    if not is_open.any():
        is_open = np.arange(len(is_open)) == 0
    if not model.rules.least <= np.count_nonzero(is_open) <= model.rules.most:
        is_open = child(model, Siting.of(model, is_open), None, UNGUIDED._replace(heat=0.0), rng, _UNTIMED)
    member = GuidedBreeder(model, is_open, lambda: None).create(rng, _UNTIMED)
    return Siting.of(model, member.arrays["open"]).allocation()


def _joined(parts: list[Part], least: int, most: int) -> Part:
    def laid(path: str) -> np.ndarray:
        return np.concatenate([attrgetter(path)(part) for part in parts])

    first = parts[0].model
    costs = replace(
        first.costs,
        customers=laid("model.costs.customers"),
        sites=laid("model.costs.sites"),
        weights=laid("model.costs.weights"),
    )
    rules = Rules.within(laid("model.rules.forced"), laid("model.rules.shut"), least, most)
    model = MapModel(
        costs, laid("model.fixed"), laid("model.demand"), laid("model.capacity"), rules, first.sourcing
    )
    supply = Supply.whole(np.zeros(0, int))
    customers = 0
    sites = 0
    for part in parts:
        rows = part.start.supply
        supply = supply.joined(Supply(rows.customers + customers, rows.sites + sites, rows.shares))
        customers += len(part.customers)
        sites += len(part.sites)
    start = Allocation(laid("start.is_open"), supply)
    return Part(model, start, laid("sites"), laid("customers"), laid("portions"))
