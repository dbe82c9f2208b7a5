"""An actor pool that outlives its actors. A loss costs only the work of the actors that were lost."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from skerry.islands.contracts.island import Arrays, Score
from skerry.islands.support.errors import RunError
from skerry.orchestrator.actors.messages import Allowance, Exchange, Report
from skerry.orchestrator.actors.pool import ActorPool
from skerry.orchestrator.actors.warm_up import WarmUp
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.checkpoints.files import States
from skerry.orchestrator.cluster.backend import ActorLost, Watch
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.interruption import Abandoned
from skerry.orchestrator.state.progress import Merge, Migrants, Origin

Outcome = TypeVar("Outcome")
_MOST_LOSSES_IN_A_ROW = 5


class _LoggedEpoch(NamedTuple):
    allowance: Allowance
    exchanges: Mapping[int, Exchange]
    arrived: Mapping[Origin, Migrants]
    left: Mapping[Origin, Migrants]


class RecoveringPool(ActorPool):
    """A lost island restarts from the last checkpoint. In a repeatable run it then replays its epochs since,
    with the migrants that it had, and so reaches the very state that was lost. A timed run just goes on.
    """

    def __init__(
        self, context: RunContext, calls: RunCalls, watch: Watch, warm_up: WarmUp | None, resumed: States
    ) -> None:
        super().__init__(context, calls, watch, warm_up, resumed)
        self._log: list[_LoggedEpoch] = []
        self._stored: list[Migrants] = []
        self._behind: set[int] = set()
        self._reports: dict[int, Report] = {}

    def _start(self) -> None:
        assert self.stage
        self._log = []
        self._stored = []
        self.placement.arrange(self.stage)
        self._retrying(self._load)

    def evolve(
        self, allowance: Allowance, exchanges: Mapping[int, Exchange], migrants: Mapping[Origin, Migrants]
    ) -> dict[int, Report]:
        self._retrying(lambda: self._evolve(allowance, exchanges, migrants, self._reports))
        reports = dict(sorted(self._reports.items()))
        self._reports = {}
        left = {origin: each for report in reports.values() for origin, each in report.emigrants.items()}
        if not allowance.repeatable:
            self._log = []
        self._log.append(_LoggedEpoch(allowance, exchanges, migrants, left))
        return reports

    def best_members(self, count: int) -> list[Arrays]:
        return self._retrying(lambda: ActorPool.best_members(self, count))

    def shares(self) -> list[Score]:
        return self._retrying(super().shares)

    def merge(self) -> Merge:
        return self._retrying(super().merge)

    def save(self, migrants: Iterable[Migrants], write: Callable[[States], States]) -> None:
        travelling = list(migrants)
        self._retrying(lambda: ActorPool.save(self, travelling, write))
        self._log = []
        self._stored = travelling

    def leave_drained_nodes(self) -> None:
        """Just after `save`, so that no work is lost or repeated. The other actors stay as they are."""
        self._retrying(self._recover)

    def _retrying(self, call: Callable[[], Outcome]) -> Outcome:
        losses = 0
        while True:
            try:
                if losses:
                    self._recover()
                outcome = call()
                self.is_recovering = False
                return outcome
            except ActorLost as loss:
                self.is_recovering = True
                # A job that is being ended loses its nodes, and none will come back.
                if self._context.interruption.signal:
                    raise Abandoned from None
                losses += 1
                if losses >= _MOST_LOSSES_IN_A_ROW:
                    raise RunError(f"an actor was lost {losses} times without progress: {loss}") from None
                self._context.display.say("An actor was lost; a new one takes over its work.")

    def _recover(self) -> None:
        self.placement.replace_lost()
        # A loss during a replay leaves islands part of the way, so these start over too.
        for actor in self.placement.actors:
            if not actor.is_loaded or self._behind.intersection(actor.islands):
                actor.is_loaded = False
                self._behind.update(actor.islands)
        for number in self._behind:
            self._reports.pop(number, None)
        for migrants in self._stored:
            migrants.reference = None
        self._load()
        for epoch in self._log:
            self._replay(epoch)
        self._behind = set()

    def _replay(self, epoch: _LoggedEpoch) -> None:
        allowance = replace(epoch.allowance, to_beat=None)
        exchanges = {number: epoch.exchanges[number] for number in self._behind}
        if not allowance.repeatable:
            # The least work that gives a new island members, and emigrants in place of those lost.
            allowance = replace(allowance, steps=1, seconds=0.0)
            exchanges = {number: replace(each, arrivals=[]) for number, each in exchanges.items()}
        reports: dict[int, Report] = {}
        self._evolve(allowance, exchanges, epoch.arrived, reports)
        for origin, migrants in epoch.left.items():
            if origin.island in reports:
                again = reports[origin.island].emigrants.get(origin, Migrants([]))
                migrants.costs = again.costs
                migrants.reference = again.reference
                migrants.members = None
