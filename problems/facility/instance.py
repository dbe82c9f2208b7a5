"""Sites, customers and costs as the user gave them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from skerry.problems.common.geometry import Surface
from skerry.problems.common.remarks import Remarks
from skerry.problems.files.cells.units import Unit
from skerry.problems.location.reading import row_names
from skerry.problems.roads.network import Roads


class Measure(NamedTuple):
    header: str
    unit: Unit | None


@dataclass(frozen=True)
class Places:
    """Where sites and customers are."""

    surface: Surface
    sites: np.ndarray
    customers: np.ndarray
    roads: Roads | None = None
    """From the sites, which are its first places, to the customers."""


@dataclass(frozen=True)
class Instance:
    """NaN stands for a fixed cost or a capacity that was not given."""

    source: str
    """What messages call it."""
    site_names: Sequence[str]
    customer_names: Sequence[str]
    fixed: np.ndarray
    capacity: np.ndarray
    demand: np.ndarray
    costs: np.ndarray | Places
    """A matrix by customer and site is for whole demands, and infinite where a site may not serve."""
    remarks: Remarks = field(default_factory=Remarks)
    per_unit: bool = False
    """The matrix holds distances, which the demand and the rate multiply."""
    units: Mapping[str, Measure] = field(default_factory=dict)
    """As they were written, for `demand`, `capacity`, `fixed_cost` and `cost`."""
    states: Sequence[str] = ()
    """For each site, whether its table has it `open` or `shut`."""
    road_places: Places | None = None
    """Where the matrix holds the distances by road between them."""

    @property
    def places(self) -> Places | None:
        """For maps."""
        return self.costs if isinstance(self.costs, Places) else self.road_places


def numbered(
    source: str, fixed: np.ndarray, capacity: np.ndarray, demand: np.ndarray, costs: np.ndarray | Places
) -> Instance:
    return Instance(source, row_names(len(fixed)), row_names(len(demand)), fixed, capacity, demand, costs)
