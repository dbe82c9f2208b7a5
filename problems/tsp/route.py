"""The shape that a route must have: closed or open, its ends, and its fixed edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.cells.names import row_number
from skerry.problems.tsp.blocks import in_blocks
from skerry.problems.tsp.instance import Instance


@dataclass(frozen=True)
class Route:
    instance: Instance
    closed: bool = True
    start: int | None = None
    end: int | None = None

    def __post_init__(self) -> None:
        require(
            not self.closed or self.end is None, "problem.end needs an open path: add problem.closed=false"
        )
        require(
            self.start is None or self.start != self.end or self.instance.size == 1,
            "problem.start and problem.end are the same city: use problem.closed=true with problem.start",
        )
        self._check_fixed_edges()

    @cached_property
    def directed(self) -> bool:
        matrix = self.instance.matrix
        return matrix is not None and not np.array_equal(matrix, matrix.T)

    @cached_property
    def fixed_edges(self) -> np.ndarray:
        """An open path is a ring through one more city, numbered last, to which its ends are fixed."""
        edges = self.instance.fixed_edges.tolist()
        if not self.closed and self.start is not None:
            edges.append([self.instance.size, self.start])
        if not self.closed and self.end is not None:
            edges.append([self.end, self.instance.size])
        pairs = np.array(edges, np.int64).reshape(-1, 2)
        return np.unique(pairs if self.directed else np.sort(pairs, axis=1), axis=0)

    def _check_fixed_edges(self) -> None:
        edges = self.fixed_edges
        cities = self.instance.size + (not self.closed)
        for ends in edges.T if self.directed else [edges.ravel()]:
            crowded = np.flatnonzero(np.bincount(ends) > (1 if self.directed else 2))
            if len(crowded):
                raise InputError(
                    f"city {crowded[0] + 1} has more fixed edges than a route can use: remove one"
                )
        far_end: dict[int, int] = {}
        for joined, (a, b) in enumerate(edges.tolist(), 1):
            end_a = far_end.get(a, a)
            end_b = far_end.get(b, b)
            require(
                end_a != b or joined == cities,
                f"the fixed edges close a loop at city {min(a, b) + 1} that leaves cities out: remove one",
            )
            far_end[end_a] = end_b
            far_end[end_b] = end_a

    def visits(self, order: np.ndarray) -> np.ndarray:
        """Each leg goes from one to the next."""
        if self.closed and len(order) > 1:
            return np.append(order, order[0])
        return order

    def check(self, order: np.ndarray) -> None:
        """A failure here is a fault in the search, not in the input."""
        size = self.instance.size
        is_visited = np.zeros(size, np.bool_)
        if len(order) == size and order.min() >= 0 and order.max() < size:
            in_blocks(lambda block: is_visited.put(order[block], True), size)
        if not is_visited.all():
            raise RuntimeError("the route does not visit every city once")
        ring = order if self.closed else np.append(order, size)
        following = np.empty_like(ring)
        if len(self.fixed_edges):
            following[ring] = np.roll(ring, -1)
        sources, targets = self.fixed_edges.T
        kept = (following[sources] == targets) | ((following[targets] == sources) & (not self.directed))
        if not kept.all() or self.start not in (None, order[0]) or self.end not in (None, order[-1]):
            raise RuntimeError("the route misses a fixed edge or a fixed end")


def find_city(instance: Instance, key: str, city: str | int | None) -> int | None:
    """Text is a name and a number is a 0-based row, but a number that is somebody else's name is refused."""
    if city is None:
        return None
    names = instance.labels() if isinstance(city, str) else instance.names or ()
    named = [row for row, name in enumerate(names) if name == str(city)]
    if not named and (number := row_number(city)) is not None:
        city = number
    if isinstance(city, int) and 0 <= city < instance.size:
        require(
            named in ([], [city]),
            f"{key}={city} could be row {city} or the city named {city}: "
            f"for the name write \"{key}='{city}'\", "
            f"and for the row write \"{key}='{(instance.names or [''] * instance.size)[city]}'\"",
        )
        return city
    require(len(named) < 2, f"{key}={city} names {len(named)} cities: give a 0-based row instead")
    require(named, f"{key}={city} is neither a city's name nor a row from 0 to {instance.size - 1}")
    return named[0]
