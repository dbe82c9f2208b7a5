"""A k-d tree: numbers cities so that near ones lie near in memory, and finds their neighbours."""

from typing import NamedTuple

import numpy as np

from skerry.islands.compiling import hot, inlined, kernel
from skerry.islands.support.integers import wide
from skerry.problems.tsp.blocks import in_blocks

LEAF_SIZE = 8
ANY_QUADRANT = -1
# Of a squared distance. A distant, slanting row has very many points that are all but the nearest.
_QUADRANT_SLACK = 1.001


class Tree(NamedTuple):
    """Node i has the children 2i and 2i + 1, which halve its span; the root is 1."""

    points: np.ndarray
    """In the tree's own order."""
    rows: np.ndarray
    """Where each point came from."""
    spans: np.ndarray
    boxes: np.ndarray


class _Found(NamedTuple):
    points: np.ndarray
    squares: np.ndarray
    stack: np.ndarray


def build_tree(points: np.ndarray) -> Tree:
    nodes = 2 << (max(len(points) - 1, 0) // LEAF_SIZE).bit_length()
    rows = np.arange(len(points), dtype=np.int32)
    tree = Tree(points.copy(), rows, np.zeros((nodes, 2), np.int64), np.zeros((nodes, 2, 3)))
    _split_all(tree)
    return tree


def spatial_order(points: np.ndarray) -> np.ndarray:
    """The rows in an order that keeps near ones together. A row without a place comes last."""
    is_placed = ~np.isnan(points[:, 0])
    placed = np.flatnonzero(is_placed)
    return np.append(placed[build_tree(points[placed]).rows], np.flatnonzero(~is_placed)).astype(np.int32)


@hot
def _split_all(tree: Tree) -> None:
    tree.spans[1, 1] = len(tree.points)
    for node in range(1, len(tree.spans)):
        low = tree.spans[node, 0]
        high = tree.spans[node, 1]

        # Find the node's box, and halve its points across the widest side.
        widest = 0
        width = -1.0
        for axis in range(3):
            least = np.inf
            most = -np.inf
            for point in range(low, high):
                least = min(least, tree.points[point, axis])
                most = max(most, tree.points[point, axis])
            tree.boxes[node, 0, axis] = least
            tree.boxes[node, 1, axis] = most
            if most - least > width:
                widest = axis
                width = most - least
        if 2 * node < len(tree.spans):
            middle = (low + high) // 2
            _select(tree, widest, low, high - 1, middle)
            tree.spans[2 * node, 0] = low
            tree.spans[2 * node, 1] = middle
            tree.spans[2 * node + 1, 0] = middle
            tree.spans[2 * node + 1, 1] = high


@hot
def _select(tree: Tree, axis: int, low: int, high: int, wanted: int) -> None:
    """Quickselect, with a scattered pivot so that sorted files and lattices are not its worst case."""
    points = tree.points
    rows = tree.rows
    while low < high:
        pivot = points[low + (low * 7919 + high * 104729) % (high - low + 1), axis]
        left = low
        right = high
        while left <= right:
            while points[left, axis] < pivot:
                left += 1
            while points[right, axis] > pivot:
                right -= 1
            if left <= right:
                rows[left], rows[right] = rows[right], rows[left]
                for each in range(3):
                    points[left, each], points[right, each] = points[right, each], points[left, each]
                left += 1
                right -= 1
        if wanted > right:
            low = max(left, low + 1)
        if wanted < left:
            high = right


@inlined
def _quadrant(tree: Tree, centre: int, other: int) -> int:
    """Each half-axis belongs to one quadrant, so a lattice gets a neighbour on every side."""
    dx = tree.points[other, 0] - tree.points[centre, 0]
    dy = tree.points[other, 1] - tree.points[centre, 1]
    if dy >= 0 and dx > 0:
        return 0
    if dy > 0:
        return 1
    return 2 if dx < 0 else 3


@inlined
def _box_square(tree: Tree, node: int, centre: int, quadrant: int) -> float:
    """The least squared distance from a point to the part of a node's box that is in the quadrant."""
    boxes = tree.boxes
    x = tree.points[centre, 0]
    y = tree.points[centre, 1]
    if quadrant != ANY_QUADRANT and (
        (quadrant == 0 and (boxes[node, 1, 0] <= x or boxes[node, 1, 1] < y))
        or (quadrant == 1 and (boxes[node, 0, 0] > x or boxes[node, 1, 1] <= y))
        or (quadrant == 2 and (boxes[node, 0, 0] >= x or boxes[node, 0, 1] > y))
        or (quadrant == 3 and (boxes[node, 1, 0] < x or boxes[node, 0, 1] >= y))
    ):
        return np.inf
    square = 0.0
    for axis in range(3):
        value = tree.points[centre, axis]
        square += max(boxes[node, 0, axis] - value, value - boxes[node, 1, axis], 0.0) ** 2
    return square


@inlined
def _nearer_child(tree: Tree, node: int, centre: int, quadrant: int) -> int:
    """The child to search first. In any fixed order, a distant row of points would be walked from its end."""
    left = 2 * node
    if tree.spans[node, 0] <= centre < tree.spans[node, 1]:
        return left + (centre >= tree.spans[left, 1])
    lead = _box_square(tree, left, centre, quadrant) - _box_square(tree, left + 1, centre, quadrant)
    return left + (lead > 0 or (lead == 0 and centre >= tree.spans[left, 1]))


@hot
def _find_nearest(tree: Tree, centre: int, quadrant: int, count: int, found: _Found) -> None:
    """Fill `found` nearest first; a place that stays empty has an infinite square."""
    for place in range(count):
        found.squares[place] = np.inf
    slack = 1.0 if quadrant == ANY_QUADRANT else _QUADRANT_SLACK
    found.stack[0] = 1
    depth = 1
    while depth:
        depth -= 1
        node = found.stack[depth]
        if slack * _box_square(tree, node, centre, quadrant) >= found.squares[count - 1]:
            continue
        if 2 * node < len(tree.spans):
            nearer = _nearer_child(tree, node, centre, quadrant)
            found.stack[depth] = nearer ^ 1
            found.stack[depth + 1] = nearer
            depth += 2
            continue

        # A leaf: insert its nearer points in order.
        for other in range(tree.spans[node, 0], tree.spans[node, 1]):
            square = 0.0
            for axis in range(3):
                square += (tree.points[other, axis] - tree.points[centre, axis]) ** 2
            if square >= found.squares[count - 1] or other == centre:
                continue
            if quadrant == ANY_QUADRANT or _quadrant(tree, centre, other) == quadrant:
                place = count - 1
                while place and found.squares[place - 1] > square:
                    found.squares[place] = found.squares[place - 1]
                    found.points[place] = found.points[place - 1]
                    place -= 1
                found.squares[place] = square
                found.points[place] = other


@hot
def _cover_quadrants(tree: Tree, centre: int, chosen: np.ndarray, found: _Found, held: np.ndarray) -> None:
    """Give each empty quadrant its nearest point, in place of the farthest in a crowded one."""
    for quadrant in range(4):
        held[quadrant] = 0
    for other in chosen:
        held[_quadrant(tree, centre, other)] += 1
    for quadrant in range(4):
        if held[quadrant]:
            continue
        _find_nearest(tree, centre, quadrant, wide(1), found)
        place = len(chosen) - 1
        while place >= 0 and held[_quadrant(tree, centre, chosen[place])] < 2:
            place -= 1
        if found.squares[0] < np.inf and place >= 0:
            held[_quadrant(tree, centre, chosen[place])] -= 1
            chosen[place] = found.points[0]
            held[quadrant] = 1


def nearest_rows(tree: Tree, count: int, all_round: bool) -> np.ndarray:
    """For each original row, `count` near rows. `all_round` links clusters by covering every quadrant."""
    nearest = np.empty((len(tree.points), count), np.int32)
    in_blocks(lambda block: _fill_nearest(tree, block.start, block.stop, all_round, nearest), len(nearest))
    return nearest


@kernel
def _fill_nearest(tree: Tree, low: int, high: int, all_round: bool, nearest: np.ndarray) -> None:
    count = nearest.shape[1]
    found = _Found(np.empty(count, np.int64), np.empty(count), np.empty(128, np.int64))
    held = np.empty(4, np.int64)
    for centre in range(low, min(high, len(tree.points))):
        chosen = nearest[tree.rows[centre]]
        _find_nearest(tree, centre, wide(ANY_QUADRANT), count, found)
        for place in range(count):
            chosen[place] = found.points[place]
        if all_round:
            _cover_quadrants(tree, centre, chosen, found, held)
        for place in range(count):
            chosen[place] = tree.rows[chosen[place]]
