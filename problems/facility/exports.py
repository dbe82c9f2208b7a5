"""Writes the supply and the sites under the user's names, for spreadsheets and maps."""

from functools import partial
from typing import Any

import numpy as np

from skerry.islands.contracts.problem import Export
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.checking import delivery_costs
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.model import Distances, Model
from skerry.problems.location.network import Network, map_exports
from skerry.problems.location.tables import table_export


def network(instance: Instance, places: Places, allocation: Allocation) -> Network:
    customers, sites, shares = allocation.supply
    return Network(
        role="site",
        surface=places.surface,
        supplier_names=instance.site_names,
        supplier_places=places.sites,
        is_open=allocation.is_open,
        customer_names=instance.customer_names,
        customer_places=places.customers,
        demand=instance.demand,
        customers=customers,
        suppliers=sites,
        amounts=shares * instance.demand[customers],
        roads=places.roads,
    )


def exports(instance: Instance, model: Model, allocation: Allocation) -> dict[str, Export]:
    tables = {"solution.csv": _deliveries, "open_sites.csv": _open_sites}
    files = {
        name: table_export(name, partial(columns, instance, model, allocation))
        for name, columns in tables.items()
    }
    places = instance.places
    return files | (map_exports(network(instance, places, allocation)) if places else {})


def _deliveries(instance: Instance, model: Model, allocation: Allocation) -> dict[str, Any]:
    supply = allocation.supply
    columns = {
        "customer": [instance.customer_names[row] for row in supply.customers],
        "site": [instance.site_names[row] for row in supply.sites],
        "share": supply.shares,
        "amount": supply.shares * model.demand[supply.customers],
        "cost": delivery_costs(instance, model, supply),
    }
    if isinstance(model.costs, Distances):
        columns["distance"] = model.costs.lengths(supply.customers, supply.sites)
    elif instance.road_places:
        columns["distance"] = np.asarray(instance.costs)[supply.customers, supply.sites]
    return columns


def _open_sites(instance: Instance, model: Model, allocation: Allocation) -> dict[str, Any]:
    is_open, supply = allocation
    places = instance.places
    columns = {
        "site": instance.site_names,
        **(places.surface.columns(places.sites) if places else {}),
        "customers": np.bincount(supply.sites, minlength=len(is_open)),
        "load": model.loads(supply),
        **({} if model.sourcing == "none" else {"capacity": instance.capacity}),
        "fixed_cost": model.fixed,
        "supply_cost": np.bincount(supply.sites, delivery_costs(instance, model, supply), len(is_open)),
    }
    return {key: np.asarray(values, object)[is_open] for key, values in columns.items()}
