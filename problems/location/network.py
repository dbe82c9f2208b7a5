"""A solution on a map: who supplies whom. Both problems draw and export it alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from skerry.islands.contracts.problem import Export
from skerry.problems.common.geometry import Surface
from skerry.problems.files.formats.geographic.geojson import feature, write_geojson
from skerry.problems.roads.network import Roads, shapes_file

_MOST_GEOJSON_LINES = 20_000
_MOST_ROAD_LINES = 2000


@dataclass(frozen=True)
class Network:
    role: str
    """What a supplier is called: site or centre."""
    surface: Surface
    supplier_names: Sequence[str]
    supplier_places: np.ndarray
    is_open: np.ndarray
    customer_names: Sequence[str]
    customer_places: np.ndarray
    demand: np.ndarray
    customers: np.ndarray
    """With `suppliers` and `amounts`, a row for each delivery."""
    suppliers: np.ndarray
    amounts: np.ndarray
    roads: Roads | None = None
    """From the suppliers, which are its first places, to the customers."""

    @property
    def road_paths(self) -> np.ndarray | None:
        """Each delivery's two places. None where the lines are drawn straight."""
        if self.roads is None or len(self.amounts) > _MOST_ROAD_LINES:
            return None
        return np.column_stack([self.suppliers, len(self.is_open) + self.customers])

    def road_lines(self) -> list[np.ndarray] | None:
        """Latitudes and longitudes."""
        paths = self.road_paths
        if self.roads is None or paths is None:
            return None
        return self.roads.lines(paths)

    @property
    def loads(self) -> np.ndarray:
        return np.bincount(self.suppliers, self.amounts, len(self.is_open))


def map_exports(network: Network) -> dict[str, Export]:
    """For places on the globe."""
    files: dict[str, Export] = {}
    if network.surface.geographic:
        files["solution.geojson"] = partial(_write_geojson, network)
    if (paths := network.road_paths) is not None:
        files |= shapes_file(network.roads, paths)
    return files


def _write_geojson(network: Network, folder: Path) -> None:
    role = network.role
    names = network.supplier_names
    loads = network.loads.tolist()
    origins = network.supplier_places[:, ::-1].tolist()
    ends = network.customer_places[:, ::-1].tolist()
    features = [
        feature("Point", origins[row], {"kind": role, "name": names[row], "load": loads[row]})
        for row in np.flatnonzero(network.is_open).tolist()
    ]
    has_lines = len(network.amounts) <= _MOST_GEOJSON_LINES
    deliveries = (network.customers.tolist(), network.suppliers.tolist(), network.amounts.tolist())
    by_road = network.road_lines()
    for row, (customer, supplier, amount) in enumerate(zip(*deliveries, strict=True)):
        facts = {"name": network.customer_names[customer], role: names[supplier], "amount": amount}
        features.append(feature("Point", ends[customer], {"kind": "customer", **facts}))
        if has_lines:
            line = by_road[row] if by_road else [origins[supplier], ends[customer]]
            features.append(feature("LineString", line, {"kind": "supply", **facts}))
    write_geojson(folder / "solution.geojson", features)
