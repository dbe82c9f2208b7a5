"""Cuts a map of open sites into regions of equal work, with an overlap, and elsewhere each time.

A customer belongs to the region of its site, so the regions' solutions always fit together.
"""

from dataclasses import dataclass

import numpy as np

from skerry.problems.common.geometry import nearest


@dataclass(frozen=True)
class Division:
    sites: np.ndarray
    """Their places, a row each."""
    homes: np.ndarray
    """Each site's region. No region is empty."""
    links: np.ndarray
    """Rows of two sites that lie near each other across a border. Each pair is there in both orders."""

    @property
    def count(self) -> int:
        return int(self.homes.max()) + 1

    def own(self, region: int) -> np.ndarray:
        return np.flatnonzero(self.homes == region)

    def overlap(self, region: int) -> np.ndarray:
        """The other regions' sites that lie near this region's."""
        return np.unique(self._links_from(region)[:, 1])

    def rim(self, region: int, neighbour: int | None = None) -> np.ndarray:
        """The region's own sites that are in a neighbour's overlap, or in that of any."""
        links = self._links_from(region)
        if neighbour is not None:
            links = links[self.homes[links[:, 1]] == neighbour]
        return np.unique(links[:, 0])

    def borders(self) -> list[tuple[int, int]]:
        """The neighbouring regions, in both orders, as a `Cut` takes them."""
        return [(source, target) for source, target in np.unique(self.homes[self.links], axis=0).tolist()]

    def homes_of(self, places: np.ndarray) -> np.ndarray:
        """For other places, such as closed sites: the region of the nearest site."""
        return self.homes[nearest(self.sites, places)]

    def _links_from(self, region: int) -> np.ndarray:
        return self.links[self.homes[self.links[:, 0]] == region]


def divide(
    generator: np.random.Generator, sites: np.ndarray, work: np.ndarray, count: int, neighbours: int
) -> Division:
    """Into `count` regions, or one for each site if those are fewer.

    `sites` are places in any number of dimensions, so those on the globe are given as vectors. `work` is
    for each site, such as its number of customers. The overlap reaches each site's `neighbours` nearest
    sites, so it is narrow in a town and wide in the country.
    """
    homes = halved(generator, sites, work, np.ones(min(count, len(sites))))
    return Division(sites, homes, _links(sites, homes, min(neighbours, len(sites) - 1)))


def halved(
    generator: np.random.Generator, places: np.ndarray, work: np.ndarray, shares: np.ndarray
) -> np.ndarray:
    """Each place's part, from straight cuts. A part gets a place or more, and work by its share."""
    homes = np.zeros(len(places), np.int64)
    waiting = [(np.arange(len(places)), 0, len(shares))]
    while waiting:
        members, first, parts = waiting.pop()
        if parts == 1:
            homes[members] = first
            continue
        # The way between two random places tends to follow the longer side, so the parts stay compact.
        direction = np.subtract(*places[generator.choice(members, 2, replace=False)])
        members = members[np.argsort((places[members] * direction).sum(axis=1), kind="stable")]
        half = parts // 2
        share = shares[first : first + half].sum() / (shares[first : first + parts].sum() or 1)
        before = np.cumsum(work[members])
        middle = 1 + int(np.abs(before - before[-1] * share).argmin())
        middle = min(max(middle, half), len(members) - (parts - half))
        waiting.append((members[:middle], first, half))
        waiting.append((members[middle:], first + half, parts - half))
    return homes


def _links(sites: np.ndarray, homes: np.ndarray, neighbours: int) -> np.ndarray:
    if neighbours < 1:
        return np.zeros((0, 2), np.int64)
    from scipy.spatial import KDTree

    near = KDTree(sites).query(sites, neighbours + 1)[1]
    rows, ranks = np.nonzero(homes[near] != homes[:, None])
    links = np.column_stack([rows, near[rows, ranks]])
    return np.unique(np.vstack([links, links[:, ::-1]]), axis=0)
