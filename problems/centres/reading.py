"""Reads customers from a table, a TSPLIB file or a generator, and refuses what cannot have a solution."""

from pathlib import Path

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.centres.instance import Instance
from skerry.problems.centres.options import Options
from skerry.problems.centres.paper import paper_instance
from skerry.problems.common.generators import parse_recipe, scattered_points
from skerry.problems.common.geometry import Surface
from skerry.problems.files.binding.binder import bind
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.foreign import refuse_median_graph
from skerry.problems.files.formats.tsplib import is_tsplib
from skerry.problems.files.opening import grid_or_text
from skerry.problems.files.tables.legs import find_legs
from skerry.problems.files.tables.places import has_coordinates, with_columns_placed
from skerry.problems.location.checks import require_room
from skerry.problems.location.columns import CUSTOMERS
from skerry.problems.location.reading import (
    Points,
    account_for_customers,
    row_names,
    table_demand,
    table_points,
    tsplib_points,
)

_MOST_GENERATED = 2_000_000


def read_instance(source: object, options: Options) -> Instance:
    count = options.count
    handling = options.handling
    if isinstance(options.capacity, list | tuple):
        count = count or len(options.capacity)
    if source is None or (isinstance(source, str) and source == "paper" and not Path(source).exists()):
        paper = paper_instance()
        points = Points(paper.names, paper.coordinates, paper.surface)
        demand = paper.demand
        count = count or paper.count
        handling = paper.handling if handling is None else handling
    else:
        points, demand = _customers(source, options)
    if count is None:
        raise InputError("say how many centres to place, as in problem.count=3")
    require(
        count <= len(demand),
        f"problem.count={count} asks for more centres than customers ({len(demand)}): lower it",
    )
    capacity = _capacities(options, int(count), points, demand)
    return Instance(
        points.names,
        points.coordinates,
        demand,
        points.surface,
        int(count),
        float(handling or 0),
        capacity,
        points.remarks.with_rules(None if capacity is None else "capacities"),
    )


def _customers(source: object, options: Options) -> tuple[Points, np.ndarray]:
    if recipe := parse_recipe(source, ("uniform", "clustered"), _MOST_GENERATED):
        return Points(row_names(recipe[1]), scattered_points(*recipe), Surface(False)), np.ones(recipe[1])
    content = grid_or_text(source, options.columns.get("sheet"))
    if isinstance(content, str):
        if is_tsplib(content):
            points = tsplib_points(content, str(source))
            return points, np.ones(len(points.names))
        refuse_median_graph(content, str(source))
        content = grid_of_text(content, str(source))
    table = bind(content, CUSTOMERS, options.columns)
    require(
        has_coordinates(table) or find_legs(content, {}) is None,
        f"{table.source}: lists the costs between places, but centres need coordinates: use problem=facility",
    )
    table = with_columns_placed(table, "demand")
    points = table_points(table, options.columns)
    demand = table_demand(table)
    return points._replace(remarks=account_for_customers(table)), demand


def _capacities(options: Options, count: int, points: Points, demand: np.ndarray) -> np.ndarray | None:
    if options.capacity is None:
        return None
    given = np.array(options.capacity, float)
    require(
        given.ndim == 0 or len(given) == count,
        f"problem.capacity lists {given.size} capacities for problem.count={count}: give one, or one each",
    )
    capacity = np.full(count, given)
    require_room(demand, capacity, f"the {count} centre(s)", "raise problem.capacity or problem.count")
    largest = points.names[int(demand.argmax())]
    require(
        demand.max() <= capacity.max(),
        f"customer {largest} needs {demand.max():,.12g}, above any centre's capacity "
        f"({capacity.max():,.12g}): raise problem.capacity, or list the customer in smaller parts",
    )
    return capacity
