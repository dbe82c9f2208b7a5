"""Takes a table from the run's folder, the cache or the server."""

import threading
import time

import numpy as np

from skerry.islands.contracts.fetching import FETCHED, SERVER_KEY, Fetching
from skerry.islands.support.errors import require
from skerry.problems.files.scope import warn
from skerry.problems.roads.address import Address
from skerry.problems.roads.blocks import USUAL_SIDE, Blocks
from skerry.problems.roads.cache import Cache
from skerry.problems.roads.client import Unavailable
from skerry.problems.roads.table import RoadTable

_FRESH_SECONDS = 24 * 3600
_SAMPLE_SIDE = 25
# The jobs of a sweep would all ask for the same table. This way, the later ones find it in the cache.
_asking = threading.Lock()


def stored_name(table: RoadTable) -> str:
    return f"{FETCHED}roads-{table.name}.npz"


def not_named(address: Address) -> str:
    return (
        f"the server at {address} is not asked, since nothing shows that you chose it: "
        f"if you trust it, name it yourself with {SERVER_KEY}={address}"
    )


def complete_table(table: RoadTable, address: Address, terms: Fetching) -> RoadTable:
    """For the places of a blank table."""
    file = terms.stored.get(stored_name(table))
    if file and (stored := table.as_in(file)) and not stored.missing.any():
        return stored
    require(terms.may_ask, f"the run's folder lacks these road distances, and {not_named(address)}")
    cache = Cache(address)
    with _asking:
        cached = cache.same_table(table)
        # For a table of one block, such as each of a batch's many, asking is quicker than searching.
        if not cached and table.missing.size > USUAL_SIDE**2:
            cached = cache.known_part(table)
        terms.say(f"Asking {address} for road distances")
        try:
            _fetch(table, cached, Blocks(address, terms), cache)
        except Unavailable as error:
            cached = cached or cache.known_part(table)
            if cached is None or cached.missing.any() or not table.agrees_with(cached):
                raise
            day = time.strftime("%Y-%m-%d", time.localtime(cached.asked))
            warn(f"{error}. The distances that it gave on {day} are used")
            return cached
    return table


def _fetch(table: RoadTable, cached: RoadTable | None, blocks: Blocks, cache: Cache) -> None:
    """The same address may serve another map or profile by now, so a sample of the cache is asked again."""
    is_news = True
    if cached and time.time() - cached.asked < _FRESH_SECONDS:
        blocks.fill(table, _sample(~cached.missing))
        if table.agrees_with(cached):
            table.take(cached)
            is_news = bool(cached.missing.any())
    try:
        blocks.fill(table, table.missing)
    finally:
        # Also after a failure, so that the next try goes on from here.
        if is_news and not table.missing.all():
            cache.keep_table(table)


def _sample(is_known: np.ndarray) -> np.ndarray:
    def spread(places: np.ndarray) -> np.ndarray:
        return places[np.linspace(0, len(places) - 1, _SAMPLE_SIDE).astype(int)]

    rows = spread(np.flatnonzero(is_known.any(axis=1)))
    columns = spread(np.flatnonzero(is_known[rows].any(axis=0)))
    is_sampled = np.zeros_like(is_known)
    is_sampled[np.ix_(rows, columns)] = True
    return is_sampled
