"""Looks for signs that a table of numbers holds costs. Coordinates and populations are numbers too."""

import re
from collections.abc import Sequence

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.facility.reading.columns import SITES
from skerry.problems.facility.reading.other_tables import other_content
from skerry.problems.files.cells.costs import is_barring
from skerry.problems.files.scope import warn
from skerry.problems.files.tables.grid import Grid, looks_numeric
from skerry.problems.files.tables.headers import plain_header
from skerry.problems.location.columns import CUSTOMERS

CORNERS = {
    plain_header(word) for word in ("name", *CUSTOMERS.synonyms["name"], *SITES.synonyms["name"], "customers")
}
_TELLING_CORNER = re.compile(r"customer|client|site|facility|warehouse|depot|plant|from.*to|cost|distance")
_SERIES = re.compile(r"(.*?)(\d+|(?<![a-z])[a-z])")
_AXIS_STEMS = {"x", "v", "coord", "dim", "col", "column", "field"}
_FEWEST_UNLABELLED_SITES = 5
_MANY_SITES = 10
_LARGEST_RATIO = 30
_NARROW = 0.2
REMEDIES = (
    "for places, name the coordinates with problem.columns.x and .y, or .latitude and .longitude; "
    "for a list of pairs, name problem.columns.site, .customer and .cost; "
    "for a matrix of costs, set problem.format=matrix"
)


def has_bare_points(grid: Grid) -> bool:
    """Two numbers in each row, perhaps after a name, and no header."""
    top = grid.row(0)
    is_shaped = len(top) == grid.width == 2 or (
        len(top) == grid.width == 3 and top[0] and not looks_numeric(top[0])
    )
    if not (is_shaped and all(map(looks_numeric, top[-2:])) and all(grid.lengths == grid.width)):
        return False
    has_corner = plain_header(top[0]) in CORNERS or looks_numeric(grid.row(len(grid) - 1)[0])
    heads_numbered_sites = has_corner and top[1:] in (["0", "1"], ["1", "2"])
    cells = grid.block(grid.width - 2, grid.width).unique().to_pylist()
    return not heads_numbered_sites and not any(map(is_barring, cells))


def weigh_signs_of_costs(
    costs: np.ndarray,
    rows: Sequence[str],
    columns: Sequence[str],
    grid: Grid,
    has_header: bool,
    is_priced: bool,
) -> None:
    """Warn unless the table is plainly a matrix, and refuse it if it is plainly something else.

    This is for a matrix, as it lies in its file, with no rows of margins and no table of sites to match.
    `is_priced` says whether the settings make up for its lack of fixed costs.
    """
    corner = plain_header(grid.row(0)[0])
    width = costs.shape[1]
    has_diagonal = len(costs) == width > 2 and not np.nan_to_num(costs.diagonal(), posinf=0).any()
    if has_diagonal or (has_header and set(rows) == set(columns)):
        return
    has_telling_corner = has_header and bool(_TELLING_CORNER.search(corner))
    is_labelled = has_telling_corner or (has_header and not corner)
    is_series = has_header and _is_series(columns)
    # Many columns of one size are no table of places, however they overlap.
    is_alike = _are_one_size(costs) and (is_series or width >= _MANY_SITES or _overlap(costs, is_labelled))
    if is_labelled and is_series and is_alike and not columns[0].isdecimal():
        return
    doubt = f"{grid.source}: has no columns x and y or latitude and longitude, nor a row 'fixed cost'"
    is_wide = is_alike and width >= _FEWEST_UNLABELLED_SITES
    if not is_wide and (sign := other_content(costs, grid, has_telling_corner)):
        require(not sign.is_decisive, f"{doubt}, and {sign.wording}: {REMEDIES}")
        doubt += f" ({sign.wording})"
    require(is_priced, f"{doubt}: {REMEDIES}, and problem.fixed_cost or problem.count")
    warn(f"{doubt}, and is taken as a matrix of {len(costs):,} × {width:,} costs: {REMEDIES}")


def _is_series(names: Sequence[str]) -> bool:
    """Such as A, B, C or Site 1, Site 2. Axes are often numbered as well."""
    found = [_SERIES.fullmatch(name.casefold()) for name in names]
    stems = {plain_header(each[1]) if each else None for each in found}
    are_axes = stems & _AXIS_STEMS
    is_ordered = all(each and each[2].isdecimal() for each in found) or names[0][-1:].casefold() == "a"
    return len(stems) == 1 and None not in stems and is_ordered and not are_axes


def _usual(costs: np.ndarray) -> np.ma.MaskedArray:
    """A sample of the rows, without barred pairs and their markers."""
    return np.ma.masked_greater_equal(costs[:: 1 + len(costs) // 1000], 1e9)


def _are_one_size(costs: np.ndarray) -> bool:
    """As the costs from different sites are, and a northing and a population are not."""
    means = _usual(costs).mean(axis=0).compressed()
    return bool(len(means) and means.min() >= 0 and means.max() <= _LARGEST_RATIO * means.min())


def _overlap(costs: np.ndarray, is_lenient: bool) -> bool:
    """Most sites have costs on both sides of the median. A coordinate keeps to a narrow range of its own."""
    usual = _usual(costs)
    low = usual.min(axis=0).compressed()
    high = usual.max(axis=0).compressed()
    middle = np.ma.median(usual)
    is_apart = (middle < low) | (high < middle)
    is_narrow = high - low < _NARROW * high
    return bool((is_apart & is_narrow).mean() <= 0.15 and (is_lenient or is_apart.mean() <= 0.3))
