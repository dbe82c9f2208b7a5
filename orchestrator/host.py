"""What a worker does: it holds some of a run's islands. Ray actors and threads run the same object."""

import math
import pickle
import time
from dataclasses import dataclass

from skerry.islands.island import Arrays, Epoch, Island, Score, Status
from skerry.islands.problem import Search, StagedSearch
from skerry.orchestrator.setting_groups import Migration


@dataclass(frozen=True)
class Round:
    """One epoch of every island."""

    number: int
    steps: int | None
    """None shares `seconds` out among a worker's islands."""
    seconds: float
    shares: tuple[float, float] | tuple[None, None]
    migration: Migration
    to_beat: Score | None
    """A solution is sent back only if it is better. None for regions, whose best is only a part."""
    threads: int = 1


@dataclass(frozen=True)
class Mail:
    arrivals: list[Arrays]
    sends: bool


@dataclass
class Report:
    status: Status
    taken: list[list[bool]]
    emigrants: Arrays | None
    seconds: float
    best: Arrays | None = None


NOTHING_YET = Score(math.inf, math.inf, math.inf)


class Host:
    """After `unite` or a restore of the global GA, that is island 0."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._search: Search | None = None
        self._islands: dict[int, Island] = {}

    def prepare(self, search: Search | bytes) -> None:
        self.clear()
        self._search = pickle.loads(search) if isinstance(search, bytes) else search

    def warm_up(self, rehearsal: bytes) -> float:
        """Returns the seconds that compilation took."""
        return pickle.loads(rehearsal).run()

    @property
    def _staged(self) -> StagedSearch:
        assert isinstance(self._search, StagedSearch)
        return self._search

    def _island(self, number: int) -> Island:
        assert self._search is not None
        if number not in self._islands:
            self._islands[number] = self._search.island(number)
        return self._islands[number]

    def evolve(self, work: Round, mail: dict[int, Mail]) -> dict[int, Report]:
        end, reports = time.monotonic() + work.seconds, {}
        for done, (number, post) in enumerate(mail.items()):
            now = time.monotonic()
            deadline = now + (end - now) / (len(mail) - done) if work.steps is None else end
            before, after = work.shares
            epoch = Epoch(work.number, work.steps, deadline, before, after, now, work.threads)
            reports[number] = _evolve(self._island(number), epoch, post, work.migration)
        leader = min(reports, key=lambda number: (reports[number].status.best, number))
        if work.to_beat is not None and (
            reports[leader].status.best < work.to_beat or work.to_beat == NOTHING_YET
        ):
            reports[leader].best = self._islands[leader].best()
        return reports

    def save(self, number: int) -> Arrays:
        return self._islands[number].save()

    def restore(self, number: int, state: Arrays, is_global: bool) -> None:
        if is_global:
            self._islands = {number: self._staged.global_island(None)}
        self._island(number).restore(_owned(state))

    def hand_over(self, number: int) -> Arrays:
        return self._staged.handover(self._islands.pop(number))

    def pool(self, *populations: Arrays) -> Arrays:
        return self._staged.pool([_owned(population) for population in populations])

    def merge(self, left: Arrays, right: Arrays, low: int, high: int) -> Arrays:
        return self._staged.merge(_owned(left), _owned(right), low, high)

    def unite(self, population: Arrays) -> None:
        self._islands = {0: self._staged.global_island(_owned(population))}


def _evolve(island: Island, epoch: Epoch, mail: Mail, migration: Migration) -> Report:
    taken = [
        island.immigrate(_owned(migrants, always=True), migration.replacement) for migrants in mail.arrivals
    ]
    island.evolve(epoch)
    emigrants = island.emigrants(migration.count, migration.choice) if mail.sends else None
    return Report(island.status(), taken, emigrants, time.monotonic() - epoch.started)


def _owned(arrays: Arrays, always: bool = False) -> Arrays:
    """Arrays from the object store are read-only, and Numba would compile every kernel again for them."""
    return {
        name: array.copy() if always or not array.flags.writeable else array for name, array in arrays.items()
    }
