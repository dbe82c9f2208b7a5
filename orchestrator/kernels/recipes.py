"""What a warm-up compiled when it was last recorded, by `scripts/kernels`.

Numba learns a kernel's types only when it is called, so without a recipe it can only compile one after
another. A recipe is a hint: what it lacks is compiled when it is called, and what is gone is passed over.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from skerry.islands.compiling.inventory import Overload

FOLDER = Path(__file__).with_name("recipes")


class Step(NamedTuple):
    overload: Overload
    seconds: float
    """Without its callees."""


def read_recipe(name: str) -> list[Step]:
    """`FAMILY.VARIANT`, with callees before their callers. An unknown variant gets what all others share."""
    file = FOLDER / f"{name}.json"
    if file.is_file():
        return _steps_in(file)
    family, _, _ = name.rpartition(".")
    first, *others = [_steps_in(each) for each in sorted(FOLDER.glob(f"{family}.*.json"))] or [[]]
    needed = [{step.overload for step in steps} for steps in others]
    return [step for step in first if all(step.overload in overloads for overloads in needed)]


def _steps_in(file: Path) -> list[Step]:
    stored = json.loads(file.read_bytes())
    kinds = stored["types"]
    steps = []
    for kernel, seconds, *arguments in stored["steps"]:
        if overload := Overload.from_json(kernel, [kinds[number] for number in arguments]):
            steps.append(Step(overload, seconds))
    return steps


def write_recipe(name: str, steps: Sequence[Step]) -> None:
    numbers: dict[str, int] = {}
    lines = []
    for overload, seconds in steps:
        if written := overload.to_json():
            kernel, kinds = written
            arguments = [numbers.setdefault(json.dumps(kind), len(numbers)) for kind in kinds]
            lines.append(json.dumps([kernel, round(seconds, 2), *arguments]))
    types = ",\n".join(numbers)
    listed = ",\n".join(lines)
    FOLDER.mkdir(exist_ok=True)
    text = f'{{"types": [\n{types}\n], "steps": [\n{listed}\n]}}\n'
    (FOLDER / f"{name}.json").write_text(text, encoding="utf-8")
