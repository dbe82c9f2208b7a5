"""What each driver's sheet says."""

from collections.abc import Iterator, Sequence

from skerry.formats.colours import route_colour
from skerry.formats.svg import Element
from skerry.problems.routing.figures import shown_amount
from skerry.problems.routing.own_columns import Details, own_cells
from skerry.problems.routing.sheets import Line, Sheet, place_details
from skerry.problems.routing.svg_maps import route_map
from skerry.problems.vrp.checking import Event
from skerry.problems.vrp.exports.solved import Solved
from skerry.problems.vrp.instance import Instance

_AT_THE_DEPOT = {"start": "Start at", "reload": "Reload at", "end": "End at"}


def every_sheet(solved: Solved) -> Iterator[Sheet]:
    """The stops without a vehicle have the last."""
    instance = solved.instance
    for number, vehicle in enumerate(solved.checked.trips):
        own_facts = own_cells(instance.fleets_own_columns, instance.type_number(vehicle))
        yield Sheet(
            title=instance.vehicle_name(vehicle),
            facts=[("route", str(number + 1)), *own_facts, *route_facts(solved, vehicle).items()],
            lines=list(_lines(solved, vehicle)),
            map=_map(solved, vehicle, route_colour(number)),
            faults=faults_of(solved, vehicle),
        )
    if len(solved.checked.left_out):
        yield Sheet("Stops without a vehicle", [], list(_unserved(solved)))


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
        times = solved.times
        facts["starts"] = times.moment(trip.events[0].arrival)
        facts["ends"] = times.moment(trip.events[-1].departure)
        facts["duration"] = times.duration(trip.duration)
        facts["driving"] = times.duration(sum(event.travel for event in trip.events))
        facts["waiting"] = times.wait(sum(event.wait for event in trip.events))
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
    driven = instance.rules.driven.get(vehicle)
    for place, (number, event) in enumerate(solved.numbered_events(vehicle)):
        is_stop = event.kind == "stop"
        figures = _time_figures(solved, event) if instance.has_times else {}
        distance = _shown_distance(instance, event.distance) if number else ""
        figures[instance.units.get("distance", "distance")] = distance
        figures |= _exchange(solved, event.stop) if is_stop else {"deliver": "", "collect": ""}
        figures["on board"] = _amounts(instance, event.loads) if carries else ""
        late = [f"Late by {solved.times.duration(event.late)}"] if event.late else []
        if number is None:
            yield Line("break", "", _break_words(instance, event, events[place + 1 :]), figures, [], late)
            continue
        what = instance.names[event.stop]
        if is_stop:
            figures["done"] = "☑" if driven and event.stop in driven.stops else "☐"
        else:
            what = f"{_AT_THE_DEPOT[event.kind]} {what}"
        shown = str(number) if event.kind in ("stop", "reload") else ""
        yield Line(event.kind, shown, what, figures, _details(instance, event.stop), late)


def _time_figures(solved: Solved, event: Event) -> dict[str, str]:
    window = ""
    if event.kind == "stop":
        window = _windows(solved, event.stop)
    elif event.kind == "break":
        window = solved.times.window(event.opens, event.closes)
    departure = None if event.kind == "end" else event.departure
    return solved.times.figures(event.arrival, event.wait, departure, window)


def _windows(solved: Solved, stop: int) -> str:
    """All of them, since a driver who misses one needs the next."""
    return "\n".join(solved.times.window(*window) for window in solved.instance.windows(stop))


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


def _details(instance: Instance, stop: int) -> Details:
    details = place_details(instance.own_columns, instance.roads, stop)
    if stop in instance.rules.receivers:
        details.append(("collect for", instance.names[instance.rules.receivers[stop]]))
    if stop in instance.senders:
        details.append(("goods from", instance.names[instance.senders[stop]]))
    if skills := instance.rules.skills.get(stop):
        details.append(("needs", ", ".join(sorted(skills))))
    return details


def _break_words(instance: Instance, event: Event, later: list[Event]) -> str:
    is_on_arrival = bool(later) and later[0].stop == event.stop and not later[0].travel
    if event.travel and not is_on_arrival:
        return "Break on the road"
    return f"Break at {instance.names[event.stop]}"


def _unserved(solved: Solved) -> Iterator[Line]:
    instance = solved.instance
    for stop, fate, reason in solved.left_out():
        figures = {"window": _windows(solved, stop), **_exchange(solved, stop)}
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
