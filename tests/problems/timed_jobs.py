"""Draws stops, travel times and windows for the property tests of single routes and of fleets."""

import math

from tests.problems import map_jobs as jobs
from tests.problems.map_jobs import chance
from tests.problems.roads import town

SLACK = 1e-6
"""Times and loads may exceed their limits by this much in rounding."""


def draw_travel(rng, folder, settings, truth, barred=(0, 0, 0.15)):
    """Sets `truth.times` in the results' unit, and returns the columns of the stops' places."""
    size = len(truth.names)
    truth.on_globe = False
    truth.has_clock = chance(rng, 0.35)
    truth.plain_unit = 1
    truth.by_road = None
    if truth.has_clock and chance(rng, 0.5):
        settings["problem.time_unit"] = "s"
        truth.plain_unit = 60
    if chance(rng, 0.35):
        truth.straight = None
        truth.times = jobs.draw_matrix(rng, size, rng.choice(barred), least=rng.choice([0, 1]))
        written = [[time * truth.plain_unit for time in row] for row in truth.times]
        if chance(rng, 0.25):
            return dict(zip(truth.names, map(list, zip(*written, strict=True)), strict=True))
        settings["problem.matrix"] = jobs.as_matrix(rng, folder / "times.csv", written, truth.names, settings)
        return {}
    truth.on_globe = chance(rng, 0.5)
    if truth.on_globe and chance(rng, 0.4):
        points = jobs.draw_town(rng, size, settings)
        truth.straight = None
        truth.by_road = (town.matrix(town.metres, points) / 1000).tolist()
        truth.times = (town.matrix(town.seconds, points) / 60).tolist()
        return jobs.coordinates(points, on_globe=True)
    points = jobs.draw_map(rng, size, truth.on_globe)
    truth.straight = jobs.distances(points, points, truth.on_globe)
    is_hourly = truth.on_globe or truth.has_clock
    speed = 1
    if is_hourly or chance(rng, 0.5):
        # The longest leg takes up to an hour, so that a small route fits into a day.
        speed = settings["problem.speed"] = math.ceil(max(map(max, truth.straight)) + 1) * rng.choice([1, 4])
    truth.pace = (60 if is_hourly else 1) / speed
    truth.times = [[distance * truth.pace for distance in row] for row in truth.straight]
    return jobs.coordinates(points, truth.on_globe)


def draw_windows(rng, truth, routes):
    """Windows that the given routes keep, each from its depot and back, unless it has a barred leg."""
    size = len(truth.names)
    start = rng.choice([0, 300])
    truth.service = rng.choices(rng.choice([[0], [0, 1, 5]]), k=size)
    truth.opens = [start] * size
    truth.closes = [math.inf] * size
    widths = rng.choice([[0, 1], [0, 5, 30], [60, 200], [math.inf], [10, math.inf]])
    end = start
    for depot, *stops in routes:
        time = start
        for here, stop in zip([depot, *stops], [*stops, depot], strict=True):
            time += truth.service[here] + min(truth.times[here][stop], 1000)
            if stop != depot:
                time += rng.choice([0, 0, 0, 7])
                truth.opens[stop] = max(0, math.floor(time) - min(rng.choice(widths), 2000))
                truth.closes[stop] = math.ceil(time) + rng.choice(widths)
        end = max(end, time)
    for depot, *_ in routes:
        truth.closes[depot] = math.ceil(end) + rng.choice([1, 100, math.inf])


def moment(truth, time):
    if time == math.inf:
        return None
    if not truth.has_clock:
        return time
    day, minutes = divmod(time, 1440)
    return f"2026-03-{1 + day:02} {minutes // 60:02}:{minutes % 60:02}"


def time_columns(truth):
    return {
        "opens": [moment(truth, time) for time in truth.opens],
        "closes": [moment(truth, time) for time in truth.closes],
        "service": [time * truth.plain_unit for time in truth.service],
    }
