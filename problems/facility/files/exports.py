"""Writes the supply and the sites under the user's names, for spreadsheets and maps."""

from pathlib import Path

import numpy as np

from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.layout import Layout
from skerry.problems.facility.model import Distances, Model
from skerry.problems.location.network import Network, write_columns, write_network


def network(instance: Instance, places: Places, layout: Layout) -> Network:
    customers, sites, shares = layout.supply
    return Network(
        role="site",
        surface=places.surface,
        supplier_names=instance.site_names,
        supplier_places=places.sites,
        is_open=layout.is_open,
        customer_names=instance.customer_names,
        customer_places=places.customers,
        demand=instance.demand,
        customers=customers,
        suppliers=sites,
        amounts=shares * instance.demand[customers],
    )


def write_solution(instance: Instance, model: Model, layout: Layout, folder: Path) -> None:
    (is_open, supply), places, distances = layout, instance.costs, model.costs
    costs, count = model.row_costs(supply), len(layout.is_open)
    deliveries = {
        "customer": [instance.customer_names[row] for row in supply.customers],
        "site": [instance.site_names[row] for row in supply.sites],
        "share": supply.shares,
        "amount": supply.shares * model.demand[supply.customers],
        "cost": costs,
    }
    if isinstance(distances, Distances):
        deliveries["distance"] = distances.lengths(supply.customers, supply.sites)
    sites = {
        "site": instance.site_names,
        **(places.surface.columns(places.sites) if isinstance(places, Places) else {}),
        "customers": np.bincount(supply.sites, minlength=count),
        "load": model.loads(supply),
        **({} if model.sourcing == "none" else {"capacity": instance.capacity}),
        "fixed_cost": model.fixed,
        "supply_cost": np.bincount(supply.sites, costs, count),
    }
    write_columns(folder / "solution.csv", deliveries)
    write_columns(
        folder / "open_sites.csv", {key: np.asarray(values, object)[is_open] for key, values in sites.items()}
    )
    if isinstance(places, Places):
        write_network(network(instance, places, layout), folder)
