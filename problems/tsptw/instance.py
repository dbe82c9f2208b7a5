"""One route's stops."""

from dataclasses import dataclass, field

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.remarks import Remarks
from skerry.problems.roads.network import Roads, course
from skerry.problems.routing.clock import LARGEST_TIME, show_time
from skerry.problems.routing.own_columns import OwnColumns
from skerry.problems.routing.timetables import Visit

MOST_STOPS = 3000


@dataclass(frozen=True)
class Instance:
    """Stop 0 is the depot. A window bounds the start of service; an open one is 0 to infinity."""

    source: str
    names: list[str]
    travel: np.ndarray
    """From row to column. A barred leg holds `LARGEST_TIME`."""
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
    remarks: Remarks = field(default_factory=Remarks)
    roads: Roads | None = None
    own_columns: OwnColumns = field(default_factory=dict)
    route: str | None = None
    """Its name, where the table has many."""
    time_unit: str | None = None
    """Its name, where the input gives one."""

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def legs(self) -> np.ndarray:
        """From the start of one service to the arrival at the next stop."""
        return self.travel + self.service[:, None]

    @property
    def barred(self) -> np.ndarray:
        return self.travel >= LARGEST_TIME

    def on_the_map(self, visits: list[Visit]) -> tuple[np.ndarray, np.ndarray]:
        """The places of a route, and the line that joins them."""
        assert self.points is not None
        path = [visit.stop for visit in visits]
        return self.points[path], course(self.roads, self.points, [path])[0]

    def show(self, time: float) -> str:
        return show_time(time, self.clock)


def require_size(source: str, size: int) -> None:
    require(size >= 2, f"{source}: a route needs a depot and at least one stop")
    require(
        size <= MOST_STOPS,
        f"{source}: {size:,} stops are more than the {MOST_STOPS:,} that a route may have: "
        "split them with a route column",
    )
