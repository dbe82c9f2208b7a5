"""Writes the centres, and each customer's centre, for spreadsheets and maps."""

from pathlib import Path
from typing import Any

import numpy as np

from skerry.problems.centres.instance import Instance
from skerry.problems.location.network import Network, write_columns, write_network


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


def write_solution(instance: Instance, solution: dict[str, Any], folder: Path) -> None:
    mapped, surface = network(instance, solution), instance.surface
    assignment, places = mapped.suppliers, mapped.supplier_places
    distances = instance.distances(surface.vectors(places), assignment)
    costs = instance.demand * (distances + instance.handling)
    customers = {
        "customer": instance.names,
        "centre": [mapped.supplier_names[row] for row in assignment],
        **{f"centre_{axis}": values[assignment] for axis, values in surface.columns(places).items()},
        "demand": instance.demand,
        "distance": distances,
        "cost": costs,
    }
    centres = {
        "centre": mapped.supplier_names,
        **surface.columns(places),
        "customers": np.bincount(assignment, minlength=instance.count),
        "load": mapped.loads,
        **({} if instance.capacity is None else {"capacity": instance.capacity}),
        "cost": np.bincount(assignment, costs, instance.count),
    }
    write_columns(folder / "solution.csv", customers)
    write_columns(folder / "centres.csv", centres)
    write_network(mapped, folder)
