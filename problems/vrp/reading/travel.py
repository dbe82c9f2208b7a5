"""A fleet's distances and travel times, from matrices or coordinates, with their units."""

import math
from typing import NamedTuple

import numpy as np

from skerry.problems.common.remarks import Remarks
from skerry.problems.files.binding.quantities import column_unit
from skerry.problems.files.cells.units import KILOMETRE, METRE, Dimension, Unit, split_header
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.table import Table
from skerry.problems.roads.network import Roads, named_server
from skerry.problems.routing.matrices import read_distances, read_times, times_in_table, with_keys
from skerry.problems.routing.stop_tables import read_points
from skerry.problems.routing.travel import no_travel, require_own_times, require_speed, times_by_speed
from skerry.problems.routing.units import TimeUnits
from skerry.problems.vrp.options import Options

_LEAST_HOURLY_SPEED = 5
"""Nothing that is routed covers as many kilometres or miles in a minute."""
_LEAST_METRES_AN_HOUR = 1000
_METRES_RATIO = 200
_LONGEST_USUAL_LEG = 2000
_SAMPLE = 200


class Travel(NamedTuple):
    stops: Table
    """With the columns that the matrices were matched by."""
    points: np.ndarray | None
    geographic: bool
    distances: np.ndarray | None
    times: np.ndarray | None
    distance_unit: Unit | None
    time_unit: float | None
    """In minutes."""
    remarks: Remarks
    roads: Roads | None = None

    @property
    def counts_times(self) -> bool:
        """Whether the travel times have to serve as the distances."""
        return self.distances is None and self.times is not None

    def has_hourly_speed(self, speed: float | None) -> bool:
        """For distances in a named unit. Beside latitudes or clock times, every speed is hourly."""
        is_long = self.distance_unit is not None and self.distance_unit.symbol in ("km", "mi")
        return self.times is None and is_long and (speed or 0) >= _LEAST_HOURLY_SPEED

    def pace(self, units: TimeUnits, speed: float | None) -> tuple[float, Remarks]:
        """The time for a unit of distance, and how the speed was read if the distances decided that."""
        if require_speed(self.stops.source, self.geographic, units.clock, speed):
            assert speed
            if self.distance_unit == METRE and self.distances is not None and speed < _LEAST_METRES_AN_HOUR:
                return 60 / (1000 * speed), Remarks(("the speed in km/h",))
            minutes = 60 / speed
        elif speed and units.unit and self.has_hourly_speed(speed):
            minutes = 60 / units.unit / speed
        else:
            return 1 / (speed or 1), Remarks()
        is_decided = self.distances is not None and self.distance_unit is not None
        return minutes, Remarks((f"the speed in {self.distance_unit}/h",) if is_decided else ())


def read_travel(stops: Table, names: list[str], options: Options) -> Travel:
    points, geographic = read_points(stops, options.columns)
    given_times = read_times(options.matrix, stops, options.columns)
    given_distances = read_distances(options.distances, stops, options.columns)
    if given_distances is None and given_times is not None and given_times.has_both_measures:
        given_distances = read_distances(options.matrix, stops, options.columns)
    distances = None if given_distances is None else given_distances.between(stops)
    times = times_in_table(stops, names) if given_times is None else given_times.between(stops)
    if times is not None:
        require_own_times(stops.source, options)
    if server := named_server(options.roads):
        roads = server.roads(stops.source, points, geographic, names)
        remarks = Remarks(("distances and times by road",))
        stops = with_keys(stops, [])
        return Travel(
            stops, points, True, roads.kilometres(), roads.minutes(), KILOMETRE, 1.0, remarks, roads
        )
    if points is None and distances is None and times is None:
        raise no_travel(stops.source)
    if distances is not None and times is not None:
        barred = np.isinf(distances) | np.isinf(times)
        distances = np.where(barred, np.inf, distances)
        times = np.where(barred, np.inf, times)
    matrices = [each for each in (given_distances, given_times) if each is not None]
    unit = None
    if matrices:
        unit = matrices[0].length_unit
    elif times is None:
        unit = KILOMETRE if geographic else split_header(stops.header_of("x"), (Dimension.LENGTH,))[1]
    time_unit = given_times.unit if given_times else None
    remarks = sum((each.remarks for each in matrices), Remarks())
    return Travel(with_keys(stops, matrices), points, geographic, distances, times, unit, time_unit, remarks)


def warn_of_distance_units(
    travel: Travel, vehicles: Table | None, uses_speed: bool, speed: float | None
) -> None:
    """Where the distances name no unit, but a price or a speed does."""
    rate = vehicles and column_unit(vehicles, "distance_cost")
    is_priced = bool(rate and rate.per)
    if travel.distance_unit is not None:
        return
    if vehicles and is_priced and travel.counts_times:
        warn(
            f"{vehicles.source}: {vehicles.header_of('distance_cost')!r} is charged for each unit of travel "
            "time, since there are no distances: give problem.distances"
        )
    is_paced = travel.geographic and uses_speed and (speed or 0) < _LEAST_METRES_AN_HOUR
    if (is_priced or is_paced) and _looks_like_metres(travel):
        warn(
            f"{travel.stops.source}: problem.distances is not taken as metres, but looks like metres: "
            "name its unit in its corner or header, as in distance (m)"
        )


def _looks_like_metres(travel: Travel) -> bool:
    if travel.distances is None:
        return False
    if travel.geographic and travel.points is not None:
        straight = times_by_speed("", travel.points[:2], True, True, 60)[0, -1]
        return bool(straight and _METRES_RATIO < travel.distances[0, 1] / straight < math.inf)
    legs = travel.distances[:_SAMPLE, :_SAMPLE]
    legs = legs[np.isfinite(legs) & (legs > 0)]
    return bool(len(legs) and np.median(legs) > _LONGEST_USUAL_LEG)
