"""Turns an instance and its options into a model, and refuses what cannot have a solution."""

from collections.abc import Sequence

import numpy as np

from skerry.islands.support.checks import listed
from skerry.islands.support.errors import InputError, require, require_choice
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.facility.model import Distances, MapModel, Model, Rules
from skerry.problems.facility.options import Names, Options
from skerry.problems.files.cells.names import row_number
from skerry.problems.location.checks import require_amounts, require_room


def build_model(instance: Instance, options: Options) -> Model:
    _check_signs(instance)
    rules = _rules(instance, options)
    fixed = _fixed_costs(instance, options)
    capacity = _capacities(instance, options)
    if options.capacity != "none":
        _check_room(instance, capacity, rules, options)
    capacity = np.minimum(capacity, instance.demand.sum())
    costs = _costs(instance, options, fixed, rules)
    if isinstance(costs, Distances):
        return MapModel(costs, fixed, instance.demand, capacity, rules, options.capacity)
    return Model(costs, fixed, instance.demand, capacity, rules, options.capacity)


def _check_signs(instance: Instance) -> None:
    source = instance.source
    sites = instance.site_names
    customers = instance.customer_names
    require_amounts(instance.fixed, lambda site: f"{source}: the fixed cost of site {sites[site]}")
    require_amounts(instance.capacity, lambda site: f"{source}: the capacity of site {sites[site]}")
    require_amounts(instance.demand, lambda row: f"{source}: the demand of customer {customers[row]}")
    if not isinstance(instance.costs, Places):
        require_amounts(
            instance.costs,
            lambda row, site: (
                f"{source}: the cost of supplying customer {customers[row]} from site {sites[site]}"
            ),
        )


def _fixed_costs(instance: Instance, options: Options) -> np.ndarray:
    is_missing = np.isnan(instance.fixed)
    if options.fixed_cost is not None:
        return np.full(len(is_missing), float(options.fixed_cost))
    if is_missing.all() and (options.count or options.max_count):
        return np.zeros(len(is_missing))
    require(
        not is_missing.all(),
        f"{instance.source} gives no fixed costs, so every site would open: add a column 'fixed cost', "
        "or set problem.fixed_cost or problem.count",
    )
    require(
        not is_missing.any(),
        f"{instance.source}: site {instance.site_names[int(is_missing.argmax())]} has no fixed cost: "
        "write 0 if it is free",
    )
    return instance.fixed


def _capacities(instance: Instance, options: Options) -> np.ndarray:
    if options.capacity == "none":
        return np.full(len(instance.capacity), np.inf)
    require(
        not np.isnan(instance.capacity).all(),
        f"problem.capacity={options.capacity}, but {instance.source} gives no capacities: "
        "add them, or set problem.site_capacity",
    )
    return np.where(np.isnan(instance.capacity), np.inf, instance.capacity)


def _marked(key: str, wanted: Names, names: Sequence[str]) -> np.ndarray:
    """Sites go by name, or else by their row from 0."""
    marks = np.zeros(len(names), bool)
    for name in listed(wanted):
        rows = [row for row, each in enumerate(names) if each == str(name)]
        number = row_number(name)
        if not rows and number is not None and 0 <= number < len(names):
            padded = [each for each in names if each.isdecimal() and each.lstrip("0") == str(name)]
            require(
                not padded, f"problem.{key}={name}: if you mean site {padded[:1]}, put its name in quotes"
            )
            rows = [number]
        if not rows and len(names) <= 20:
            require_choice(f"problem.{key}", name, names)
        require(
            rows, f"problem.{key}: no site is called {name}: give a name, or a row from 0 to {len(names) - 1}"
        )
        require(
            len(rows) == 1, f"problem.{key}: {len(rows)} sites are called {name}: give a row, one of {rows}"
        )
        marks[rows] = True
    return marks


def _rules(instance: Instance, options: Options) -> Rules:
    names = instance.site_names
    forced = _marked("open", options.open, names)
    shut = _marked("shut", options.shut, names)
    if instance.states:
        # The settings overrule the table.
        states = np.where(forced | shut, "", instance.states)
        forced |= states == "open"
        shut |= states == "shut"
    both = forced & shut
    require(not both.any(), f"site {names[int(both.argmax())]} is in problem.open and problem.shut: keep one")
    allowed = int((~shut).sum())
    forced_count = int(forced.sum())
    require(allowed, "problem.shut holds every site: leave one free to open")
    require(
        (options.count or 0) <= allowed,
        f"problem.count={options.count} is more than the {allowed} sites that may open: lower it",
    )
    most = min(options.count or options.max_count or allowed, allowed)
    require(
        forced_count <= most,
        f"problem.open holds {forced_count} sites, but only {most} may open: raise the count or force fewer",
    )
    return Rules(forced, shut, int(options.count or max(forced_count, 1)), int(most))


def _check_room(instance: Instance, capacity: np.ndarray, rules: Rules, options: Options) -> None:
    largest = np.sort(capacity[rules.free])[::-1][: rules.most - rules.forced.sum()]
    usable = np.append(capacity[rules.forced], largest)
    demand = instance.demand
    which = (
        f"the {rules.most} largest sites that may open" if rules.limits_count else "the sites that may open"
    )
    require_room(demand, usable, f"{which} in {instance.source}", "add capacity or allow more sites")
    neediest = instance.customer_names[int(demand.argmax())]
    require(
        options.capacity == "split" or demand.max() <= usable.max(),
        f"{instance.source}: customer {neediest} needs {demand.max():,.12g}, "
        f"more than any site's capacity ({usable.max():,.12g}): set problem.capacity=split",
    )


def _costs(instance: Instance, options: Options, fixed: np.ndarray, rules: Rules) -> np.ndarray | Distances:
    given = instance.costs
    weights = instance.demand * (1.0 if options.rate is None else options.rate)
    if isinstance(given, Places):
        vectors = given.surface.vectors
        return Distances(
            given.surface, vectors(given.customers), vectors(given.sites), weights, options.rounding
        )
    require(
        options.rounding == "exact", "problem.rounding applies only to straight distances: leave it unset"
    )
    is_whole = options.rate is None and not instance.per_unit
    costs = given if is_whole else _scaled(given, weights)
    is_allowed = np.isfinite(costs)
    if is_allowed.all():
        return costs
    is_served = (is_allowed & ~rules.shut).any(axis=1)
    if not is_served.all():
        name = instance.customer_names[int(is_served.argmin())]
        raise InputError(f"{instance.source}: no site that may open has a cost for customer {name}: give one")
    # One barred pair must cost more than any solution without it, even for a small share of a demand.
    prohibitive = fixed.sum() + costs.max(axis=1, where=is_allowed, initial=0.0).sum() + 1
    return np.where(is_allowed, costs, prohibitive * (1000 if options.capacity == "split" else 2))


def _scaled(costs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.multiply(costs, weights[:, None], out=costs.copy(), where=np.isfinite(costs))
