"""Binds the table of stops. A header of a further rule counts only where its cells bear it out."""

from collections.abc import Iterable
from dataclasses import replace

from skerry.problems.files.binding.columns import Schema
from skerry.problems.files.binding.contents import distinct_cells
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid
from skerry.problems.files.tables.headers import plain_header, slug
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.columns import PICKUPS
from skerry.problems.routing.stop_tables import read_stop_table
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.reading.assignments import named_receivers
from skerry.problems.vrp.reading.load_columns import holds_words, is_demand, pickup_columns


def without_roles(schema: Schema, roles: Iterable[str]) -> Schema:
    roles = set(roles)
    return replace(schema, columns=tuple(column for column in schema.columns if column.role not in roles))


def bind_stops(grid: Grid, schema: Schema, options: Options) -> Table:
    stops = read_stop_table(grid, schema, options.columns)
    if idle := _idle_roles(stops) - stops.chosen:
        if "deliver_to" in idle and pickup_columns(stops):
            warn(
                f"{stops.source}: {stops.header_of('deliver_to')!r} names no other stop, so all pickups go "
                "to the depot: write the receivers as the stops are named"
            )
        # One of them may hold the names.
        stops = read_stop_table(grid, without_roles(schema, idle), options.columns)
    if stops.places.get("name") == 0 and "name" not in stops.chosen and is_demand(stops.header_at(0)):
        return stops.without("name")
    return stops


def _idle_roles(stops: Table) -> set[str]:
    """`deliver to` may hold an address, and `release` a word."""
    idle = set()
    receivers = named_receivers(stops)
    if receivers and all(other in (None, row) for row, other in receivers.items()):
        idle.add("deliver_to")
    if stops.has("release") and holds_words(stops.cells("release")):
        idle.add("release")
    return idle


def warn_of_pickup_rows(stops: Table) -> None:
    """The column that marks the depots may say more about the other rows."""
    if not stops.has("kind") or "kind" in stops.chosen:
        return
    words = set(map(plain_header, PICKUPS.cells))
    if kinds := [kind for kind in distinct_cells(stops.cells("kind")) if plain_header(kind) in words]:
        warn(
            f"{stops.source}: the demands of rows of the kind {kinds[0]!r} are served as deliveries: move "
            "them to a column pickup, or confirm it with "
            f"problem.columns.kind={slug(stops.header_of('kind'))}"
        )
