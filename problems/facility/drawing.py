"""The pictures of an instance and of its solution: maps, or charts where there are no coordinates."""

from typing import TYPE_CHECKING

import numpy as np

from skerry.formats.colours import BLUE, GREEN, ORANGE
from skerry.problems.common.maps import draw_matrix
from skerry.problems.facility.allocation import Allocation
from skerry.problems.facility.checking import delivery_costs
from skerry.problems.facility.exports import network
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.model import Model
from skerry.problems.location.drawing import draw_network, draw_places

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 50


def draw_instance(instance: Instance, figure: "Figure") -> None:
    costs = instance.places or instance.costs
    customers = instance.customer_names
    sites = instance.site_names
    if isinstance(costs, Places):
        draw_places(figure, costs.surface, customers, costs.customers, instance.demand, sites, costs.sites)
    else:
        draw_matrix(figure, costs, ("customer", customers), ("site", sites))


def draw_allocation(instance: Instance, model: Model, allocation: Allocation, figure: "Figure") -> None:
    if instance.places:
        draw_network(network(instance, instance.places, allocation), figure)
        return
    is_open, supply = allocation
    opened = np.flatnonzero(is_open)
    loads = model.loads(supply)
    shown = opened[np.argsort(-loads[opened], kind="stable")[:_MOST_BARS]]
    rows = np.arange(len(shown))
    supply_costs = np.bincount(supply.sites, delivery_costs(instance, model, supply), len(loads))
    left, right = figure.subplots(1, 2, sharey=True)
    left.barh(rows, loads[shown], color=GREEN, label="load")
    if model.sourcing != "none":
        limits = np.nan_to_num(instance.capacity[shown], posinf=0)
        left.barh(rows, limits, fill=False, edgecolor="#555555", label="capacity")
    right.barh(rows, model.fixed[shown], color=BLUE, label="fixed")
    right.barh(rows, supply_costs[shown], left=model.fixed[shown], color=ORANGE, label="supply")
    left.set_yticks(rows, [instance.site_names[site][:30] for site in shown], fontsize=8)
    label = (
        "open site"
        if len(shown) == len(opened)
        else f"the {len(shown)} busiest of {len(opened):,} open sites"
    )
    left.set(xlabel="demand served", ylabel=label, ylim=(len(shown) - 0.4, -0.6))
    right.set(xlabel="cost")
    for axes in (left, right):
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2, frameon=False)
