"""What a recorded run did, in the driver's order."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

DRIVER = "driver"
MERGER = "merge"


@dataclass
class Work:
    """The driver reads, cuts, writes or keeps its books."""

    seconds: float


@dataclass
class Threads:
    """The driver shares a pass among its threads."""

    tasks: list[float]
    """The CPU time of each."""


@dataclass
class Step:
    """One of start, await, reserve, checkpoint due, checkpoint forced, checkpoint done and end."""

    name: str


@dataclass
class NewActor:
    actor: str


@dataclass
class Call:
    number: int
    actor: str
    method: str
    inputs: list[tuple[str, int]] = field(default_factory=list)
    """The sender and the bytes of each."""
    seconds: float = 0.0
    """Of CPU time."""
    result_bytes: int = 0
    passes: list[list[float]] = field(default_factory=list)
    """The CPU time of each task of each pass that it shared among threads. `seconds` includes them."""
    common: list[tuple[int, int]] = field(default_factory=list)
    """The number and the bytes of each object that the driver has stored for several calls."""


@dataclass
class Wait:
    calls: list[int]


@dataclass
class Fetch:
    """The driver takes an object that an actor has stored."""

    owner: str
    size: int


Event = Work | Threads | Step | NewActor | Call | Wait | Fetch
_KINDS = {kind.__name__: kind for kind in Event.__args__}


def write_trace(file: Path, events: list[Event]) -> None:
    lines = (json.dumps([type(event).__name__, asdict(event)]) + "\n" for event in events)
    file.write_text("".join(lines), encoding="utf-8")


def read_trace(file: Path) -> list[Event]:
    rows = map(json.loads, file.read_text(encoding="utf-8").splitlines())
    return [_KINDS[kind](**fields) for kind, fields in rows]
