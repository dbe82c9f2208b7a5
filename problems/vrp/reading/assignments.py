"""The columns that tie a stop to another stop or to some vehicles: pairs, skills and locks."""

import itertools
import re
from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.files.binding.contents import BLANKS
from skerry.problems.files.binding.keys import find_rows, key_columns, loose
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.vrp.instance import Instance
from skerry.problems.vrp.rules import Vehicles

_NUMBERED = re.compile(r"(.*?) ?#(\d{1,9})")


def _filled(table: Table, role: str) -> dict[int, str]:
    cells = table.texts(role) if table.has(role) else []
    return {row: cell for row, cell in enumerate(cells) if cell.casefold() not in BLANKS}


def named_receivers(stops: Table) -> dict[int, int | None]:
    """For each row that names one, by whichever column of labels holds the most of them."""
    cells = _filled(stops, "deliver_to")
    if not cells:
        return {}
    columns = list(key_columns(stops, "name", "location").values())
    if not stops.has("name"):
        columns.append([str(row + 1) for row in range(len(stops))])
    found = [dict(zip(cells, find_rows(labels, cells.values()), strict=True)) for labels in columns]
    return max(found, key=lambda rows: sum(other not in (None, row) for row, other in rows.items()))


def read_pairs(stops: Table, names: list[str], depots: list[int]) -> dict[int, int]:
    """Naming the only depot is as good as naming nothing."""
    cells = _filled(stops, "deliver_to")
    pairs: dict[int, int] = {}
    paired: set[int] = set()
    for sender, receiver in named_receivers(stops).items():
        where = f"{stops.where(sender)}: {names[sender]!r} delivers to {cells[sender][:40]!r}"
        require(receiver is not None, f"{where}, which is not the name of just one stop")
        assert receiver is not None
        if [receiver] == depots:
            continue
        require(receiver not in depots, f"{where}, but a pickup goes to its vehicle's depot: leave it empty")
        require(sender not in depots, f"{where}, but what comes from a depot is a demand: leave it empty")
        require(receiver != sender, f"{where}, which is itself")
        require(
            paired.isdisjoint((sender, receiver)),
            f"{where}, but one of the two is in another pair: give each pair two rows of its own, which may "
            "share a place",
        )
        paired |= {sender, receiver}
        pairs[sender] = receiver
    return pairs


def warn_of_pairs_demands(instance: Instance) -> None:
    """A demand comes from the depot, but in a pair's rows it may be meant as the pair's load."""
    pickups = instance.rules.pickups
    demands = instance.demands
    for sender, receiver in instance.rules.receivers.items():
        assert pickups is not None
        if demands[receiver].any() and np.array_equal(demands[receiver], pickups[sender]):
            return warn(
                f"{instance.source}: {instance.names[receiver]!r} gets its demand from the depot, besides "
                f"the equal pickup of {instance.names[sender]!r}: leave the demand empty if they are one load"
            )
        if demands[[sender, receiver]].any() and not pickups[sender].any():
            return warn(
                f"{instance.source}: {instance.names[sender]!r} has no pickup for "
                f"{instance.names[receiver]!r}, and their demands come from the depot: "
                "put what goes from one to the other in a column pickup"
            )


def read_skills(table: Table) -> dict[int, frozenset[str]]:
    """A list from Python arrives with its brackets and quotes."""
    skills = {}
    for row, cell in _filled(table, "skills").items():
        words = (" ".join(word.strip(" []{}()'\"").casefold().split()) for word in re.split("[,;]", cell))
        # A data frame turns a column of numbers with a gap into decimals.
        if own := frozenset(re.sub(r"^(\d+)\.0$", r"\1", word) for word in words if word):
            skills[row] = own
    return skills


def vehicles_named(instance: Instance, label: str) -> Vehicles:
    """One vehicle, or all of a type, which may be at several depots. Empty if the fleet has no such name."""
    numbers = list(itertools.starmap(range, itertools.pairwise(instance.first_vehicles)))
    for spelling in (str, loose):
        own = [
            part
            for vehicle, part in zip(instance.fleet, numbers, strict=True)
            if spelling(label)
            in (
                spelling(vehicle.name),
                spelling(vehicle.name.removesuffix(f" at {instance.names[vehicle.start]}")),
            )
        ]
        if own:
            return tuple(own)
    if numbered := _NUMBERED.fullmatch(label):
        place = int(numbered[2])
        every = itertools.chain(*vehicles_named(instance, numbered[1]))
        return tuple(range(one, one + 1) for one in itertools.islice(every, max(place - 1, 0), place))
    return ()


def with_locks(instance: Instance, stops: Table) -> tuple[Instance, Table]:
    """A column that names none of the vehicles is about something else, and stays unused."""
    cells = {row: cell for row, cell in _filled(stops, "vehicle").items() if row not in instance.depots}
    named = {cell: vehicles_named(instance, cell) for cell in set(cells.values())}
    cells = {row: cell for row, cell in cells.items() if named[cell] or cell.casefold() != "any"}
    if cells and not any(named.values()) and "vehicle" not in stops.chosen:
        return instance, stops.without("vehicle")
    for row, cell in cells.items():
        require(
            named[cell],
            f"{stops.where(row)}: vehicle is {cell[:40]!r}, which is none of the fleet's: "
            f"write a name such as {instance.vehicle_name(0)!r}, or leave it empty",
        )
    locks = {row: named[cell] for row, cell in cells.items()}
    return replace(instance, rules=replace(instance.rules, locks=locks)), stops
