"""True-shape nesting: irregular parts on a strip of least length, or on the cheapest sheets."""

from dataclasses import replace
from functools import partial

from skerry.islands.contracts.problem import Problem
from skerry.problems.files.scope import reading_scope
from skerry.problems.nesting.options import EarlierReading, FirstReading, Options
from skerry.problems.nesting.problem.base import Nesting
from skerry.problems.nesting.problem.sheets import SheetNesting
from skerry.problems.nesting.problem.strip import StripNesting
from skerry.problems.nesting.reading.orders import read_order
from skerry.problems.nesting.reading.settings import instance_from

__all__ = ["Options", "load"]

_EXAMPLE = "polygons:24"


def load(instance: object, options: Options) -> Problem:
    problem = _read(instance, options)
    if problem.instance.tolerance or problem.instance.sheets:
        problem.earlier_readers = [
            partial(_read, instance, reading(**vars(options))) for reading in (EarlierReading, FirstReading)
        ]
    return problem


def _read(instance: object, options: Options) -> Nesting:
    with reading_scope(options.encoding) as doubts:
        read = instance_from(read_order(_EXAMPLE if instance is None else instance, options), options)
    read = replace(read, warnings=(*read.warnings, *doubts))
    return SheetNesting(read) if read.sheets else StripNesting(read)
