"""Each region evolves its own part of the instance, and neighbours exchange elites across their overlap."""

import functools
import math

from skerry.islands.contracts.regions import Cut, DividedSearch, Round
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.phases.epochs import Evolution
from skerry.orchestrator.state.progress import Phase


def cut_regions(run: Evolution) -> Cut | None:
    """None if the search wants no further round. A resumed round has its regions from the checkpoint."""
    progress = run.progress
    if progress.cut is None:
        progress.cut = _divided(run).cut(progress.whole, _next_round(run))
        if progress.cut:
            run.position.rests = list(progress.cut.rests)
    else:
        progress.cut = _divided(run).resumed(progress.cut)
    return progress.cut


def evolve_regions(run: Evolution) -> str:
    cut = run.progress.cut
    assert cut
    join = functools.partial(_divided(run).join, run.progress.whole)
    return run.evolve(Stage.of(cut, join), cut.time_share)


def _next_round(run: Evolution) -> Round:
    number = run.position.round
    left = run.schedule.limit - run.schedule.now()
    if left == math.inf:
        return Round(number)
    spent = run.position.seconds_in(Phase.GLOBAL)
    return Round(number, left, spent / max(spent + left, 1e-9))


def _divided(run: Evolution) -> DividedSearch:
    assert isinstance(run.search, DividedSearch)
    return run.search
