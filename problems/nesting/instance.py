"""An order with the user's settings laid over it."""

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from skerry.islands.errors import InputError, require, require_choice
from skerry.problems.nesting.options import Options, count_from, rotations_from
from skerry.problems.nesting.order import MOST_PARTS, MOST_POINTS, QUARTER_TURNS, Order, Part

PRECISION = 1e-8
"""Parts may touch to within this share of the smallest part's size, which absorbs rounding."""
WIDEST_SIZE_RATIO = 1e6
FREE_STEP = 22.5
"""Degrees between the angles from which the search starts to turn a part that may take any angle."""


@dataclass(frozen=True)
class Instance:
    source: str
    parts: tuple[Part, ...]
    width: float
    spacing: float = 0.0
    margin: float = 0.0
    units: str | None = None
    notes: tuple[str, ...] = ()
    tolerance: float | None = None

    @property
    def usable_width(self) -> float:
        return self.width - 2 * self.margin

    @property
    def wanted(self) -> list[Part]:
        return [part for part in self.parts if part.quantity]

    @property
    def area(self) -> float:
        return sum(part.region.area * part.quantity for part in self.parts)

    @functools.cached_property
    def slack(self) -> float:
        """The overlap that counts as touching."""
        smallest = min(math.sqrt(part.region.area) for part in self.wanted)
        farthest = max(np.abs(part.region.bounds).max() for part in self.wanted)
        longest = sum((size_of(part) + self.spacing) * part.quantity for part in self.wanted)
        return max(PRECISION * smallest, 1e-14 * float(farthest + longest))

    def tidy(self, length: float) -> float:
        """Drop the digits that are rounding noise, so that an exact fit reads 4 and not 3.9999999999."""
        return round(float(length), 1 - math.floor(math.log10(self.slack))) + 0.0

    def fitting_angles(self, part: Part) -> list[float]:
        """The allowed angles at which a part fits the strip; for any angle, a spread of them."""
        hull = hull_of(part)
        angles = part.rotations or _telling_angles(hull)
        return [angle for angle in angles if spans(hull, angle)[1] <= self.usable_width + self.slack]

    @functools.cached_property
    def lower_bound(self) -> float:
        """No layout is shorter than its longest part, or than its area needs."""
        longest = area = 0.0
        for part in self.wanted:
            hull = hull_of(part)
            angles = self.fitting_angles(part) if part.rotations else [_flattest_angle(hull) + 90]
            longest = max(longest, min(spans(hull, angle)[0] for angle in angles))
            # A little under half the spacing, because buffering may smooth a hollow by 1% of its distance.
            grown = part.region.buffer(0.49 * self.spacing) if self.spacing else part.region
            area += grown.area * part.quantity
        by_area = area / (self.usable_width + self.spacing) - self.spacing
        return self.tidy(max(longest, by_area) + 2 * self.margin)


def rotation_matrix(angle: float) -> np.ndarray:
    """For points in rows: `points @ matrix`. Quarter turns are exact."""
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    if angle % 90 == 0:
        cosine, sine = round(cosine), round(sine)
    return np.array([[cosine, sine], [-sine, cosine]], float)


def hull_of(part: Part) -> np.ndarray:
    """Anticlockwise."""
    return shapely.get_coordinates(shapely.orient_polygons(part.region.convex_hull))[:-1]


def centre_of(part: Part) -> np.ndarray:
    """The point of a part whose position the search tracks."""
    return np.reshape(part.region.bounds, (2, 2)).mean(axis=0)


def size_of(part: Part) -> float:
    left, bottom, right, top = part.region.bounds
    return math.hypot(right - left, top - bottom)


def spans(points: np.ndarray, angle: float) -> np.ndarray:
    """Along and across the strip."""
    return np.ptp((points - points[0]) @ rotation_matrix(angle), axis=0)


def _flattest_angle(hull: np.ndarray) -> float:
    """The turn that makes a hull narrowest across the strip. One of its edges then lies along the strip."""
    edges = np.roll(hull, -1, axis=0) - hull
    headings = np.unwrap(np.arctan2(edges[:, 1], edges[:, 0]))
    opposite = np.searchsorted(np.concatenate([headings, headings + 2 * np.pi]), headings + np.pi)
    reach = hull[opposite % len(hull)] - hull
    heights = reach[:, 1] * np.cos(headings) - reach[:, 0] * np.sin(headings)
    return -math.degrees(headings[heights.argmin()])


def _telling_angles(hull: np.ndarray) -> tuple[float, ...]:
    edges = np.roll(hull, -1, axis=0) - hull
    along, across = edges[np.hypot(*edges.T).argmax()]
    aligned = (-math.degrees(math.atan2(across, along)), _flattest_angle(hull))
    angles = [start + turn for start in (0, *aligned) for turn in QUARTER_TURNS]
    return tuple(dict.fromkeys(round(float(a), 11) % 360 for a in [*angles, *np.arange(0, 360, FREE_STEP)]))


def settle(order: Order, options: Options) -> Instance:
    parts = _with_settings(order, options)
    count = sum(part.quantity for part in parts)
    require(count, f"{order.source} orders no parts: give a part a quantity above 0")
    require(count <= MOST_PARTS, f"{order.source}: {count:,} parts, over {MOST_PARTS:,}: split the order")
    points = sum(shapely.get_num_coordinates(part.region) * part.quantity for part in parts)
    require(points <= 5 * MOST_POINTS, f"{order.source}: {points:,} corners in all: split the order")
    width, notes = options.width or order.width, order.notes
    if width is None:
        width = _square_width(parts, options)
        notes += (f"no strip width is given: assumed {width:g}; set problem.width",)
    if not (order.units or options.units):
        notes += ("no units are given: the SVG and DXF assume mm; set problem.units",)
    sizes = float(width), float(options.spacing), float(options.margin)
    instance = Instance(order.source, parts, *sizes, order.units or options.units, notes, order.tolerance)
    _check_sizes(instance)
    return instance


def _with_settings(order: Order, options: Options) -> tuple[Part, ...]:
    parts = []
    names = [part.name for part in order.parts]
    rotations = _by_name(options.rotations, names, "problem.rotations")
    copies = _by_name(options.copies, names, "problem.copies")
    for part in order.parts:
        if part.name in rotations:
            part = replace(part, rotations=rotations_from(rotations[part.name], "problem.rotations"))
        parts.append(replace(part, quantity=part.quantity * count_from(copies.get(part.name, 1), "copies")))
    return tuple(parts)


def _by_name(setting: Any, names: list[str], key: str) -> dict[str, Any]:
    if not isinstance(setting, Mapping):
        return {} if setting is None else dict.fromkeys(names, setting)
    for name in setting:
        require_choice(f"a part in {key}", str(name), dict.fromkeys(names))
    return {str(name): value for name, value in setting.items()}


def _square_width(parts: tuple[Part, ...], options: Options) -> float:
    """A round width that takes every part at any angle, and makes the layout about square."""
    area = sum(part.region.envelope.area * part.quantity for part in parts)
    width = max(math.sqrt(area), *(size_of(part) for part in parts if part.quantity)) + 2 * options.margin
    step = 10.0 ** (math.floor(math.log10(width)) - 1)
    return float(f"{math.ceil(width / step) * step:.3g}")


def _check_sizes(instance: Instance) -> None:
    require(
        instance.usable_width > 0,
        f"problem.margin={instance.margin:g} leaves nothing of a strip {instance.width:g} wide: lower it",
    )
    largest = max(instance.spacing, *map(size_of, instance.wanted))
    for part in instance.wanted:
        require(
            math.sqrt(part.region.area) * WIDEST_SIZE_RATIO >= max(largest, 1e-3),
            f"{instance.source}: part {part.name!r} is a speck beside the other sizes: remove it",
        )
        if not instance.fitting_angles(part):
            hull = hull_of(part)
            needed = min(spans(hull, angle)[1] for angle in part.rotations or _telling_angles(hull))
            raise InputError(
                f"{instance.source}: part {part.name!r} needs a width of {needed:.10g}, and the strip has "
                f"{instance.usable_width:.10g} between its margins: raise problem.width or allow more "
                "problem.rotations"
            )
