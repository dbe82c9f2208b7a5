"""What the driver's sheet says."""

from skerry.formats.colours import BLUE
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.routing.own_columns import own_cells
from skerry.problems.routing.sheets import (
    Line,
    Sheet,
    shown_duration,
    shown_moment,
    shown_window,
    time_figures,
)
from skerry.problems.routing.svg_maps import route_map
from skerry.problems.routing.timetables import Visit
from skerry.problems.tsptw.instance import Instance


def route_sheet(instance: Instance, visits: list[Visit]) -> Sheet:
    clock = instance.clock
    facts = {
        "stops": f"{instance.size - 1:,}",
        "starts": shown_moment(visits[0].arrival, clock),
        "ends": shown_moment(visits[-1].arrival, clock),
        "driving": shown_duration(sum(visit.travel for visit in visits), clock),
        "waiting": shown_duration(sum(visit.wait for visit in visits), clock),
    }
    picture = None
    if instance.points is not None:
        depots = dict.fromkeys((0, len(visits) - 1), instance.names[0])
        picture = route_map(*instance.on_the_map(visits), depots, instance.geographic, BLUE)
    lines = [_line(instance, visits, number) for number in range(len(visits))]
    return Sheet(instance.route or "Route", facts, lines, picture)


def _line(instance: Instance, visits: list[Visit], number: int) -> Line:
    visit = visits[number]
    stop = visit.stop
    clock = instance.clock
    window = shown_window(instance.opens[stop], instance.closes[stop], clock)
    figures = time_figures(visit.arrival, visit.wait, visit.departure, window, clock)
    details = own_cells(instance.own_columns, stop)
    faults = []
    if visit.late:
        faults.append(f"Late by {shown_duration(visit.late, clock)}")
    if number and instance.travel[visits[number - 1].stop, stop] >= LARGEST_TIME:
        faults.append("The leg to here is barred")
    if stop:
        return Line("stop", str(number), instance.names[stop], figures | {"done": "☐"}, details, faults)
    return Line(
        "depot", "", f"{'End' if number else 'Start'} at {instance.names[0]}", figures, details, faults
    )
