"""Writes the centres, and each customer's centre, for spreadsheets and maps."""

from functools import partial
from typing import Any

import numpy as np

from skerry.islands.contracts.problem import Export
from skerry.problems.centres.instance import Instance
from skerry.problems.location.network import Network, map_exports
from skerry.problems.location.tables import table_export


def network(instance: Instance, solution: dict[str, Any]) -> Network:
    return Network(
        role="centre",
        surface=instance.surface,
        supplier_names=[f"C{number}" for number in range(1, instance.count + 1)],
        supplier_places=np.array(solution["centres"]),
        is_open=np.ones(instance.count, bool),
        customer_names=instance.names,
        customer_places=instance.coordinates,
        demand=instance.demand,
        customers=np.arange(len(instance.demand)),
        suppliers=np.array(solution["assignment"]),
        amounts=instance.demand,
    )


def exports(instance: Instance, solution: dict[str, Any]) -> dict[str, Export]:
    mapped = network(instance, solution)
    tables = {"solution.csv": _customers, "centres.csv": _centres}
    files = {name: table_export(name, partial(columns, instance, mapped)) for name, columns in tables.items()}
    return files | map_exports(mapped)


def _distances(instance: Instance, mapped: Network) -> np.ndarray:
    return instance.distances(instance.surface.vectors(mapped.supplier_places), mapped.suppliers)


def _customers(instance: Instance, mapped: Network) -> dict[str, Any]:
    distances = _distances(instance, mapped)
    axes = instance.surface.columns(mapped.supplier_places)
    return {
        "customer": instance.names,
        "centre": [mapped.supplier_names[row] for row in mapped.suppliers],
        **{f"centre_{axis}": values[mapped.suppliers] for axis, values in axes.items()},
        "demand": instance.demand,
        "distance": distances,
        "cost": instance.demand * (distances + instance.handling),
    }


def _centres(instance: Instance, mapped: Network) -> dict[str, Any]:
    costs = instance.demand * (_distances(instance, mapped) + instance.handling)
    return {
        "centre": mapped.supplier_names,
        **instance.surface.columns(mapped.supplier_places),
        "customers": np.bincount(mapped.suppliers, minlength=instance.count),
        "load": mapped.loads,
        **({} if instance.capacity is None else {"capacity": instance.capacity}),
        "cost": np.bincount(mapped.suppliers, costs, instance.count),
    }
