"""Joins loose lines and arcs whose ends meet."""

import math
from collections import defaultdict

import numpy as np

from skerry.problems.nesting.curves import BULGE, has_length, joined, reversed_path, straight_path
from skerry.problems.nesting.entities import Piece
from skerry.problems.nesting.order import Line

WIDEST_UNCUT = 0.1
"""The share of the tolerance up to which a gap is only the rounding of the file's numbers."""
Step = tuple[int, int]
"""A line's number, and the end at which it is entered: 0 or 1."""


def chained(lines: list[Line], tolerance: float, are_cuts: bool = True) -> list[Line]:
    """The longest runs of one pen and style, in file order. Ends that meet become one point.

    Of cuts, repeats are dropped, and the gaps that were closed get a line, or the part would not come free.
    """
    lines = _snapped(lines, tolerance)
    if are_cuts:
        lines = [_with_bridges(line, WIDEST_UNCUT * tolerance) for line in _without_repeats(lines)]
    meeting: dict[tuple[object, ...], list[Step]] = defaultdict(list)

    def place(number: int, end: int) -> tuple[object, ...]:
        return lines[number].pen, lines[number].style, *lines[number].path[-end, :BULGE].tolist()

    for number, line in enumerate(lines):
        for end in () if line.closed else (0, 1):
            meeting[place(number, end)].append((number, end))
    used: set[int] = set()

    def onwards(number: int, end: int) -> list[Line]:
        run = []
        while len(steps := meeting[place(number, end)]) == 2 and not lines[number].closed:
            number, entry = steps[steps[0] == (number, end)]
            if number in used:
                break
            used.add(number)
            run.append(_reversed(lines[number]) if entry else lines[number])
            end = 1 - entry
        return run

    chains = []
    for number, line in enumerate(lines):
        if number not in used:
            used.add(number)
            ahead = onwards(number, 1)
            behind = onwards(number, 0)
            run = [*map(_reversed, behind[::-1]), line, *ahead]
            pieces = tuple(piece for link in run for piece in link.pieces)
            chains.append(line._replace(path=joined([link.path for link in run]), pieces=pieces))
    return chains


def _reversed(line: Line) -> Line:
    return line._replace(path=reversed_path(line.path), pieces=line.pieces[::-1])


def _with_bridges(line: Line, widest_uncut: float) -> Line:
    (piece,) = line.pieces
    if piece.path is line.path:
        return line
    bridges: list[list[Piece]] = [[], []]
    for end in (0, -1):
        ends = piece.path[end, :BULGE].tolist(), line.path[end, :BULGE].tolist()
        if math.dist(*ends) > widest_uncut:
            bridges[end].append(Piece(piece.entity.redrawn(), straight_path(ends)))
    return line._replace(pieces=(*bridges[0], piece, *bridges[1]))


def _snapped(lines: list[Line], tolerance: float) -> list[Line]:
    """Ends that coincide are left alone, so that a run of very short lines keeps its shape."""
    loose = [number for number, line in enumerate(lines) if not line.closed]
    if not loose:
        return lines
    ends = np.concatenate([lines[number].path[[0, -1], :BULGE] for number in loose])
    points, which = np.unique(ends, axis=0, return_inverse=True)
    for reach in (tolerance / 1000, tolerance):
        # A line that is drawn twice does not make its ends meet anything.
        distinct = np.unique(np.sort(which.reshape(-1, 2), axis=1), axis=0)
        lone = (
            np.flatnonzero(np.bincount(distinct.ravel()) == 1)
            if reach == tolerance
            else np.arange(len(points))
        )
        which = _merged(points, lone, reach)[which]
    snapped = list(lines)
    for number, (first, last) in zip(loose, which.reshape(-1, 2), strict=True):
        path = lines[number].path.copy()
        path[0, :BULGE] = points[first]
        path[-1, :BULGE] = points[last]
        snapped[number] = lines[number]._replace(path=path)
    return [line for line in snapped if has_length(line.path)]


def _merged(points: np.ndarray, chosen: np.ndarray, reach: float) -> np.ndarray:
    """For each point, the one that stands for it. None moves further than `reach`."""
    from scipy.spatial import KDTree

    representatives = np.arange(len(points))
    tree = KDTree(points[chosen])
    done = np.zeros(len(points), bool)
    for point in chosen:
        if not done[point]:
            near = chosen[tree.query_ball_point(points[point], reach)]
            representatives[near[~done[near]]] = point
            done[near] = True
    return representatives


def _without_repeats(lines: list[Line]) -> list[Line]:
    kept: dict[tuple[object, ...], Line] = {}
    for line in lines:
        ways = (np.round(path[:, : BULGE + 1], 9) + 0.0 for path in (line.path, reversed_path(line.path)))
        kept.setdefault((line.pen, line.style, min(way.tobytes() for way in ways)), line)
    return list(kept.values())
