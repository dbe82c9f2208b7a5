"""Pairs the columns of loads with the capacities that limit them."""

import re
from collections.abc import Callable

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.binding.descriptive import is_key, telling_words
from skerry.problems.files.cells.units import Dimension
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.headers import header_words
from skerry.problems.files.tables.table import Table
from skerry.problems.vrp.reading.columns import MEASURES
from skerry.problems.vrp.reading.load_columns import (
    CAPACITY_WORDS,
    CARRIED,
    DEMAND_WORDS,
    FILLERS,
    Load,
    holds_amounts,
    load_columns,
)

_WEIGHTS_AND_VOLUMES = {"mass", "poids", "peso", "volumen", "cube"}


def paired_demands(stops: Table, limits: list[Load], has_pickups: bool) -> list[tuple[Load, Load]]:
    """By the strongest evidence first, and what is left by order where that leaves no doubt."""
    columns = load_columns(stops, "demand")
    chosen = [load for load in columns if load.place == stops.places.get("demand")]
    called = [load for load in columns if DEMAND_WORDS & telling_words(load.label)]
    names = {limit.name for limit in limits if limit.name}
    likely = [
        load
        for load in columns
        if load in chosen + called or ((load.is_measure or load.name in names) and holds_amounts(stops, load))
    ]
    carried = [
        load
        for load in columns
        if load.dimension in CARRIED and not is_key(load.label) and holds_amounts(stops, load)
    ]
    pairs: list[tuple[Load, Load]] = []

    def free(loads: list[Load], side: int) -> list[Load]:
        return [load for load in loads if all(load is not pair[side] for pair in pairs)]

    def match(demands: list[Load], suits: Callable[[Load, Load], object]) -> None:
        for limit in free(limits, 1):
            alike = [load for load in free(demands, 0) if suits(load, limit) and not _clash(load, limit)]
            if len(alike) == 1:
                pairs.append((alike[0], limit))

    if chosen and len(limits) == 1:
        pairs.append((chosen[0], limits[0]))
    match(likely, lambda load, limit: load.name and load.name == limit.name)
    match(likely, lambda load, limit: (load.unit, load.tag) == (limit.unit, limit.tag) != (None, ""))
    for demands in (likely, carried):
        match(demands, lambda load, limit: load.unit and load.dimension == limit.dimension)
    if len(free(limits, 1)) == 1:
        match(chosen or called, lambda load, limit: True)
    for demands in (likely, carried):
        match(demands, lambda load, limit: load.dimension and load.dimension == limit.dimension)
    left = free(limits, 1)
    demands = free(likely or carried, 0)
    if len(demands) == len(left) and (len(left) == 1 or not any(limit.name for limit in left)):
        pairs += zip(demands, left, strict=True)
    # A vehicle may have limits on loads that these stops lack.
    elif left and (
        demands or not (has_pickups or (pairs and all(limit.place is not None for limit in left)))
    ):
        found = f"it could be {' or '.join(load.label for load in demands)}" if demands else "it has none"
        raise InputError(
            f"{stops.source}: needs a column of demands for {left[0].label}, but {found}: set "
            "problem.columns.demand, or name the loads alike, as in weight and problem.capacity={weight:900}"
        )
    for demand, limit in pairs:
        _check_pair(stops.source, demand, limit, is_chosen=demand in chosen)
    return sorted(pairs, key=lambda pair: pair[0].place or 0)


def place_among(load: Load, kinds: list[list[Load]]) -> int | None:
    """Which kind of load a column of pickups or of depots' capacities is about, by each kind's columns."""
    tests: list[Callable[[Load], object]] = [
        lambda other: load.name and load.name == other.name,
        lambda other: load.is_plain and (load.unit, load.tag) == (other.unit, other.tag) != (None, ""),
        lambda other: load.is_plain and load.dimension and load.dimension == other.dimension,
        lambda other: load.is_plain,
    ]
    for suits in tests:
        places = [
            place
            for place, columns in enumerate(kinds)
            if any(map(suits, columns)) and not any(_clash(load, other) for other in columns)
        ]
        if len(places) == 1:
            return places[0]
    return None


def _clash(demand: Load, limit: Load) -> bool:
    return None not in (demand.dimension, limit.dimension) and demand.dimension != limit.dimension


def _check_pair(source: str, demand: Load, limit: Load, is_chosen: bool) -> None:
    has_units = (demand.unit or demand.tag) and (limit.unit or limit.tag)
    # Only a unit proves a dimension: "volume" may mean any amount.
    require(
        not has_units or (demand.tag == limit.tag and not _clash(demand, limit)),
        f"{source}: {demand.label} and {limit.label} differ in their unit, and one cannot limit the other: "
        "give both in one, or choose another column with problem.columns.demand",
    )
    are_alike = demand.dimension is not None and demand.dimension == limit.dimension != Dimension.PIECES
    names_differ = demand.name and limit.name and demand.name != limit.name
    if _clash(demand, limit) or (names_differ and not are_alike and not is_chosen):
        warn(
            f"{source}: {limit.label} is taken as the limit on {demand.label}: name them alike, "
            "or choose another column with problem.columns.demand"
        )
        return
    for load, other in ((demand, limit), (limit, demand)):
        if other.unit and other.unit.definition and _may_name_a_unit(load):
            warn(
                f"{source}: {load.label} is taken to be in {other.unit}, like {other.label}: "
                f"end its header with its unit, as in ({other.unit})"
            )


def _may_name_a_unit(load: Load) -> bool:
    """One that is not known, as in demand_quintal."""
    words = header_words(re.sub(r"\d", " ", load.label))
    known = {*DEMAND_WORDS, *CAPACITY_WORDS, *FILLERS, *MEASURES, *_WEIGHTS_AND_VOLUMES}
    return load.unit is None and bool(words) and words[-1] not in known
