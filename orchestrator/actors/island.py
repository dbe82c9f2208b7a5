"""The actor of one island."""

import time
from collections.abc import Mapping
from dataclasses import replace

from skerry.islands.contracts.calls import Row
from skerry.islands.contracts.island import WORST, Arrays, Epoch, Island, IslandFactory
from skerry.islands.contracts.members import Displacing
from skerry.islands.own.migration import own_emigrants, own_immigration
from skerry.islands.own.parts import generator_for, is_own_part
from skerry.orchestrator.actors.base import Actor, writable
from skerry.orchestrator.actors.messages import Allowance, Exchange, Report
from skerry.orchestrator.actors.metering import evolve_metered
from skerry.orchestrator.cluster.shipments import Shipment
from skerry.orchestrator.state.progress import Migrants, Origin

_CHOICE_STREAM = 0xC401
_REPLACEMENT_STREAM = 0x4E91


class IslandActor(Actor):
    """Holds one island, or several in a run with far more islands than CPUs."""

    def clear(self) -> None:
        self._islands: dict[int, Island] = {}

    def load(self, factory: IslandFactory | Shipment, numbers: list[int]) -> None:
        made = self._received(factory)
        self._islands |= {number: made.island(number) for number in numbers}

    def evolve(
        self, allowance: Allowance, exchanges: Mapping[int, Exchange], migrants: Mapping[Origin, Migrants]
    ) -> dict[int, Report]:
        end = time.monotonic() + allowance.seconds
        reports = {}
        # All are fetched first: if a sender has died, this call must leave the islands as they were.
        arrived = {origin: self._fetch(each) for origin, each in migrants.items() if each.costs}
        weight_left = allowance.weight(exchanges)
        for number, exchange in exchanges.items():
            now = time.monotonic()
            island = self._islands[number]
            share = allowance.weight([number]) / weight_left
            weight_left -= allowance.weight([number])
            deadline = end
            if allowance.steps is None:
                deadline = now + (end - now) * min(share, 1.0)
            before, after = allowance.shares
            epoch = Epoch(allowance.number, allowance.steps, deadline, before, after, now, allowance.threads)
            calls: list[Row] = []
            epoch = replace(epoch, quota=allowance.quota(number)._replace(report=calls))
            accepted = {
                origin: self._take_in(number, origin, _copied(arrived[origin]), allowance)
                for origin in exchange.arrivals
                if origin in arrived
            }
            with epoch.quota.surroundings():
                if meter := allowance.meters.get(number):
                    evolve_metered(island, epoch, meter)
                else:
                    island.evolve(epoch)
            emigrants = {origin: self._send(origin, allowance) for origin in exchange.departures}
            emigrants = {origin: each for origin, each in emigrants.items() if each.costs}
            report = Report(island.status(), accepted, emigrants, time.monotonic() - now, calls=calls)
            if accepted and is_own_part(allowance.migration.replacement):
                report.has_ignored_replacement = not isinstance(island, Displacing)
            to_beat = allowance.to_beat
            if to_beat is not None and (to_beat == WORST or report.status.best < to_beat):
                report = replace(report, best=island.best())
            reports[number] = report
        return reports

    def _fetch(self, migrants: Migrants) -> Arrays:
        if migrants.members is None:
            return self._store.get(migrants.reference)
        return migrants.members

    def _take_in(self, number: int, origin: Origin, migrants: Arrays, allowance: Allowance) -> list[bool]:
        island = self._islands[number]
        replacement = allowance.migration.replacement
        if not is_own_part(replacement):
            return island.immigrate(migrants, replacement)
        rng = generator_for(allowance.seed, _REPLACEMENT_STREAM, allowance.epoch, number, origin.island)
        return own_immigration(replacement, island, migrants, rng)

    def _send(self, origin: Origin, allowance: Allowance) -> Migrants:
        members = self._emigrants(origin, allowance)
        costs = members["cost"].tolist()
        if not costs:
            return Migrants([])
        return Migrants(costs, self._store.put(members))

    def _emigrants(self, origin: Origin, allowance: Allowance) -> Arrays:
        island = self._islands[origin.island]
        migration = allowance.migration
        if not is_own_part(migration.choice):
            return island.emigrants(migration.count, migration.choice)
        rng = generator_for(allowance.seed, _CHOICE_STREAM, allowance.epoch, origin.island)
        return own_emigrants(migration.choice, island, migration.count, rng)

    def best_members(self, count: int) -> dict[int, Arrays]:
        return {number: island.emigrants(count, "best") for number, island in self._islands.items()}

    def save(self, number: int) -> Arrays:
        return self._islands[number].save()

    def restore(self, number: int, state: Arrays) -> None:
        self._islands[number].restore(writable(state))


def _copied(arrays: Arrays) -> Arrays:
    """Several islands may get the same migrants, and each may keep them."""
    return {name: array.copy() for name, array in arrays.items()}
