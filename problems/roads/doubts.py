"""What a server's table says about the places. OSRM moves a place to a road however far away that is."""

from collections.abc import Sequence

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.wording import counted, listing
from skerry.problems.files.scope import warn

_FAR_METRES = 250
_OFF_THE_MAP_METRES = 20_000


def check_gaps(source: str, names: Sequence[str], gaps: np.ndarray) -> None:
    require(
        gaps.min() < _OFF_THE_MAP_METRES,
        f"{source}: every place is at least {_shown(gaps.min())} from the roads of problem.roads: "
        "check that its map covers them, and that latitude and longitude are not swapped",
    )
    far = np.argsort(-gaps, kind="stable")[: np.count_nonzero(gaps > _FAR_METRES)].tolist()
    # A place may be both a site and a customer.
    if named := dict.fromkeys(f"{names[row][:25]!r} ({_shown(gaps[row])})" for row in far):
        warn(
            f"{source}: {counted(len(named), 'place is', 'places are')} far from any road, and the way from "
            f"the road is not counted: {listing(named)}. Check the coordinates, and that the map covers them"
        )


def shown_gap(metres: float) -> str:
    """Empty for a place that is close to its road."""
    return _shown(metres) if metres > _FAR_METRES else ""


def _shown(metres: float) -> str:
    if metres < 1000:
        return f"{metres:.0f} m"
    return f"{metres / 1000:,.1f} km"


def warn_of_missing_roads(
    source: str, origins: Sequence[str], targets: Sequence[str], is_missing: np.ndarray
) -> None:
    """Names the places that are cut off from most of the others, or else one pair."""
    if not is_missing.any():
        return
    cut_off = [
        names[row]
        for names, axis in ((origins, 1), (targets, 0))
        for row in np.flatnonzero(is_missing.mean(axis=axis) > 0.5).tolist()
    ]
    origin, target = divmod(int(is_missing.argmax()), len(targets))
    which = f"such as from {origins[origin]!r} to {targets[target]!r}"
    if cut_off:
        which = f"mostly to or from {listing(map(repr, cut_off))}"
    warn(
        f"{source}: no road was found for {counted(int(is_missing.sum()), 'leg')}, {which}. They are "
        "barred: check for an island, a gate, or a one-way street at the edge of the map"
    )
