"""What the driver's sheet says."""

from skerry.formats.colours import BLUE
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.figures import TimeStyle
from skerry.problems.routing.sheets import Line, Sheet, place_details
from skerry.problems.routing.svg_maps import route_map
from skerry.problems.routing.timetables import Visit
from skerry.problems.tsptw.instance import Instance


def route_sheet(instance: Instance, visits: list[Visit]) -> Sheet:
    times = TimeStyle(instance.clock, instance.time_unit)
    facts = [
        ("stops", f"{instance.size - 1:,}"),
        ("starts", times.moment(visits[0].arrival)),
        ("ends", times.moment(visits[-1].arrival)),
        ("driving", times.duration(sum(visit.travel for visit in visits))),
        ("waiting", times.wait(sum(visit.wait for visit in visits))),
    ]
    picture = None
    if instance.points is not None:
        depots = dict.fromkeys((0, len(visits) - 1), instance.names[0])
        picture = route_map(*instance.on_the_map(visits), depots, instance.geographic, BLUE)
    lines = [_line(instance, visits, number, times) for number in range(len(visits))]
    return Sheet(instance.route or "Route", facts, lines, picture)


def _line(instance: Instance, visits: list[Visit], number: int, times: TimeStyle) -> Line:
    visit = visits[number]
    stop = visit.stop
    window = times.window(instance.opens[stop], instance.closes[stop])
    departure = None if number == len(visits) - 1 else visit.departure
    figures = times.figures(visit.arrival, visit.wait, departure, window)
    details = place_details(instance.own_columns, instance.roads, stop)
    faults = []
    if visit.late:
        faults.append(f"Late by {times.duration(visit.late)}")
    if number and instance.travel[visits[number - 1].stop, stop] >= LARGEST_TIME:
        faults.append("The leg to here is barred")
    if stop:
        return Line("stop", str(number), instance.names[stop], figures | {"done": "☐"}, details, faults)
    return Line(
        "depot", "", f"{'End' if number else 'Start'} at {instance.names[0]}", figures, details, faults
    )
