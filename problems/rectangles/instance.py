"""An order with its options settled, and its translation to and from whole steps."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from skerry.islands.errors import InputError, require
from skerry.problems.files.decimals import Scale, common_scale, plain
from skerry.problems.rectangles.bounds import usable_length
from skerry.problems.rectangles.job import LEFT_OUT, Job
from skerry.problems.rectangles.options import Options
from skerry.problems.rectangles.order import MOST_PIECES, Item, Order

MOST_VALUE_STEPS = 10**13
"""Keeps the sum over all pieces within 64 bits."""


@dataclass(frozen=True)
class Instance:
    source: str
    items: tuple[Item, ...]
    goal: str
    width: Fraction
    height: Fraction | None
    """None for a strip."""
    kerf: Fraction
    margin: Fraction
    guillotine: bool
    scale: Scale
    notes: tuple[str, ...]

    @property
    def stock(self) -> str:
        width = plain(self.width)
        return f"{width} × {plain(self.height)} sheet" if self.height else f"strip of width {width}"

    def fits(self, width: Fraction, height: Fraction) -> bool:
        edges = 2 * self.margin
        return width + edges <= self.width and (self.height is None or height + edges <= self.height)


def settle(order: Order, options: Options) -> Instance:
    """Lay the options over the order, and refuse what cannot be cut."""
    source = order.source
    width, height = options.size("width") or order.width, options.size("height") or order.height
    goal = options.goal if options.goal != "auto" else order.goal if height else "strip"
    require(width, f"{source} gives no single sheet size: set problem.width and problem.height")
    require(height or goal == "strip", f"problem.goal={goal} needs the sheet's size: set problem.height")
    require(not (goal == "strip" and options.height), "a strip has no height: leave problem.height unset")
    require(
        any(item.quantity for item in order.items), f"{source} asks for no pieces: give a quantity above 0"
    )
    assert width is not None
    height = None if goal == "strip" else height
    priced = goal == "knapsack" and options.measure == "value"
    items = tuple(
        replace(item, may_turn=item.may_turn and options.rotate, value=item.value if priced else None)
        for item in order.items
    )
    kerf, margin = options.size("kerf"), options.size("margin")
    sides = [side for item in items for side in (item.width, item.height)]
    scale = common_scale([width, height or width, kerf, margin, *sides], source)
    instance = Instance(
        source, items, goal, width, height, kerf, margin, options.guillotine, scale, order.notes
    )
    _refuse_misfits(instance)
    return instance


def _refuse_misfits(instance: Instance) -> None:
    misfits = [
        item
        for item in instance.items
        if item.quantity
        and not instance.fits(item.width, item.height)
        and not (item.may_turn and instance.fits(item.height, item.width))
    ]
    if not misfits:
        return
    names = ", ".join(map(str, misfits[:5])) + (f" and {len(misfits) - 5} more" if len(misfits) > 5 else "")
    margin = f" inside a margin of {plain(instance.margin)}" if instance.margin else ""
    turnable = any(instance.fits(item.height, item.width) for item in misfits)
    remedy = "allow rotation, or use larger stock" if turnable else "use larger stock, or check the sizes"
    raise InputError(f"{instance.source}: no room for {names} on the {instance.stock}{margin}: {remedy}")


class Placed(NamedTuple):
    """Arrays with an entry for each placed piece, in steps from the sheet's own corner, without kerf."""

    item: np.ndarray
    sheet: np.ndarray
    x: np.ndarray
    y: np.ndarray
    rotated: np.ndarray


@dataclass(frozen=True)
class Pieces:
    """The job, and what leads back from each of its pieces to the order."""

    job: Job
    item: np.ndarray
    stored_turned: np.ndarray
    value: np.ndarray
    value_step: Fraction

    def placed(self, layout: np.ndarray, margin: int) -> Placed:
        sheet, x, y, rotated = layout.T
        shown = np.lexsort((x, y, sheet))
        shown = shown[sheet[shown] != LEFT_OUT]
        turned = (rotated != 0) != self.stored_turned
        return Placed(self.item[shown], sheet[shown], x[shown] + margin, y[shown] + margin, turned[shown])


def _item_values(instance: Instance) -> tuple[list[int], Fraction]:
    """Each item's value as a count of steps, and that step."""
    values = [item.worth for item in instance.items]
    scale = common_scale(values, f"{instance.source}, values or areas", MOST_VALUE_STEPS)
    return [scale.steps(value) for value in values], scale.step


def cut_into_pieces(instance: Instance) -> Pieces:
    steps, knapsack = instance.scale.steps, instance.goal == "knapsack"
    kerf, edges = steps(instance.kerf), 2 * steps(instance.margin)
    sheet_width = steps(instance.width) + kerf - edges
    sheet_height = steps(instance.height) + kerf - edges if instance.height else 2**50
    values, value_step = _item_values(instance) if knapsack else ([0] * len(instance.items), Fraction(1))
    kinds: dict[tuple[int, int, bool, int], int] = {}
    rows = []
    for number, item in enumerate(instance.items):
        if not item.quantity:
            continue
        turned, may_turn = _orientation(instance, item)
        width, height = (steps(side) + kerf for side in (item.width, item.height)[:: -1 if turned else 1])
        copies = (
            min(item.quantity, sheet_width * sheet_height // (width * height)) if knapsack else item.quantity
        )
        kind = kinds.setdefault((width, height, may_turn, values[number]), len(kinds))
        rows.append((number, kind, turned, values[number], copies))
    total = sum(row[-1] for row in rows)
    require(
        total <= MOST_PIECES,
        f"{instance.source} has {total:,} pieces, and the limit is {MOST_PIECES:,}: split the order",
    )
    table = np.array(rows, np.int64)
    item_of, kind_of, stored_turned, value = np.repeat(table[:, :-1], table[:, -1], axis=0).T.copy()
    widths, heights, turnable, _ = np.array(list(kinds), np.int64).T.copy()
    sizes = (column.astype(np.int32) for column in (kind_of, widths, heights))
    job = Job._make([*sizes, turnable != 0, sheet_width, sheet_height, instance.guillotine])
    job = job._replace(
        sheet_width=usable_length(job.width, job.height, job, sheet_width),
        sheet_height=usable_length(job.height, job.width, job, sheet_height),
    )
    return Pieces(job, item_of, stored_turned != 0, value, value_step)


def _orientation(instance: Instance, item: Item) -> tuple[bool, bool]:
    """Whether the job holds an item turned, and whether it has a choice. With a choice it lies flat."""
    if not instance.fits(item.width, item.height):
        return True, False
    may_turn = item.may_turn and item.width != item.height and instance.fits(item.height, item.width)
    return may_turn and item.height > item.width, may_turn
