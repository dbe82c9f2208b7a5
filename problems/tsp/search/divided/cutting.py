"""Cuts cities into balanced cells by straight lines, in a few passes over them.

The lines come from a sample.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot
from skerry.islands.support.integers import wide
from skerry.islands.support.spreading import side_by_side
from skerry.problems.tsp.blocks import blocks_of, in_blocks
from skerry.problems.tsp.search.kdtree import build_tree

_SAMPLE = 65_536
_SAMPLE_PER_CELL = 2048
_GOLDEN = (math.sqrt(5) - 1) / 2
# A slight tilt, so that no row of a lattice lies on a line.
_TILT = 1.3e-4
# A tree's leaves hold too few points to measure a density, so it is taken this many levels up.
_LEVELS_ABOVE_LEAVES = 2
# For maps whose largest coordinate lies between these, single precision has room to spare.
_ORDINARY_SIZES = (1e-20, 1e20)


class Cells(NamedTuple):
    home: np.ndarray
    """For each city, the cell that it lies in."""
    depth: np.ndarray
    """How far it lies from its cell's nearest line, in local city spacings."""
    members: list[np.ndarray]
    """For each cell, its cities and those within the overlap, ascending."""


class _Lines(NamedTuple):
    """The cells [low, high) are split at `middle = (low + high) // 2`, by the line in row `middle`."""

    normals: np.ndarray
    offsets: np.ndarray


def _sample(points: np.ndarray, size: int) -> np.ndarray:
    if len(points) <= size:
        return points
    is_drawn = np.zeros(len(points), np.bool_)
    is_drawn[(np.arange(size) * _GOLDEN % 1 * len(points)).astype(np.int64)] = True
    return points.take(np.flatnonzero(is_drawn), axis=0)


def spacings(points: np.ndarray) -> np.ndarray:
    """For each city, the typical distance between cities near it."""
    tree = build_tree(_sample(points, _SAMPLE))
    first = max(1, len(tree.spans) >> (1 + _LEVELS_ABOVE_LEAVES))
    sides = tree.boxes[: 2 * first, 1] - tree.boxes[: 2 * first, 0]
    axes = sides[:first].argmax(axis=1)
    offsets = tree.boxes[2 * np.arange(first), 1, axes]
    cities = np.diff(tree.spans[first : 2 * first]).ravel() * len(points) / len(tree.points)
    _, short, long = np.sort(sides[first:], axis=1).T
    found = np.empty(len(points), _precision(points))
    values = np.maximum(np.sqrt(short * long / cities), long / cities)
    in_blocks(lambda block: _look_up(points[block], axes, offsets, values, found[block]), len(points))
    return np.maximum(found, np.finfo(found.dtype).tiny, out=found)


def _precision(points: np.ndarray) -> type[np.floating]:
    least, most = _ORDINARY_SIZES
    size = max(in_blocks(lambda block: np.abs(points[block]).max(), len(points)))
    if size > most or 0 < size < least:
        return np.float64
    return np.float32


@hot
def _look_up(
    points: np.ndarray, axes: np.ndarray, offsets: np.ndarray, values: np.ndarray, found: np.ndarray
) -> None:
    for city in range(len(points)):
        node = 1
        while node < len(axes):
            node = 2 * node + (points[city, axes[node]] > offsets[node])
        found[city] = values[node - len(axes)]


def cut(points: np.ndarray, spacing: np.ndarray, count: int, overlap: float = 0.0, turn: int = 0) -> Cells:
    """Halve across the longer side, again and again. Each `turn` gives the lines another direction."""
    lines = _lines(_sample(points, max(_SAMPLE, _SAMPLE_PER_CELL * count)), count, turn)
    home = np.empty(len(points), np.int32)
    depth = np.empty(len(points), spacing.dtype)
    blocks = blocks_of(len(points))

    def enlist(block: slice, ends: np.ndarray, members: np.ndarray) -> None:
        cities = points[block], spacing[block], home[block], depth[block]
        _enlist(*cities, block.start, lines, float(overlap), np.empty((64, 2), np.int64), ends, members)

    def counted(block: slice) -> tuple[np.ndarray, np.ndarray]:
        _locate(points[block], spacing[block], lines, home[block], depth[block])
        sizes = np.zeros(count, np.int64)
        enlist(block, sizes, np.empty(0, np.int32))
        return np.bincount(home[block], minlength=count), sizes

    at_home, sizes = np.stack(side_by_side(counted, blocks), axis=1)
    if not at_home.any(axis=0).all():
        return _equal_shares(points, count)

    # Within a cell's list, each block has a stretch of its own.
    ends = np.cumsum(sizes.T).reshape(count, -1).T
    starts = np.ascontiguousarray(ends - sizes)
    members = np.empty(sizes.sum(), np.int32)
    side_by_side(lambda number: enlist(blocks[number], starts[number], members), range(len(blocks)))
    return Cells(home, depth, np.split(members, ends[-1, :-1]))


def _equal_shares(points: np.ndarray, count: int) -> Cells:
    """For cities that no line can part, as at a pole, where they differ only by rounding."""
    members = [np.sort(share) for share in np.array_split(build_tree(points).rows, count)]
    home = np.empty(len(points), np.int32)
    for cell, cities in enumerate(members):
        home[cities] = cell
    return Cells(home, np.zeros(len(points), np.float32), members)


def _lines(sample: np.ndarray, count: int, turn: int) -> _Lines:
    angle = turn * _GOLDEN * math.pi / 2 + _TILT
    # Rounded, because the last digit of a sine differs between machines.
    cosine = round(math.cos(angle), 9)
    sine = round(math.sin(angle), 9)
    axes = np.array([[cosine, sine, _TILT], [-sine, cosine, _TILT], [_TILT, _TILT * _GOLDEN, 1.0]])
    lines = _Lines(np.zeros((count, 3)), np.zeros(count))

    def halve(along: np.ndarray, low: int, high: int) -> None:
        if high - low == 1:
            return
        middle = (low + high) // 2
        axis = along[:, :: 1 + along.shape[1] // 4096].std(axis=1).argmax()
        size = along.shape[1] * (middle - low) // (high - low)
        is_left = np.zeros(along.shape[1], np.bool_)
        is_left[np.argpartition(along[axis], size)[:size]] = True
        left = along.compress(is_left, axis=1)
        right = along.compress(~is_left, axis=1)
        lines.normals[middle] = axes[axis]
        lines.offsets[middle] = (left[axis].max() + right[axis].min()) / 2
        halve(left, low, middle)
        halve(right, middle, high)

    x, y, z = sample.T
    halve(np.array([x * axis[0] + y * axis[1] + z * axis[2] for axis in axes]), 0, count)
    return lines


@hot
def _beyond(points: np.ndarray, city: int, lines: _Lines, line: int) -> float:
    normals = lines.normals
    along = points[city, 0] * normals[line, 0] + points[city, 1] * normals[line, 1]
    return along + points[city, 2] * normals[line, 2] - lines.offsets[line]


@hot
def _locate(
    points: np.ndarray, spacing: np.ndarray, lines: _Lines, home: np.ndarray, depth: np.ndarray
) -> None:
    for city in range(len(points)):
        low = wide(0)
        high = len(lines.offsets)
        nearest = np.inf
        while high - low > 1:
            middle = (low + high) >> 1
            distance = _beyond(points, city, lines, middle)
            if distance > 0:
                low = middle
            else:
                high = middle
            nearest = min(nearest, abs(distance))
        home[city] = low
        depth[city] = nearest / spacing[city]


@hot
def _enlist(
    points: np.ndarray,
    spacing: np.ndarray,
    home: np.ndarray,
    depth: np.ndarray,
    first_city: int,
    lines: _Lines,
    overlap: float,
    stack: np.ndarray,
    ends: np.ndarray,
    members: np.ndarray,
) -> None:
    """Append each city to the cells that it is near. With no room in `members`, only count."""
    for city in range(len(points)):
        stack[0, 0] = 0
        stack[0, 1] = len(ends)
        waiting = 1
        if depth[city] >= overlap:
            stack[0, 0] = home[city]
            stack[0, 1] = home[city] + 1
        while waiting:
            waiting -= 1
            low = stack[waiting, 0]
            high = stack[waiting, 1]
            if high - low == 1:
                if len(members):
                    members[ends[low]] = first_city + city
                ends[low] += 1
                continue
            middle = (low + high) >> 1
            distance = _beyond(points, city, lines, middle)
            reach = overlap * spacing[city]
            if distance <= reach:
                stack[waiting, 0] = low
                stack[waiting, 1] = middle
                waiting += 1
            if distance > -reach:
                stack[waiting, 0] = middle
                stack[waiting, 1] = high
                waiting += 1
