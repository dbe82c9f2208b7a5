"""One route's stops, and the timetable of an order."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from skerry.islands.errors import require

MOST_STOPS = 3000
LARGEST_TIME = 1e15


@dataclass(frozen=True)
class Instance:
    """Stop 0 is the depot. A window bounds the start of service; an open one is 0 to infinity."""

    source: str
    names: list[str]
    travel: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    service: np.ndarray
    rows: np.ndarray
    """Each stop's 0-based place in the file."""
    points: np.ndarray | None = None
    """x and y, or latitude and longitude."""
    geographic: bool = False
    clock: bool = False
    """Times are minutes since midnight."""
    notes: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def legs(self) -> np.ndarray:
        """From the start of one service to the arrival at the next stop."""
        return self.travel + self.service[:, None]

    def show(self, time: float) -> str:
        if not self.clock or time >= LARGEST_TIME:
            return f"{time:.10g}"
        minutes, seconds = divmod(round(time * 60), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")


class Visit(NamedTuple):
    stop: int
    travel: float
    arrival: float
    wait: float
    departure: float
    late: float


def grace(closes: np.ndarray) -> np.ndarray:
    """Rounding noise that does not count as lateness: 0.1 + 0.2 is in time for 0.3."""
    return np.where(closes < LARGEST_TIME, 1e-9 + 1e-12 * np.abs(closes), 0.0)


def timetable(instance: Instance, order: list[int]) -> list[Visit]:
    """From the depot and back to it. Lateness carries on to the stops that follow."""
    if order[0] != 0 or sorted(order) != list(range(instance.size)):
        raise ValueError("the route must start at the depot and visit each stop once")
    opens, closes, service = instance.opens.tolist(), instance.closes.tolist(), instance.service.tolist()
    allowed = grace(instance.closes)
    start = opens[0]
    if instance.clock and start == 0 and len(order) > 1:
        # Nobody leaves at midnight in order to wait at the first stop.
        start = max(0.0, opens[order[1]] - float(instance.travel[0, order[1]]) - service[0])
    visits = [Visit(0, 0.0, start, 0.0, start + service[0], 0.0)]
    for stop in [*order[1:], 0]:
        travel = float(instance.travel[visits[-1].stop, stop])
        arrival = visits[-1].departure + travel
        begin = max(arrival, opens[stop])
        late = arrival - closes[stop] if arrival - closes[stop] > allowed[stop] else 0.0
        visits.append(
            Visit(stop, travel, arrival, begin - arrival, begin + service[stop] * (stop != 0), late)
        )
    return visits


def require_size(source: str, size: int) -> None:
    require(size >= 2, f"{source}: a route needs a depot and at least one stop")
    require(
        size <= MOST_STOPS,
        f"{source}: {size:,} stops are more than the {MOST_STOPS:,} that a route may have: "
        "split them with a route column",
    )
