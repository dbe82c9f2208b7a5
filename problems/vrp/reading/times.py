"""All the moments in a fleet's tables, on one time line: windows, releases, shifts and breaks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.routing.clock import Moment
from skerry.problems.routing.shifts import ALWAYS
from skerry.problems.routing.units import TimeUnits, time_clues
from skerry.problems.routing.window_cells import Window as Cells
from skerry.problems.routing.window_cells import read_window_cells
from skerry.problems.routing.windows import read_windows
from skerry.problems.vrp.options import Options
from skerry.problems.vrp.reading.travel import Travel
from skerry.problems.vrp.reading.vehicles import vehicle_names
from skerry.problems.vrp.rules import Window


class Times(NamedTuple):
    units: TimeUnits
    opens: np.ndarray
    closes: np.ndarray
    windows: dict[int, tuple[Window, ...]]
    """Of the stops that have several."""
    releases: np.ndarray | None
    shifts: np.ndarray
    break_windows: np.ndarray
    """Both have a row for each vehicle, with a start and an end."""


def read_times(
    travel: Travel, names: list[str], vehicles: Table | None, depots: list[int], options: Options
) -> Times:
    stops = travel.stops
    # The schemas of earlier releases have neither a second window's columns nor several in a cell.
    windows = read_window_cells(stops, names, "stop", several="window_2" in stops.schema.by_role)
    windows += _cells_of(stops, names, "stop", opens="opens_2", closes="closes_2", window="window_2")
    releases = _cells_of(stops, names, "the release of stop", opens="release")
    tables = [stops]
    shifts = []
    breaks = []
    if vehicles is not None:
        tables.append(vehicles)
        shifts = read_window_cells(vehicles, vehicle_names(vehicles), "vehicle")
        breaks = _cells_of(vehicles, vehicle_names(vehicles), "the break of vehicle", window="break_window")
    clues = time_clues(tables, travel.time_unit, travel.has_hourly_speed(options.speed))
    in_minutes = travel.geographic and (travel.times is None or travel.roads is not None)
    cells = [*windows, *_of_the_day(releases, [*windows, *breaks, *shifts]), *breaks]
    opens, closes, units = read_windows(cells, depots, options.time_unit, in_minutes, shifts, clues)
    bounds = np.cumsum([len(windows), len(releases), len(breaks)])
    own, released, paused, worked = np.split(np.column_stack([opens, closes]), bounds)
    several = _by_stop(windows, own, len(stops), depots)
    for stop, spans in several.items():
        own[stop] = spans[0][0], spans[-1][1]
    return Times(
        units=units,
        opens=own[: len(stops), 0].copy(),
        closes=own[: len(stops), 1].copy(),
        windows={stop: spans for stop, spans in several.items() if len(spans) > 1},
        releases=released[:, 0].copy() if released[:, 0].any() else None,
        shifts=worked,
        break_windows=paused if breaks else np.tile(ALWAYS, (len(shifts), 1)),
    )


def _cells_of(table: Table, names: list[str], noun: str, **roles: str) -> list[Cells]:
    """Other columns, read as a window's."""
    places = {role: table.places[own] for role, own in roles.items() if table.has(own)}
    if not places:
        return []
    return read_window_cells(replace(table, places=places), names, noun)


def _of_the_day(releases: list[Cells], others: list[Cells]) -> list[Cells]:
    """Goods of an earlier date are ready, and must not move the first day of the plan."""
    moments = [end for cells in others for end in cells.ends if isinstance(end, Moment)]
    dates = {moment.days for moment in moments if moment.days}
    kept = []
    for release in releases:
        moment = release.ends[0]
        own = moment.days if isinstance(moment, Moment) else None
        if own and moments and not dates:
            warn(
                f"{release.table.source}: a release's date is taken as the day of the plan, since no window "
                "has one: leave the release empty where the goods are ready"
            )
        if own and dates and all(_is_before(own, date) for date in dates):
            release = replace(release, ends=[None, None])
        kept.append(release)
    return kept


def _is_before(first: tuple[int | None, ...], second: tuple[int | None, ...]) -> bool:
    """Whether the day or the month comes first in them."""
    return {own < other for own, other in zip(first, second, strict=True) if own and other} == {True}


def _by_stop(
    cells: list[Cells], spans: np.ndarray, size: int, depots: list[int]
) -> dict[int, tuple[Window, ...]]:
    """For the stops that have a further window. Windows that overlap become one."""
    places: dict[int, list[int]] = {}
    for place, window in enumerate(cells[size:], size):
        if window.ends != [None, None]:
            first = [] if cells[window.row].ends == [None, None] else [window.row]
            places.setdefault(window.row, first).append(place)
    windows = {}
    for stop, own in places.items():
        united: list[Window] = []
        for opens, closes, place in sorted((*spans[place].tolist(), place) for place in own):
            require(0 <= opens <= closes, f"{cells[place].where(1)}, before it opens: correct the window")
            if united and opens <= united[-1][1]:
                united[-1] = (united[-1][0], max(closes, united[-1][1]))
            else:
                united.append((opens, closes))
        require(
            len(united) == 1 or stop not in depots,
            f"{cells[own[-1]].where(0)}, but a depot has one window: give its vehicles shifts instead",
        )
        windows[stop] = tuple(united)
    return windows
