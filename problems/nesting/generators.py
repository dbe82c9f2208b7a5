"""Generated orders: jigsaws, whose optimum is known, and free polygons."""

import math

import numpy as np
import shapely

from skerry.islands.chance import new_rng, numpy_generator
from skerry.problems.nesting.order import Order, Part

COLUMN = 22
"""Five columns hold 14 parts, which makes that jigsaw 110 long like the paper's."""
ROW = 20
ROWS = 3


def jigsaw(count: int, seed: int) -> Order:
    """A rectangle cut into columns along zigzags, and each column into parts along chevrons."""
    chance = numpy_generator(new_rng(seed))
    columns = math.ceil(count / ROWS)
    heights = np.arange(2 * ROWS + 1) * ROW // 2
    seams = COLUMN * np.arange(columns + 1)[:, None] + np.zeros_like(heights)
    seams[1:-1] += chance.integers(-5, 6, (columns - 1, len(heights)))
    rings = []
    for column, pieces in enumerate(np.array_split(np.arange(count), columns)):
        left, right = (np.column_stack([seam, heights]).tolist() for seam in seams[column : column + 2])
        levels = np.linspace(0, 2 * ROWS, len(pieces) + 1).astype(int)
        middle = COLUMN * column + COLUMN // 2
        tips = [[[middle, heights[level] + chance.choice([-6, -4, 4, 6])]] for level in levels[1:-1]]
        for low, high, below, above in zip(levels, levels[1:], [[], *tips], [*tips, []], strict=False):
            rings.append(below + right[low : high + 1] + above + left[low : high + 1][::-1])
    return _order(f"jigsaw:{count}", [rings[index] for index in chance.permutation(count)], ROW * ROWS)


def free_polygons(count: int, seed: int) -> Order:
    """Star-shaped polygons of 4 to 8 corners, many of them concave."""
    chance = numpy_generator(new_rng(seed))
    rings = []
    for corners in chance.integers(4, 9, count):
        angles = (np.arange(corners) + chance.uniform(-0.25, 0.25, corners)) * 2 * np.pi / corners
        radii = chance.uniform(0.45, 1, corners) * chance.uniform(7, 12)
        rings.append(np.rint(radii * [np.cos(angles), np.sin(angles)]).T.tolist())
    return _order(f"polygons:{count}", rings, ROW * ROWS)


def _order(source: str, rings: list[list[list[float]]], width: float) -> Order:
    regions = [shapely.Polygon(np.array(ring) - np.min(ring, axis=0)) for ring in rings]
    parts = (Part(str(number), region, rotations=(0.0,)) for number, region in enumerate(regions, 1))
    return Order(source, tuple(parts), width)
