"""The columns of a fleet's tables."""

from skerry.problems.files.binding.columns import NO, YES, Caution, Column, Kind, Schema, phrases
from skerry.problems.files.cells.units import Dimension
from skerry.problems.files.tables.headers import NAME
from skerry.problems.routing.columns import CHOICES, NO_RULES, ORDER, PICKUPS, STOP_COLUMNS, TIMES, WINDOWS

CAPACITIES = "capacities"
FLEET_SIZE = "numbers of vehicles"
SHIFTS = "shifts"
DURATIONS = "longest durations"
SKILLS = "skills"
BREAKS = "breaks"
PICKUP_RULE = "pickups"
PAIRS = "pairs of pickup and delivery"
RELEASES = "release times"
RELOADS = "reloads"
DISTANCES = "longest distances"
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
    "any vehicle may serve any stop, unless both tables have skills or a column vehicle names one",
    phrases("skill, skills, vehicle, vehicles, truck, route, driver, required, requires, depot, temperature"),
    phrases("frozen, chilled, refrigerated, hazardous, hazmat"),
)
_LOADS = Caution(
    "a load counts only if a capacity limits it, in problem.capacity or with the vehicles, "
    "and problem.columns.demand chooses among several",
    (*_DEMAND.words, *MEASURES),
)
_PICKUPS = Caution(
    "a pickup counts only as an amount in a column pickup, which a capacity limits",
    PICKUPS.headers,
    PICKUPS.cells,
)
_STOP_RULES = (
    Column(
        "pickup",
        Kind.LOAD,
        "What is [collected](vrp-rules.md#pickups) there, with a column for each kind of load.",
        ("pickup weight",),
        blank="0",
        rule=PICKUP_RULE,
        words=phrases("pickup, pickups, backhaul"),
    ),
    Column(
        "deliver_to",
        Kind.KEY,
        "The stop that gets this stop's pickup, later on the same route.",
        blank="the depot",
        rule=PAIRS,
    ),
    Column(
        "skills",
        Kind.TEXT,
        "What its vehicle needs, as words with commas or semicolons between them.",
        phrases("skill, required skills, skills required"),
        rule=SKILLS,
    ),
    Column(
        "vehicle",
        Kind.KEY,
        "The vehicle, or the type, that must serve it.",
        phrases("vehicle type, assigned vehicle"),
        blank="any",
        rule="stops locked to vehicles",
    ),
    Column(
        "release",
        Kind.MOMENT,
        "When its goods are ready for loading at the depot.",
        ("release time",),
        blank="at once",
        rule=RELEASES,
    ),
    Column("window_2", Kind.MOMENT, "A second window. `window` may also list several.", rule=WINDOWS),
    Column("opens_2", Kind.MOMENT, "The start of a second window.", ("tw2 start",), rule=WINDOWS),
    Column("closes_2", Kind.MOMENT, "Its end.", ("tw2 end",), rule=WINDOWS),
    Column(
        "depot_capacity",
        Kind.LOAD,
        "In a depot's row, the most that all its routes deliver, with a column for each kind of load.",
        ("depot capacity weight",),
        blank="no limit",
        rule="capacities of depots",
        words=("depot capacity",),
    ),
    Column(
        "driven",
        Kind.STATE,
        "`yes` fixes the stop's route in `problem.initial` [up to this stop](vrp-rules.md#replanning).",
        ("already driven",),
        blank="no",
        rule="the parts already driven",
        states={"yes": (*YES, "done", "driven"), "no": NO},
    ),
)
_VEHICLE_RULES = (
    Column(
        "hourly_cost",
        Kind.MONEY,
        "Paid from leaving to returning, with waiting, service and breaks.",
        phrases("cost per hour, hourly rate, hourly wage, wage per hour, driver cost per hour"),
        blank="0",
        per=Dimension.TIME,
    ),
    Column("skills", Kind.TEXT, "What it offers to the stops that need skills.", ("skill",), rule=SKILLS),
    Column(
        "break_duration",
        Kind.DURATION,
        "How long a [break](vrp-rules.md#breaks) takes.",
        ("break length",),
        blank="no breaks",
        rule=BREAKS,
    ),
    Column("break_window", Kind.MOMENT, "When a break must start, such as `11:30-13:30`.", rule=BREAKS),
    Column("break_after", Kind.DURATION, "The most work without a break, such as `4.5 h`.", rule=BREAKS),
    Column(
        "reloads",
        Kind.COUNT,
        "How often it may load again at its depot: a number, or `any`.",
        ("max reloads",),
        blank="0",
        rule=RELOADS,
    ),
    Column(
        "reload_time",
        Kind.DURATION,
        "How long a reload takes.",
        ("reload duration",),
        blank="the depot's service time",
    ),
    Column(
        "max_distance",
        Kind.LENGTH,
        "The longest route.",
        phrases("maximum distance, max route distance, max total distance, distance limit"),
        blank="no limit",
        rule=DISTANCES,
    ),
    Column(
        "max_stops",
        Kind.COUNT,
        "The most stops on a route.",
        ("maximum stops",),
        blank="no limit",
        rule="numbers of stops",
    ),
)
LATER_ROLES = tuple(column.role for column in (*_STOP_RULES, *_VEHICLE_RULES))
"""Releases 0.1 and 0.2 did not read these."""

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
        *_STOP_RULES,
    ),
    cautions=(_PICKUPS, _LOADS, TIMES, _ANY_VEHICLE, CHOICES, ORDER),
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
        *_VEHICLE_RULES,
    ),
    key="problem.vehicle_columns",
    cautions=(
        Caution(
            "a route is limited only by the columns max distance and max stops",
            phrases("range, distance, stops, autonomy"),
        ),
        Caution(
            "every vehicle may be used, so remove those that cannot",
            phrases("status, state, active, available, availability"),
            phrases("maintenance, out of service, unavailable, inactive, repair"),
        ),
        Caution(
            "any vehicle may serve any stop, unless both tables have skills",
            phrases("skill, skills, zone, territory, equipment"),
        ),
        Caution("all vehicles have one speed", phrases("speed, profile")),
        Caution(
            "a break needs the column break duration, with break window or break after", ("break", "breaks")
        ),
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
        Column("event", Kind.TEXT, ""),
        Column("departure", Kind.TEXT, ""),
        Column("name", Kind.TEXT, "", tuple(NAME["name"])),
    ),
)
