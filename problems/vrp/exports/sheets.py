"""What each driver's sheet says."""

from collections.abc import Iterator, Sequence

from skerry.formats.colours import route_colour
from skerry.formats.svg import Element
from skerry.problems.routing.own_columns import own_cells
from skerry.problems.routing.sheets import (
    Line,
    Sheet,
    shown_amount,
    shown_duration,
    shown_moment,
    shown_window,
    time_figures,
)
from skerry.problems.routing.svg_maps import route_map
from skerry.problems.vrp.checking import Event
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.instance import Instance

_AT_THE_DEPOT = {"start": "Start at", "reload": "Reload at", "end": "End at"}


def every_sheet(solved: Solved) -> Iterator[Sheet]:
    """The stops without a vehicle have the last."""
    for number, vehicle in enumerate(solved.checked.trips):
        yield Sheet(
            title=solved.instance.vehicle_name(vehicle),
            facts=_own_cells(solved.instance, vehicle) | route_facts(solved, vehicle),
            lines=list(_lines(solved, vehicle)),
            map=_map(solved, vehicle, route_colour(number)),
            faults=faults_of(solved, vehicle),
        )
    if len(solved.checked.left_out):
        yield Sheet("Stops without a vehicle", {}, list(_unserved(solved)))


def _own_cells(instance: Instance, vehicle: int) -> dict[str, str]:
    """A row of vehicles that any depot may use has become a type for each, such as "Van at North"."""
    name = instance.type_of(vehicle).name
    cells = instance.vehicles_own_cells
    depot = instance.names[instance.type_of(vehicle).start]
    return cells.get(name) or cells.get(name.removesuffix(f" at {depot}"), {})


def faults_of(solved: Solved, vehicle: int) -> list[str]:
    instance = solved.instance
    violations = solved.checked.trips[vehicle].violations
    return [f"{instance.vehicle_name(vehicle)} {violation.words(instance)}." for violation in violations]


def route_facts(solved: Solved, vehicle: int) -> dict[str, str]:
    """A fact that does not apply is empty."""
    instance = solved.instance
    trip = solved.checked.trips[vehicle]
    kinds = [event.kind for event in trip.events]
    facts = {"stops": f"{len(trip.stops):,}"}
    facts[_with_unit(instance, "distance", "distance")] = _shown_distance(instance, trip.distance)
    if instance.has_times:
        facts["starts"] = shown_moment(trip.events[0].arrival, instance.clock)
        facts["ends"] = shown_moment(trip.events[-1].departure, instance.clock)
        facts["duration"] = shown_duration(trip.duration, instance.clock)
        facts["driving"] = shown_duration(sum(event.travel for event in trip.events), instance.clock)
        waiting = sum(event.wait for event in trip.events)
        facts["waiting"] = shown_duration(waiting, instance.clock) if waiting else ""
    facts["breaks"] = str(kinds.count("break") or "")
    facts["reloads"] = str(kinds.count("reload") or "")
    capacities = instance.type_of(vehicle).capacity
    for load, peak, capacity in zip(instance.load_names, trip.loads.max(axis=0), capacities, strict=True):
        limit = f" of {shown_amount(capacity)}" if capacity < float("inf") else ""
        facts[_with_unit(instance, f"most {load}", load)] = shown_amount(peak) + limit if peak else ""
    return facts


def _with_unit(instance: Instance, header: str, measure: str) -> str:
    unit = instance.units.get(measure)
    return f"{header} ({unit})" if unit and unit not in header.split() else header


def _shown_distance(instance: Instance, distance: float) -> str:
    return f"{distance:,.1f}" if instance.units.get("distance") in ("km", "mi") else shown_amount(distance)


def _lines(solved: Solved, vehicle: int) -> Iterator[Line]:
    instance = solved.instance
    events = solved.checked.trips[vehicle].events
    carries = any(any(event.loads) for event in events)
    for place, (number, event) in enumerate(solved.numbered_events(vehicle)):
        is_stop = event.kind == "stop"
        figures = {}
        if instance.has_times:
            window = ""
            if event.kind in ("stop", "break"):
                window = shown_window(event.opens, event.closes, instance.clock)
            figures = time_figures(event.arrival, event.wait, event.departure, window, instance.clock)
        distance = _shown_distance(instance, event.distance) if number else ""
        figures[instance.units.get("distance", "distance")] = distance
        figures |= _exchange(solved, event.stop) if is_stop else {"deliver": "", "collect": ""}
        figures["on board"] = _amounts(instance, event.loads) if carries else ""
        figures["done"] = "☐" if is_stop else ""
        late = [f"Late by {shown_duration(event.late, instance.clock)}"] if event.late else []
        if number is None:
            yield Line("break", "", _break_words(instance, event, events[place + 1 :]), figures, faults=late)
        elif is_stop:
            yield Line(
                "stop", str(number), instance.names[event.stop], figures, _details(instance, event.stop), late
            )
        else:
            what = f"{_AT_THE_DEPOT[event.kind]} {instance.names[event.stop]}"
            shown = str(number) if event.kind == "reload" else ""
            yield Line(event.kind, shown, what, figures, own_cells(instance.own_columns, event.stop), late)


def _exchange(solved: Solved, stop: int) -> dict[str, str]:
    amounts = {"deliver": solved.delivered(stop), "collect": solved.collected(stop)}
    return {name: _amounts(solved.instance, each) if any(each) else "" for name, each in amounts.items()}


def _amounts(instance: Instance, amounts: Sequence[float]) -> str:
    """Several kinds of load go by their units or names, each on its own line."""
    lines = []
    for load, amount in zip(instance.load_names, amounts, strict=True):
        unit = instance.units.get(load) or load.removeprefix("load").strip(" _")
        lines.append(f"{shown_amount(round(amount, 9) + 0.0)} {unit}".strip())
    return "\n".join(lines)


def _details(instance: Instance, stop: int) -> dict[str, str]:
    details = own_cells(instance.own_columns, stop)
    if stop in instance.rules.receivers:
        details["collect for"] = instance.names[instance.rules.receivers[stop]]
    if stop in instance.senders:
        details["goods from"] = instance.names[instance.senders[stop]]
    if skills := instance.rules.skills.get(stop):
        details["needs"] = ", ".join(sorted(skills))
    return details


def _break_words(instance: Instance, event: Event, later: list[Event]) -> str:
    is_on_arrival = bool(later) and later[0].stop == event.stop and not later[0].travel
    if event.travel and not is_on_arrival:
        return "Break on the road"
    return f"Break at {instance.names[event.stop]}"


def _unserved(solved: Solved) -> Iterator[Line]:
    instance = solved.instance
    for stop, fate, reason in solved.left_out():
        windows = [shown_window(*window, instance.clock) for window in instance.windows(stop)]
        figures = {"window": "\n".join(windows), **_exchange(solved, stop)}
        words = f"{fate.capitalize()}: {reason}" if reason else fate.capitalize()
        yield Line("stop", "", instance.names[stop], figures, _details(instance, stop), [words])


def _map(solved: Solved, vehicle: int, colour: str) -> Element | None:
    instance = solved.instance
    if instance.points is None:
        return None
    visits = solved.checked.trips[vehicle].visits
    depots = {
        number: instance.names[visit.stop] for number, visit in enumerate(visits) if visit.kind != "stop"
    }
    places = instance.points[solved.path(vehicle)]
    return route_map(places, solved.lines[vehicle], depots, instance.geographic, colour)
