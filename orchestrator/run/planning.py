"""Asks a problem for its plan, and warns of the keys that have no effect on it."""

import difflib
import math
from dataclasses import replace

from skerry.islands.contracts.plan import Plan, Request
from skerry.islands.contracts.problem import Problem
from skerry.islands.contracts.tuning import names_of
from skerry.islands.support.errors import UnusedKeys
from skerry.islands.support.topology import islands_in
from skerry.orchestrator.calls.choice import without_idle_call_keys
from skerry.orchestrator.run.end.outputs import wants_report
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.settings.run_settings import Settings

_SHORTEST_SEARCH = 0.01
_UNSET = Request(algorithm="")
_FIELDS = {
    "divide.regions": "regions",
    "divide.overlap": "overlap",
    "divide.merge": "merge",
    "islands.population": "population",
}


def without_idle_keys(problem: Problem, settings: Settings, is_job: bool) -> tuple[Settings, list[str]]:
    """The settings that this kind of run has a use for, and warnings about the others."""
    reasons = []
    if settings.sweep.job_cpus and not is_job:
        reasons.append("sweep.job_cpus applies only to sweeps and batches")
    settings, about_calls = without_idle_call_keys(problem, settings)
    settings, about_tuning = _with_checked_tuning(problem, settings)
    return settings, [_ignored(reason) for reason in [*reasons, *about_calls, *about_tuning]]


def _with_checked_tuning(problem: Problem, settings: Settings) -> tuple[Settings, list[str]]:
    """The names are not promised, so one that is unknown must not stop a program."""
    for tuning in problem.tunings:
        tuning.of(settings.tuning)
    names = names_of(problem.tunings)
    known = {name: value for name, value in settings.tuning.items() if name in names}
    reasons = [_unknown_parameter(name, names) for name in settings.tuning if name not in names]
    return replace(settings, tuning=known), reasons


def _unknown_parameter(name: str, names: list[str]) -> str:
    reason = f"this problem has no parameter tuning.{name}"
    if nearest := difflib.get_close_matches(name, names, n=1, cutoff=0.75):
        return f"{reason} (did you mean tuning.{nearest[0]}?)"
    return reason


def request_for(
    settings: Settings, algorithm: str, context: RunContext, cpus: int, has_folder: bool
) -> Request:
    request = Request(
        algorithm=algorithm,
        seed=settings.seed,
        islands=settings.islands.count or islands_in(settings.islands.topology),
        population=settings.islands.population,
        interval=settings.migration.interval,
        regions=settings.divide.regions,
        overlap=settings.divide.overlap,
        merge=settings.divide.merge,
        ga=settings.ga,
        evaluations=settings.stop.evaluations,
        tuning=settings.tuning,
        writes_files=has_folder,
        draws_pictures=has_folder
        and wants_report(settings, context.is_job, settings.stop.seconds or math.inf),
    )
    if limit := settings.stop.seconds:
        spent = context.clock.seconds()
        if not context.is_job:
            spent += context.backend.seconds_to_start()
        return replace(request, seconds=max(_SHORTEST_SEARCH, limit - spent), cpus=cpus)
    if settings.islands.free_running:
        return replace(request, cpus=cpus)
    return request


def planned(
    problem: Problem, request: Request, stored: Plan | None = None
) -> tuple[Plan, Request, list[str]]:
    """The plan, the request without the keys that the problem has no use for, and warnings about those.

    A resumed run keeps its `stored` plan, but its outputs and its machine may differ from those it had.
    """
    warnings = []
    while True:
        try:
            plan = problem.plan(request)
        except UnusedKeys as unused:
            rest = _without(request, unused.keys)
            if rest == request:
                raise
            request = rest
            warnings.append(_ignored(unused.reason))
        else:
            plan = replace(plan, tuning=request.tuning)
            if stored:
                plan = replace(stored, closing_seconds=_closing_when_resumed(stored, plan))
            return plan, request, warnings + _idle_in(plan, request)


def _closing_when_resumed(stored: Plan, fresh: Plan) -> float:
    if stored.regions > 1 and fresh.regions == 1:  # Only a divided plan may have an estimate.
        return max(stored.closing_seconds, fresh.closing_seconds)
    return fresh.closing_seconds


def _without(request: Request, keys: tuple[str, ...]) -> Request:
    unset = {field: getattr(_UNSET, field) for key, field in _FIELDS.items() if key in keys}
    ga = {name: value for name, value in request.ga.items() if f"ga.{name}" not in keys}
    ignored = request.ignored | {key for key in keys if key.startswith("problem.")}
    return replace(request, ga=ga, ignored=ignored, **unset)


def _idle_in(plan: Plan, request: Request) -> list[str]:
    if plan.regions > 1:
        return []
    is_set = {
        "divide.regions": request.regions not in (None, 1),
        "divide.overlap": request.overlap is not None,
        "divide.merge": request.merge != _UNSET.merge,
    }
    return [_ignored(f"this run is not divided, and so does not use {key}") for key in is_set if is_set[key]]


def _ignored(reason: str) -> str:
    return f"{reason}. The setting is ignored"
