"""The text formats for pairs of pickup and delivery: Li and Lim's, and Sartori and Buriol's.

Both have a line for each place: number, two coordinates, load, window, service time, sender and receiver.
"""

import math
import re

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.formats.tokens import Tokens
from skerry.problems.files.scope import warn
from skerry.problems.routing.clock import LARGEST_TIME
from skerry.problems.vrp.instance import MOST_STOPS, Instance, VehicleType
from skerry.problems.vrp.rules import Rules

_WIDTH = 9
_LI_LIM = re.compile(
    r"\s*\d+[ \t]+[\d.]+[ \t]+[\d.]+[ \t\r]*\n\s*0([ \t]+-?[\d.]+){6}[ \t]+0[ \t]+0[ \t\r]*\n"
)
_NODES = re.compile(r"(?m)^NODES[ \t\r]*$")
_EDGES = re.compile(r"(?m)^EDGES[ \t\r]*$")
_KEY = re.compile(r"(?m)^([A-Z-]+)[ \t]*:[ \t]*(.*?)[ \t\r]*$")


def read_paired_file(text: str, source: str) -> Instance | None:
    """None for a text in neither format."""
    if _LI_LIM.match(text[:1000]):
        return _li_lim(text, source)
    nodes = _NODES.search(text, 0, 2**12)
    if nodes and (keys := dict(_KEY.findall(text, 0, nodes.start()))).get("TYPE") == "PDPTW":
        return _sartori_buriol(text, source, keys, nodes.end())
    return None


def _li_lim(text: str, source: str) -> Instance:
    tokens = Tokens(text, source)
    vehicles = tokens.integer("the number of vehicles", 1, MOST_STOPS)
    capacity = tokens.number("the capacity", 0, LARGEST_TIME)
    # Some of the published files have a speed of 0, and mean 1 too.
    if tokens.number("the speed") not in (0, 1):
        warn(f"{source}: the speed is not used, so a leg takes as long as it is: set it to 1")
    widths = tokens.words_per_line()[1:]
    require((widths == _WIDTH).all(), f"{source}: Li and Lim's format has {_WIDTH} numbers for each place")
    return _instance(source, _places(tokens, len(widths)), vehicles, capacity, None)


def _sartori_buriol(text: str, source: str, keys: dict[str, str], start: int) -> Instance:
    edges = _EDGES.search(text, start)
    if edges is None or not {"SIZE", "CAPACITY"} <= keys.keys():
        raise InputError(f"{source}: Sartori and Buriol's format needs SIZE, CAPACITY, NODES and EDGES")
    size = Tokens(keys["SIZE"], source).integer("SIZE", 1, MOST_STOPS)
    capacity = Tokens(keys["CAPACITY"], source).number("CAPACITY", 0, LARGEST_TIME)
    tokens = Tokens(text[start : edges.start()], source, text.count("\n", 0, start) + 1)
    places = _places(tokens, size)
    tokens.finish()
    require((np.abs(places[:, 1:3]) <= (90, 180)).all(), f"{source}: NODES needs latitudes and longitudes")
    legs = text[edges.end() :].rstrip().removesuffix("EOF")
    tokens = Tokens(legs, source, text.count("\n", 0, edges.end()) + 1)
    minutes = tokens.numbers(size * size, "EDGES", 0, LARGEST_TIME).reshape(size, size)
    tokens.finish()
    return _instance(source, places, max(size - 1, 1), capacity, minutes)


def _places(tokens: Tokens, count: int) -> np.ndarray:
    return tokens.numbers(count * _WIDTH, "a place", -LARGEST_TIME, LARGEST_TIME).reshape(count, _WIDTH)


def _instance(
    source: str, places: np.ndarray, vehicles: int, capacity: float, minutes: np.ndarray | None
) -> Instance:
    numbers, _, _, loads, opens, closes, service, senders, receivers = places.T.copy()
    size = len(places)
    require(np.array_equal(numbers, np.arange(size)), f"{source}: the places must be numbered 0, 1, 2, ...")
    return Instance(
        source=source,
        names=list(map(str, range(size))),
        depots=[0],
        fleet=[VehicleType("vehicle", vehicles, (capacity,), 0, 0)],
        demands=np.zeros((size, 1)),
        opens=opens,
        closes=closes,
        service=service,
        prizes=np.full(size, math.inf),
        points=places[:, 1:3].copy(),
        geographic=minutes is not None,
        distances=minutes,
        rules=paired_rules(source, numbers, [0], loads, senders, receivers),
    )


def paired_rules(
    source: str,
    numbers: np.ndarray,
    depots: list[int],
    loads: np.ndarray,
    senders: np.ndarray,
    receivers: np.ndarray,
) -> Rules:
    """Each stop names its partner by number, and has 0 in the other column. A receiver's load is negative."""
    rows = {number: row for row, number in enumerate(numbers.tolist()) if row not in depots}
    pairs = {}
    for number, row in rows.items():
        is_sender = senders[row] == 0
        own, others = (receivers, senders) if is_sender else (senders, receivers)
        partner = rows.get(own[row])
        require(
            partner is not None
            and others[row] == 0
            and others[partner] == number
            and loads[row] == -loads[partner]
            and (loads[row] >= 0 or not is_sender),
            f"{source}: place {number:g} needs one partner that names it too, and has the opposite load",
        )
        if is_sender:
            pairs[row] = rows[own[row]]
    pickups = np.zeros((len(numbers), 1))
    pickups[list(pairs), 0] = loads[list(pairs)]
    return Rules(pickups=pickups, receivers=pairs)
