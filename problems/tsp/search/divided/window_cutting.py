"""Cuts a whole tour into windows."""

from collections.abc import Iterator

import numpy as np

from skerry.islands.contracts.island import Score
from skerry.islands.contracts.regions import Cut
from skerry.islands.support.spreading import side_by_side
from skerry.problems.tsp.blocks import in_blocks, rows_of
from skerry.problems.tsp.search.divided.contraction import Contraction, contracted_at, gathered
from skerry.problems.tsp.search.divided.cutting import Cells, cut
from skerry.problems.tsp.search.divided.lengths import whole_length
from skerry.problems.tsp.search.divided.part import Effort, Part
from skerry.problems.tsp.search.divided.seams import SEAM_DEPTH, seam_rows
from skerry.problems.tsp.search.divided.windows import Window
from skerry.problems.tsp.search.graph import Graph, tour_length

# In city spacings.
_LONG_EDGE = 6.0
_ROOM_ROUND_AN_EDGE = 6.0
_MOST_LONG_EDGES = 64


def _crossings(home: np.ndarray) -> np.ndarray:
    """The rows whose next one is in another window."""
    return np.flatnonzero(np.append(home[:-1] != home[1:], home[-1] != home[0]))


def _within(points: np.ndarray, middles: np.ndarray, reaches: np.ndarray) -> Iterator[np.ndarray]:
    """The rows in each ball."""
    xs = np.ascontiguousarray(points[:, 0])
    for middle, reach in zip(middles, reaches, strict=True):
        near = np.flatnonzero((xs > middle[0] - reach) & (xs < middle[0] + reach))
        yield near[np.linalg.norm(points[near] - middle, axis=1) < reach]


def _gather_round_long_edges(
    points: np.ndarray, spacing: np.ndarray, home: np.ndarray, pinned: np.ndarray, windows: int
) -> bool:
    """No window could remove a long edge that leaves it, so the cities round one go to one window.

    The rows are in tour order. Says whether `home` has changed.
    """
    starts = _crossings(home)
    starts = starts[~pinned[starts]]
    ends = (starts + 1) % len(home)
    lengths = np.linalg.norm(points[starts] - points[ends], axis=1)
    unit = np.maximum(spacing[starts], spacing[ends])
    long = np.flatnonzero(lengths > _LONG_EDGE * unit)
    has_changed = False
    if not len(long):
        return False
    long = long[np.argsort(lengths[long], kind="stable")][-_MOST_LONG_EDGES:]
    middles = (points[starts[long]] + points[ends[long]]) / 2
    reaches = lengths[long] / 2 + _ROOM_ROUND_AN_EDGE * unit[long]

    def near_each(block: slice) -> list[np.ndarray]:
        return [rows + block.start for rows in _within(points[block], middles, reaches)]

    sizes = np.sum(in_blocks(lambda block: np.bincount(home[block], minlength=windows), len(home)), axis=0)
    for near in map(np.concatenate, zip(*in_blocks(near_each, len(home)), strict=True)):
        counts = np.bincount(home[near], minlength=windows)
        # No window gives up most of its cities.
        if (2 * counts < sizes).all():
            sizes -= counts
            sizes[counts.argmax()] += len(near)
            home[near] = counts.argmax()
            has_changed = True
    return has_changed


def _with_guests(own: np.ndarray, guests: np.ndarray) -> np.ndarray:
    """`own` ascends, and so does the result."""
    guests = np.unique(guests)
    return np.insert(own.astype(np.int64), np.searchsorted(own, guests), guests)


def cut_windows(
    whole: Graph, spacing: np.ndarray, focus: Contraction, count: int, turn: int, effort: Effort
) -> Cut:
    """The windows share out the nodes of `focus`, a contraction of the tour."""
    cities = focus.cities
    graph = focus.subgraph(whole)
    spacing = rows_of(spacing, cities)
    ring = np.arange(len(cities), dtype=np.int32)
    home, depth, members = _cells(graph.points, spacing, focus.pinned, count, turn)
    # Each edge between two windows, once from either end.
    crossings = _crossings(home)
    ends = np.concatenate([crossings, (crossings + 1) % len(ring)])
    across = np.roll(ends, len(crossings))
    is_fixed = np.tile(focus.pinned[crossings], 2)
    hosts = home[ends]
    length = whole_length(whole, focus.tour)

    def window(number: int) -> tuple[Window, Score]:
        is_hosted = hosts == number
        contraction = contracted_at(graph, ring, _with_guests(members[number], across[is_hosted]))
        nodes = contraction.cities
        is_own = home[nodes] == number
        contraction.pinned[:] |= ~(is_own & np.roll(is_own, -1))
        part = Part(
            cities=cities[nodes],
            graph=contraction.subgraph(graph),
            spacing=spacing[nodes],
            is_own=is_own,
            on_seam=seam_rows(depth[nodes], is_own, SEAM_DEPTH),
            fixed_across=cities[np.column_stack([ends, across])[is_hosted & is_fixed]],
            effort=effort,
            is_toured=True,
        )
        return Window(part), Score(0.0, length - tour_length(part.graph, ring[: len(nodes)]))

    made = side_by_side(window, range(count))
    return Cut([region for region, _ in made], rests=[rest for _, rest in made])


def _cells(points: np.ndarray, spacing: np.ndarray, pinned: np.ndarray, count: int, turn: int) -> Cells:
    """The node that closes an open path goes with one of the path's ends, in turn, and gets a `spacing`."""
    closing = np.flatnonzero(np.isnan(points[:, 0]))
    if len(closing):
        points = points.copy()
        points[closing] = points[(closing + (-1) ** turn) % len(points)]
        spacing[closing] = spacing[closing - 1]
    cells = cut(points, spacing, count, turn=turn)
    if not _gather_round_long_edges(points, spacing, cells.home, pinned, count):
        return cells
    return cells._replace(members=_by_window(cells.home, count))


def _by_window(home: np.ndarray, count: int) -> list[np.ndarray]:
    """The rows of each, ascending. A tour stays long in a window, so it is quicker to sort its runs."""
    firsts = np.append(0, np.flatnonzero(home[:-1] != home[1:]) + 1)
    runs = np.column_stack([firsts, np.ones_like(firsts), np.diff(firsts, append=len(home))])
    rows = gathered(np.arange(len(home), dtype=np.int32), runs[np.argsort(home[firsts], kind="stable")])
    sizes = np.bincount(home[firsts], runs[:, 2], count).astype(np.int64)
    return np.split(rows, np.cumsum(sizes)[:-1])
