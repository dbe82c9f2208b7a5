"""What nesting on a strip and on sheets have in common."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import shapely

from skerry.islands.contracts.problem import Description, Problem
from skerry.islands.support.errors import InputError
from skerry.islands.support.fingerprint import fingerprint
from skerry.problems.common.wording import counted
from skerry.problems.nesting.hulls import hull_of, size_of, spans
from skerry.problems.nesting.instance import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_NOTES_TOLD = 4
MOST_FAULTS_TOLD = 10
READ_AS_EARLIER = (
    "this run began under an earlier release, and keeps its reading of the drawings and the stock, in which "
    "a pocket may be a hole, and the scale or the grain may be wrong: start a new run before you cut"
)


class Nesting(Problem):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.earlier_readers: list[Callable[[], Nesting]] = []
        """For an input that releases 0.2 and 0.1 may have read differently."""
        self._earlier: list[Nesting] = []
        self._answer_warnings: list[str] = []

    def as_stored(self, fingerprint: str) -> Problem | None:
        return next((own for own in self._readings() if own.fingerprint() == fingerprint), None)

    def _readings(self) -> Iterator["Nesting"]:
        """Newest first. Each is read once, and only if it is needed."""
        yield self
        yield from self._earlier
        while self.earlier_readers:
            try:
                earlier = self.earlier_readers.pop(0)()
            except InputError:
                continue
            earlier._answer_warnings = [READ_AS_EARLIER, *earlier.instance.warnings]
            self._earlier.append(earlier)
            yield earlier

    def _fingerprint(self, *more: object) -> str:
        instance = self.instance
        mirroring = [part.may_mirror for part in instance.parts]
        return fingerprint(
            [instance.width, instance.spacing, instance.margin],
            [(part.quantity, part.rotations) for part in instance.parts],
            *(shapely.get_coordinates(part.region) for part in instance.parts),
            *([mirroring] if any(mirroring) else []),
            *more,
        )

    def _description(self, *stock: str | None) -> Description:
        instance = self.instance
        count = sum(part.quantity for part in instance.parts)
        holed = sum(len(shapely.get_rings(shapely.get_parts(part.body))) > 1 for part in instance.wanted)
        length, width = spans(hull_of(max(instance.wanted, key=size_of).region), 0)
        facts = [
            f"{counted(count, 'part')} of {counted(len(instance.wanted), 'shape')}",
            f"{counted(holed, 'shape')} with holes" if holed else None,
            f"the largest {length:.5g} × {instance.with_units(width, 5)}",
            *stock,
        ]
        summary = "; ".join([", ".join(filter(None, facts)), *instance.notes[:MOST_NOTES_TOLD]])
        return Description(summary, instance.warnings, instance.tables.columns, instance.tables.rules)

    def _facts(
        self, own: dict[str, Any], cut_area: float, stock_area: float, faults: list[str]
    ) -> dict[str, Any]:
        instance = self.instance
        density = 100 * cut_area / stock_area if stock_area else 0.0
        facts = own | {
            "units": instance.units,
            "curve_tolerance": instance.tolerance,
            "density_percent": round(density, 3),
            "waste_percent": round(100 - density, 3) + 0.0,
            "notes": [*instance.warnings, *instance.notes],
            "warnings": self._answer_warnings,
            "faults": faults[:MOST_FAULTS_TOLD],
        }
        return {name: fact for name, fact in facts.items() if fact not in (None, [])}

    def draw_instance(self, figure: "Figure") -> None:
        from skerry.problems.nesting.drawing import draw_parts

        draw_parts(self.instance, figure)
