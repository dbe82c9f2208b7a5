"""Fleets: which vehicle serves which stops, and in what order."""

from dataclasses import replace
from functools import partial

from skerry.islands.support.errors import require
from skerry.problems.files.scope import reading_scope
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.problem import FleetProblem
from skerry.problems.vrp.reading.plans import read_plan
from skerry.problems.vrp.reading.replanning import starting_routes, with_commitments
from skerry.problems.vrp.reading.sources import read_instance
from skerry.problems.vrp.reading.validation import validate

__all__ = ["Options", "load"]

_EXAMPLE = "windows:100"


def load(instance: object, options: Options) -> FleetProblem:
    problem = _load(instance, options)
    problem.read_as_released = partial(_load, instance, options, as_released=True)
    return problem


def _load(instance: object, options: Options, as_released: bool = False) -> FleetProblem:
    with reading_scope(options.encoding) as warnings:
        read = read_instance(_EXAMPLE if instance is None else instance, options, as_released)
        validate(replace(read, remarks=read.remarks.with_warnings(warnings)))
        earlier = None
        initial = None
        require(
            options.initial is not None or not read.driven,
            f"{read.source}: some stops are marked as driven: give their plan as problem.initial",
        )
        if options.initial is not None:
            earlier = read_plan(options.initial, read)
            read = with_commitments(read, earlier, options.change_cost)
            initial = starting_routes(earlier, read)
    return FleetProblem(replace(read, remarks=read.remarks.with_warnings(warnings)), initial, earlier)
