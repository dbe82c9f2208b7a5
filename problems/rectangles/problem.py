"""Rectangles cut from sheets, from a strip, or from one sheet."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from skerry.islands.contracts.island import Arrays
from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Answer, Description, Export, Problem, Search
from skerry.islands.contracts.upgrading import OldRun, UpgradedRun
from skerry.islands.ga.tuning import MemeticTuning
from skerry.islands.support.errors import InputError
from skerry.problems.common.closing import expected_closing
from skerry.problems.cutting.side_by_side import SideBySide
from skerry.problems.files.scope import reading_scope
from skerry.problems.rectangles import migrations
from skerry.problems.rectangles.checking.answer import answer_for, sheets_in
from skerry.problems.rectangles.checking.rules import Placed
from skerry.problems.rectangles.instance.banding import bands_of
from skerry.problems.rectangles.instance.description import described, instance_fingerprint
from skerry.problems.rectangles.instance.order import Item, Order
from skerry.problems.rectangles.instance.settled import Instance
from skerry.problems.rectangles.instance.settling import settle
from skerry.problems.rectangles.options import Options
from skerry.problems.rectangles.paper.ga import CASES
from skerry.problems.rectangles.reading.generators import as_first_released
from skerry.problems.rectangles.search.material import MaterialSheets
from skerry.problems.rectangles.search.pieces import require_few_pieces

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECONDS_PER_PIECE = 1.5e-5
_SECONDS_PER_DRAWN_PIECE = 3e-4


class Rectangles(Problem):
    algorithms = ("memetic", *CASES)
    tunings = (MemeticTuning,)

    def __init__(self, instance: Instance, read_from: tuple[Order, Options] | None = None) -> None:
        self.instance = instance
        self._read_from = read_from
        self.maximise = instance.goal == "knapsack"
        quantities = [row.quantity for row in instance.stock]
        weights = [
            sum(min(instance.items[row].quantity, 20) for row in group.pieces) for group in instance.groups
        ]
        self.materials = SideBySide(instance.groups, quantities, weights, partial(MaterialSheets, instance))
        require_few_pieces(sum(len(part.pieces.item) for part in self.materials.parts), instance.source)

    @property
    def bound(self) -> Fraction:
        return sum((part.bound for part in self.materials.parts), Fraction(0))

    def describe(self) -> Description:
        return described(self.instance)

    def fingerprint(self) -> str:
        return instance_fingerprint(self.instance)

    def as_stored(self, fingerprint: str) -> Problem | None:
        if fingerprint == self.fingerprint():
            return self
        if self._read_from is None:
            return None
        order, options = self._read_from
        earlier = as_first_released(order)
        if earlier is None and options.deduct_bands and bands_of(order.items):
            # Releases 0.1 and 0.2 deducted no banding, and their checkpoints go on at those sizes.
            earlier = order
            options = replace(options, deduct_bands=False)
        if earlier is None:
            return None
        try:
            with reading_scope():
                return Rectangles(settle(earlier, options)).as_stored(fingerprint)
        except InputError:
            return None

    def upgraded(self, old: OldRun) -> UpgradedRun:
        return migrations.upgraded(old, self.instance.goal)

    def plan(self, request: Request) -> Plan:
        """Writing takes long where many pieces lie in layouts of their own."""
        pieces = sum(len(part.pieces.item) for part in self.materials.parts)
        distinct = min(pieces, 5 * len(self.instance.items))
        closing = expected_closing(
            request, answer=_SECONDS_PER_PIECE * pieces, files=_SECONDS_PER_DRAWN_PIECE * distinct
        )
        return replace(self.materials.plan(request), closing_seconds=max(closing - 1, 0.0))

    def search(self, plan: Plan) -> Search:
        return self.materials.search(plan)

    def warm_up_problem(self) -> "Rectangles":
        """It takes several sheets, and no layout is free of waste."""
        items = (Item("", Fraction(3), Fraction(2), 4), Item("", Fraction(4), Fraction(3), 2))
        order = Order("warm-up", items, Fraction(5), Fraction(5))
        options = Options(goal=self.instance.goal)
        if not all(part.pieces.supply.is_plain for part in self.materials.parts):
            options = replace(options, stock=["5x5", "4x4"])
        return Rectangles(settle(order, options))

    def answer(self, best: Arrays) -> Answer:
        parts = []
        sheets = 0
        for _, material, arrays in self.materials.split(best):
            placed = material.placed(arrays)
            parts.append(placed._replace(sheet=placed.sheet + sheets))
            sheets += placed.sheet.max(initial=-1) + 1
        return answer_for(self.instance, Placed(*map(np.concatenate, zip(*parts, strict=True))), self.bound)

    def exports(self, answer: Answer) -> dict[str, Export]:
        from skerry.problems.rectangles.exports.files import exports

        return exports(self.instance, answer)

    def draw_instance(self, figure: "Figure") -> None:
        from skerry.problems.rectangles.drawing.order import draw_order

        draw_order(self.instance, figure)

    def draw(self, answer: Answer, plan: Plan, figure: "Figure") -> None:
        from skerry.problems.rectangles.drawing.picture import draw

        draw(self.instance, answer, sheets_in(self.instance, answer), figure)
