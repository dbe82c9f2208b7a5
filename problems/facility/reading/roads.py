"""Takes the distances from each site to each customer from `problem.roads`."""

import itertools
from dataclasses import replace

import numpy as np

from skerry.islands.support.errors import require
from skerry.problems.common.remarks import Remarks
from skerry.problems.common.wording import listing
from skerry.problems.facility.instance import Instance, Places
from skerry.problems.roads.network import named_server, needs_degrees


def by_road(instance: Instance, address: str | None) -> Instance:
    server = named_server(address)
    if server is None:
        return instance
    places = instance.costs
    if not isinstance(places, Places):
        raise needs_degrees(instance.source)
    points = np.vstack([places.sites, places.customers])[:, ::-1]
    names = [*instance.site_names, *instance.customer_names]
    roads = server.roads(instance.source, points, places.surface.geographic, names, len(places.sites))
    kilometres = np.ascontiguousarray(roads.kilometres().T)
    is_cut_off = np.isinf(kilometres).all(axis=1)
    cut_off = [repr(name) for name in itertools.compress(instance.customer_names, is_cut_off)]
    require(
        not cut_off,
        f"{instance.source}: no road leads from any site to {listing(cut_off)}: "
        "check the coordinates and the map, or add a site there",
    )
    return replace(
        instance,
        costs=kilometres,
        per_unit=True,
        road_places=replace(places, roads=roads),
        remarks=instance.remarks + Remarks(("in kilometres by road",)),
    )
