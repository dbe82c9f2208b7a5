"""A population of tours and its generations, on any number of threads with the same outcome."""

from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue

import numpy as np

from skerry.islands.contracts.island import Epoch
from skerry.islands.support.rng import Rng, numpy_generator
from skerry.problems.tsp.search.array_tour import fill_positions
from skerry.problems.tsp.search.eax.crossover import (
    CHANGES,
    KEPT,
    TRIED,
    Tours,
    Workspace,
    apply_changes,
    cross_pairs,
    new_workspace,
)
from skerry.problems.tsp.search.eax.frequencies import count_edges, diversity, recount
from skerry.problems.tsp.search.eax.schedule import CONSENSUS
from skerry.problems.tsp.search.graph import Graph, tour_length
from skerry.problems.tsp.search.links import fill_links
from skerry.problems.tsp.search.tuning import Crossing

# A few milliseconds of work: enough to hide a call from Python, and little enough to share out evenly.
_CITIES_PER_CALL = 20_000
# Each member's random state gets a cache line to itself.
_RNG_STRIDE = 8
_USUAL = Crossing()
_NO_RIM = np.empty(0, np.bool_)


class Population:
    def __init__(
        self,
        graph: Graph,
        orders: np.ndarray | list[np.ndarray],
        is_brief: bool = False,
        tuning: Crossing = _USUAL,
        rim: np.ndarray = _NO_RIM,
    ) -> None:
        """No edge is removed whose cities are both marked in `rim`."""
        self._rim = rim
        self.graph = graph
        self._tuning = tuning
        self._is_brief = is_brief
        self.size = len(orders)
        self.tried = 0
        self.crossings = 0
        cities = len(graph.neighbours)
        # The last row is for a visiting donor.
        rows = self.size + 1
        self._tours = Tours(
            np.empty((rows, cities, 2), np.int32),
            np.empty((rows, cities), np.int32),
            np.empty((rows, cities), np.int32),
            np.empty(rows),
            np.empty((rows, _RNG_STRIDE), np.uint64),
        )
        self.orders = self._tours.orders[:-1]
        self.positions = self._tours.positions[:-1]
        self.lengths = self._tours.lengths[:-1]
        for member, order in enumerate(orders):
            self.orders[member] = order
            fill_links(self.orders[member], self._tours.links[member])
            fill_positions(self.orders[member], self._tours.positions[member])
            self.lengths[member] = tour_length(graph, self.orders[member])
        self._frequencies = count_edges(self._tours.links[:-1])
        self._pairs_per_call = min(rows, max(1, _CITIES_PER_CALL // cities))
        self._was_skipped = np.zeros(self.size, np.bool_)
        """Its turn had not come when the time of an epoch ran out, so it goes first in the next."""
        self._idle: SimpleQueue[Workspace] = SimpleQueue()

    def diversity(self) -> float:
        return diversity(self._frequencies, self.size)

    def breed(
        self,
        temperature: float,
        rng: Rng,
        epoch: Epoch,
        threads: ThreadPoolExecutor,
        team: np.ndarray | None = None,
    ) -> None:
        """One generation: a random half takes edges from the other members, and then the other half does.

        With a `team`, the members outside it only give edges.
        """
        generator = self._reseed(rng)
        members = generator.permutation(self.size if team is None else team)
        members = members[np.argsort(~self._was_skipped[members], kind="stable")]
        half = min(len(members) + 1, self.size) // 2
        for receivers in (members[:half], members[half : 2 * half]):
            donors = generator.permutation(np.setdiff1d(np.arange(self.size), receivers))
            self._cross_all(receivers, donors[: len(receivers)], temperature, epoch, threads)

    def serve(
        self, leaders: np.ndarray, donors: np.ndarray, rng: Rng, epoch: Epoch, threads: ThreadPoolExecutor
    ) -> None:
        """A few members take whatever shortens them, each from other donors. Each donor gives once.

        The donors stay as varied as they are, so the leaders reach more than a population that converges.
        """
        generator = self._reseed(rng)
        donors = generator.permutation(donors)
        for low in range(0, len(donors), len(leaders)):
            givers = donors[low : low + len(leaders)]
            self._cross_all(generator.permutation(leaders)[: len(givers)], givers, CONSENSUS, epoch, threads)

    def replace_donor(self, member: int, order: np.ndarray, length: float) -> None:
        """Of a member that only gives edges here. It is cheap if the new tour is much like the old."""
        links = self._tours.links
        fill_links(order, links[self.size])
        recount(self._frequencies, links[member], links[self.size])
        links[member] = links[self.size]
        self.orders[member] = order
        self.lengths[member] = length

    def _cross_all(
        self,
        receivers: np.ndarray,
        donors: np.ndarray,
        temperature: float,
        epoch: Epoch,
        threads: ThreadPoolExecutor,
    ) -> None:
        """No member may be named twice."""

        def cross_in_time(pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
            if epoch.expired():
                return None
            return self._cross(pairs, temperature)

        pairs = np.column_stack([receivers, donors])
        step = max(1, min(self._pairs_per_call, -(-len(pairs) // epoch.threads)))
        calls = [pairs[low : low + step] for low in range(0, len(pairs), step)]
        spread = threads.map if epoch.threads > 1 else map
        for call, outcome in zip(calls, list(spread(cross_in_time, calls)), strict=True):
            self._was_skipped[call[:, 0]] = outcome is None
            if outcome:
                self.crossings += len(call)
                self._apply(*outcome)

    def learn_from(self, order: np.ndarray, temperature: float, rng: Rng) -> bool:
        """Let a foreign tour be the donor to a few members. Says whether any of them took from it."""
        fill_links(order, self._tours.links[self.size])
        kept = 0
        for receiver in self._reseed(rng).permutation(self.size)[: self._tuning.receivers_per_immigrant]:
            changes, totals = self._cross(np.array([[receiver, self.size]]), temperature)
            self._apply(changes, totals)
            kept += totals[KEPT]
        return bool(kept)

    def _reseed(self, rng: Rng) -> np.random.Generator:
        generator = numpy_generator(rng)
        self._tours.rngs[:, 0] = generator.integers(2**63, size=self.size + 1)
        return generator

    def _cross(self, pairs: np.ndarray, temperature: float) -> tuple[np.ndarray, np.ndarray]:
        try:
            work = self._idle.get_nowait()
        except Empty:
            work = new_workspace(
                self.orders.shape[1], self._pairs_per_call, self._tuning, self._is_brief, self._rim
            )
        work.totals[:] = 0
        cross_pairs(self.graph, self._frequencies, self._tours, pairs, work, temperature)
        changes = work.changes[: work.totals[CHANGES]].copy()
        totals = work.totals.copy()
        self._idle.put(work)
        return changes, totals

    def _apply(self, changes: np.ndarray, totals: np.ndarray) -> None:
        apply_changes(self._frequencies, changes)
        self.tried += int(totals[TRIED])
