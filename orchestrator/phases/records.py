"""Enters an epoch's reports into a run's progress."""

import math

from skerry.islands.contracts.island import Score, Scored, total
from skerry.islands.contracts.ranking import Ranking
from skerry.orchestrator.actors.messages import Report
from skerry.orchestrator.actors.stage import Stage
from skerry.orchestrator.calls.run_calls import RunCalls
from skerry.orchestrator.state.progress import Progress, signed

Reports = dict[int, Report]


def count_evaluations(progress: Progress, reports: Reports, calls: RunCalls) -> bool:
    """Before the epoch's other records. False if all that the islands did was to wait for slow calls."""
    position = progress.position
    counted = progress.counted()
    statuses = {number: report.status for number, report in reports.items()}
    made = sum(max(0, status.evaluations - counted.get(number, 0)) for number, status in statuses.items())
    reported = [report.calls for report in reports.values()]
    position.evaluations += made - calls.record(list(statuses.values()), reported, position.score)
    position.idle += 1
    if made:
        position.idle = 0
    counted |= {number: status.evaluations for number, status in statuses.items()}
    return made > 0 or not calls.is_awaited


def estimate_whole(progress: Progress, shares: list[Score], stage: Stage, reports: Reports) -> None:
    """Where there was no whole solution to cut, the regions' first epoch stands in for one."""
    whole = total(shares)
    bests = _bests_of_regions(stage, reports)
    position = progress.position
    position.rests = position.rests or [whole.minus(best) for best in bests]
    if math.isfinite(whole.cost):
        position.overlaps = total(bests).cost - whole.cost


def _bests_of_regions(stage: Stage, reports: Reports) -> list[Score]:
    scores = [report.status.best for report in reports.values()]
    size = stage.region_size
    return [min(scores[first : first + size]) for first in range(0, stage.count, size)]


def _rest_of(island: int, stage: Stage, progress: Progress) -> Score:
    if not stage.cut:
        return Score(0.0, 0.0)
    return progress.position.rests[island // stage.region_size]


def log_epoch(
    progress: Progress, stage: Stage, reports: Reports, ranking: Ranking, now: float, maximise: bool
) -> None:
    """After `keep_best`. Every cost is that of a whole solution, with only this island's changes."""

    def objective(cost: float) -> float | None:
        own = ranking.member_cost(cost)
        return None if own is None else signed(own, maximise)

    when = {"phase": progress.position.phase.value, "epoch": progress.position.epoch}
    for number, report in reports.items():
        status = report.status
        rest = _rest_of(number, stage, progress)
        best = ranking.island_score(status.best.plus(rest), report.best, progress.best)
        progress.history.add(
            **when,
            island=number,
            region=number // stage.region_size,
            node=report.node,
            actor=report.actor,
            seconds=now,
            busy_seconds=report.seconds,
            evaluations=status.evaluations,
            best=signed(best.cost, maximise),
            violation=best.violation,
            mean=objective(status.mean + rest.cost),
            diversity=status.diversity,
            discarded_merges=progress.position.discarded_merges,
        )
        for origin, verdicts in report.accepted.items():
            link = {"source": origin.island, "target": number}
            beyond = _rest_of(origin.island, stage, progress).cost
            for cost, accepted in zip(progress.emigrants[origin].costs, verdicts, strict=False):
                progress.migrations.add(
                    **when, **link, objective=objective(cost + beyond), accepted=bool(accepted)
                )


def score_to_beat(progress: Progress, stage: Stage, ranking: Ranking) -> Score | None:
    """None for regions, whose best is only a part."""
    if stage.cut:
        return None
    return ranking.to_beat(progress.position.score)


def keep_best(progress: Progress, reports: Reports, ranking: Ranking) -> None:
    candidates = [Scored(each.status.best, each.best) for each in reports.values() if each.best is not None]
    if progress.held:
        candidates.insert(0, progress.held)
    if candidates:
        progress.keep(ranking.best_of(candidates))


def advance(progress: Progress, stage: Stage, reports: Reports, ranking: Ranking, has_worked: bool) -> None:
    position = progress.position
    statuses = [report.status for report in reports.values()]
    mark = ranking.mark(total(_bests_of_regions(stage, reports)), position.score)
    if has_worked and mark < position.mark:
        position.stalled = 0
    elif has_worked:
        position.stalled += 1
    position.mark = min(mark, position.mark)
    position.converged = all(status.converged for status in statuses)
    position.optimal = not stage.cut and any(status.optimal for status in statuses)
    position.epoch += 1
    position.phase_epoch += 1
    progress.emigrants = {
        origin: each for report in reports.values() for origin, each in report.emigrants.items()
    }
