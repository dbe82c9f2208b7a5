"""The columns of a fleet's tables."""

from skerry.problems.files.binding.columns import NO, YES, Caution, Column, Kind, Schema, phrases
from skerry.problems.files.cells.units import Dimension
from skerry.problems.files.tables.headers import NAME
from skerry.problems.routing.columns import CHOICES, NO_RULES, ORDER, PICKUPS, STOP_COLUMNS, TIMES

CAPACITIES = "capacities"
FLEET_SIZE = "numbers of vehicles"
SHIFTS = "shifts"
DURATIONS = "longest durations"
MEASURES = phrases(
    "weight, volume, pallets, quantity, qty, amount, units, boxes, crates, parcels, packages, cases, litres,"
    "liters, kg, passengers, seats, size, gewicht, menge"
)
"""Headers that name a kind of load, in either table."""

_DEMAND = Column(
    "demand",
    Kind.LOAD,
    "What the stop receives. Each [kind of load](vrp.md#loads) has a column of its own.",
    MEASURES,
    blank="0",
    rule=CAPACITIES,
    words=phrases("demand, demands, load, bedarf, demande, demanda"),
)
_ANY_VEHICLE = Caution(
    "any vehicle may serve any stop",
    phrases("skill, skills, vehicle, vehicles, truck, route, driver, required, requires, depot, temperature"),
    phrases("frozen, chilled, refrigerated, hazardous, hazmat"),
)
_LOADS = Caution(
    "a load counts only if a capacity limits it, in problem.capacity or with the vehicles, "
    "and problem.columns.demand chooses among several",
    (*_DEMAND.words, *MEASURES),
)

STOPS = Schema(
    "Stops of a fleet",
    (
        *STOP_COLUMNS,
        _DEMAND,
        Column(
            "prize",
            Kind.MONEY,
            "The cost of skipping the stop, which makes it optional.",
            phrases("penalty, profit, reward, drop penalty, skip cost"),
            blank="it must be served",
            broad=("profit", "reward", "penalty"),
            effect="the cost of skipping a stop, which makes stops optional",
        ),
        Column(
            "required",
            Kind.STATE,
            "Whether the stop must be served, whatever its prize.",
            phrases("mandatory, must visit, must be visited, must serve, is required, is mandatory"),
            blank="as its prize says",
            states={
                "yes": (*YES, *phrases("must be visited, required, mandatory, must, starting location")),
                "no": (*NO, *phrases("may be visited, optional")),
            },
        ),
    ),
    cautions=(PICKUPS, _LOADS, TIMES, _ANY_VEHICLE, CHOICES, ORDER),
    descriptive=NO_RULES,
)

VEHICLES = Schema(
    "Vehicles",
    (
        Column(
            "name",
            Kind.TEXT,
            "The name of the vehicle, or of its type.",
            phrases("vehicle, type, vehicle type, vehicle name, vehicle id, id, driver, label"),
        ),
        Column(
            "count",
            Kind.COUNT,
            "How many there are. Without this column, each row is one vehicle.",
            phrases("number, available, num available, vehicles, number of vehicles, quantity, qty"),
            blank="as many as are needed",
            rule=FLEET_SIZE,
            broad=("number", "amount"),
            effect="the number of vehicles of each type",
        ),
        Column(
            "capacity",
            Kind.LOAD,
            "The most that it carries, with a column for each [kind of load](vrp.md#loads).",
            ("max weight", "max volume", "max load"),
            blank="no limit",
            rule=CAPACITIES,
            words=phrases("capacity, capacities, cap, payload, kapazitat, capacite, capacidad"),
        ),
        Column(
            "depot",
            Kind.KEY,
            "The stop at which its routes start, by its name or [another label](files.md#joining-tables).",
            phrases("start depot, home, base, start location, home depot, warehouse, start node"),
            blank="the only depot",
        ),
        Column(
            "end_depot",
            Kind.KEY,
            "The stop at which they end, or `none`.",
            phrases("end location, finish depot, return depot, end node"),
            blank="where it started",
        ),
        Column(
            "returns",
            Kind.STATE,
            "`no` ends a route at its last stop.",
            phrases("return, return to depot, round trip"),
            blank="yes",
            states={"yes": YES, "no": NO},
        ),
        Column(
            "opens",
            Kind.MOMENT,
            "When it may leave.",
            phrases("shift start, start time, earliest, from, available from, tw start, tw early, start"),
            blank="the depot's hours",
            rule=SHIFTS,
            broad=("from", "start"),
            effect="the start of a shift, and not as a depot",
        ),
        Column(
            "closes",
            Kind.MOMENT,
            "When it must be back.",
            phrases("shift end, end time, latest, to, until, available until, tw end, tw late, end"),
            blank="the depot's hours",
            rule=SHIFTS,
            broad=("to", "end"),
            effect="the end of a shift, and not as a depot",
        ),
        Column(
            "window",
            Kind.MOMENT,
            "Both in one cell, such as `7:30-17:00`.",
            phrases("shift, hours, working hours, time window"),
            blank="the depot's hours",
            rule=SHIFTS,
        ),
        Column(
            "max_duration",
            Kind.DURATION,
            "The longest route, with its waiting, such as `8 h`. A vehicle may leave late to wait less.",
            phrases(
                "maximum duration, longest duration, max route duration, max time, max shift, duration,"
                "max hours, shift duration"
            ),
            blank="no limit",
            rule=DURATIONS,
            broad=("duration",),
        ),
        Column(
            "fixed_cost",
            Kind.MONEY,
            "Paid if the vehicle is used.",
            phrases("fixed, cost per day, cost per use, day rate, startup cost"),
            blank="0",
        ),
        Column(
            "distance_cost",
            Kind.MONEY,
            "Paid for each unit of distance. A header may name any length, as `cost per mile` does.",
            phrases(
                "cost per distance, cost per km, unit distance cost, per km, cost km, km cost, variable cost"
            ),
            blank="1",
            per=Dimension.LENGTH,
        ),
        Column(
            "status",
            Kind.STATE,
            "Whether it can be used.",
            phrases(
                "state, vehicle status, availability, active, is active, enabled, in service, is available"
            ),
            blank="yes",
            states={
                "yes": (*phrases("available, active, ready, idle, ok, operational, in service"), *YES),
                "no": (
                    *phrases("maintenance, out of service, unavailable, not available, inactive, disabled"),
                    *phrases("in maintenance, under maintenance, repair, in repair, broken, retired, sold"),
                    *NO,
                ),
            },
            broad=("status", "state"),
        ),
    ),
    key="problem.vehicle_columns",
    cautions=(
        Caution(
            "no limit on a route's distance or stops is kept", phrases("range, distance, stops, autonomy")
        ),
        Caution(
            "every vehicle may be used, so remove those that cannot",
            phrases("status, state, active, available, availability"),
            phrases("maintenance, out of service, unavailable, inactive, repair"),
        ),
        Caution("any vehicle may serve any stop", phrases("skill, skills, zone, territory, equipment")),
        Caution("all vehicles have one speed, and take no breaks", phrases("speed, profile, break, breaks")),
        Caution("name the depots with problem.vehicle_columns.depot", phrases("depot, start, end, lat, x")),
    ),
    descriptive=phrases("make, model, plate, registration, licence, license, vin, driver, fuel, odometer"),
)

PLAN = Schema(
    "",
    (
        Column("vehicle", Kind.KEY, "", ("route", "driver")),
        Column("vehicle_number", Kind.COUNT, ""),
        Column("row", Kind.COUNT, ""),
        Column("name", Kind.TEXT, "", tuple(NAME["name"])),
    ),
)
