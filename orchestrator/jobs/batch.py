"""Solves a batch of independent problems side by side, and sums them up in one table."""

import contextlib
import csv
import functools
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from skerry.formats.spreadsheet import inert
from skerry.islands.contracts.problem import Batch, Problem
from skerry.islands.support.errors import InputError, RunError
from skerry.islands.support.fingerprint import fingerprint
from skerry.orchestrator.jobs.scheduler import Jobs
from skerry.orchestrator.output.atomic import write_json
from skerry.orchestrator.output.folder import MEMBERS, SETTINGS, RunFolder
from skerry.orchestrator.output.inputs import Inputs
from skerry.orchestrator.output.lock import occupied
from skerry.orchestrator.output.result import Result, stored_result
from skerry.orchestrator.output.shared_folder import write_runs_report
from skerry.orchestrator.output.tables import TableFile, of_member
from skerry.orchestrator.report.batch_page import batch_page
from skerry.orchestrator.report.live.jobs import JobsWatch
from skerry.orchestrator.run.start import Run
from skerry.orchestrator.runtime import compilation
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Warnings
from skerry.orchestrator.settings.run_settings import Settings

Outcomes = dict[str, Result | BaseException]
_NOT_STARTED = "not started"


def solve_batch(
    batch: Batch, settings: Settings, context: RunContext, folder: Path | None, resume: bool
) -> Result:
    """The stop rules apply to each member."""
    with contextlib.ExitStack() as stack:
        stack.enter_context(compilation.announced(context.display.say_once))
        subfolders = dict(zip(batch.loaders, _folder_names(batch.loaders), strict=True))
        outputs = None
        watch = None
        if folder:
            stack.enter_context(occupied(folder))
        if folder and not settings.output.preview:
            outputs = RunFolder(folder, Inputs.of(settings, context.opened_files), context.display.warn)
            outputs.require_free([SETTINGS, "summary.csv", "result.json", "report.html"])
            if not resume:
                if outputs.is_own(SETTINGS):
                    _require_a_sound_member(batch, settings, context)
                outputs.forget_checkpoints()
                outputs.forget_earlier_run(members=subfolders.values())
            outputs.write_settings(settings)
            watch = stack.enter_context(_watched(folder, len(subfolders), context))
        outcomes = _solve_all(
            batch,
            settings,
            context,
            {name: folder and folder / MEMBERS / sub for name, sub in subfolders.items()},
            resume,
            watch,
        )
        if settings.output.preview:
            return _previewed(outcomes, settings, context)
        rows = [_row(name, outcome, f"{MEMBERS}/{subfolders[name]}") for name, outcome in outcomes.items()]
        if outputs:
            outputs.write_bytes("summary.csv", _summary(rows))
        result = _total(outcomes, settings, context)
        if outputs:
            outputs.write("result.json", lambda path: write_json(path, result.to_json()))
            write_runs_report(outputs, batch_page(result, rows))
            return result
        return replace(result, _tables=_tables(rows, outcomes))


@contextlib.contextmanager
def _watched(folder: Path, members: int, context: RunContext) -> Iterator[JobsWatch]:
    watch = JobsWatch(folder, "Batch", context.display.warn)
    watch.expect(members)
    ending = "error"
    try:
        yield watch
        ending = "finished"
    finally:
        watch.finish("interrupted" if context.interruption.signal else ending)


def is_unchanged(batch: Batch, earlier: Result, folder: Path) -> bool:
    """Whether each member that has a result in the batch's folder is still the same problem."""
    if not earlier.solution.get("members", {}).keys() <= batch.loaders.keys():
        return False
    for loader, name in zip(batch.loaders.values(), _folder_names(batch.loaders), strict=True):
        if result := stored_result(folder / MEMBERS / name):
            with contextlib.suppress(InputError):
                if loader().as_stored(result.fingerprint) is None:
                    return False
    return True


def _require_a_sound_member(batch: Batch, settings: Settings, context: RunContext) -> None:
    """A batch that is refused whole must not cost the folder its earlier run."""
    context = replace(context, cpus=_share(batch, settings, context))
    refusals = []
    for loader in batch.loaders.values():
        try:
            Run(loader(), settings, context, None).check()
            return
        except Exception as error:
            refusals.append(error)
    raise refusals[0]


def _share(batch: Batch, settings: Settings, context: RunContext) -> int:
    """A member's CPUs."""
    capacity = context.expected_cpus()
    return min(capacity, settings.sweep.job_cpus or max(1, capacity // len(batch.loaders)))


def _solve_all(
    batch: Batch,
    settings: Settings,
    context: RunContext,
    folders: dict[str, Path | None],
    resume: bool,
    watch: JobsWatch | None,
) -> Outcomes:
    capacity = context.expected_cpus()
    jobs = Jobs()
    futures = {}
    cpus = _share(batch, settings, context)
    context.display.say(f"{len(folders)} problems on {capacity} CPU(s), cluster={context.backend.name}")
    if not settings.output.preview:
        context.await_backend()
    context.interruption.defer()

    def solve(name: str, loader: Callable[[], Problem]) -> Result:
        display = Warnings(context.display, name)
        own = replace(context, clock=Clock(), display=display, cpus=cpus, release_cpus=jobs.release_cpus)
        result = None
        if watch and (folder := folders[name]):
            watch.begin(name, folder)
        try:
            result = Run(loader(), settings, own, folders[name]).solve(resume)
        except Exception as error:
            context.display.say(f"{name}: failed: {error}")
            raise
        finally:
            if watch:
                watch.end(name, result)
        context.display.say(f"{name}: {_verdict(result)}")
        return result

    for name, loader in batch.loaders.items():
        if not context.interruption.signal:
            job = functools.partial(solve, name, loader)
            futures[name] = jobs.submit(job, cpus, context.allowed_cpus, bool(settings.stop.seconds))
    done = {name: future.exception() or future.result() for name, future in futures.items()}
    return {name: done.get(name, RunError(_NOT_STARTED)) for name in batch.loaders}


def _verdict(result: Result) -> str:
    if result.stop_reason == "preview":
        return f"read {result.facts['read']}"
    if result.feasible:
        return f"{result.objective:,.10g}"
    return f"{result.objective:,.10g}, not feasible"


def _folder_names(names: Iterable[str]) -> list[str]:
    """Safe and distinct on any file system."""
    chosen: dict[str, str] = {}
    for number, name in enumerate(names, 1):
        safe = re.sub(r"[^\w.-]", "_", name)[:60].strip(".") or "_"
        while safe.casefold() in chosen:
            safe = f"{safe}-{number}"
        chosen[safe.casefold()] = safe
    return list(chosen.values())


def _row(name: str, outcome: Result | BaseException, folder: str) -> dict[str, Any]:
    if not isinstance(outcome, Result):
        return {"name": name, "status": "failed", "error": str(outcome) or type(outcome).__name__}
    facts = {
        key: "; ".join(map(str, value)) if isinstance(value, list) else value
        for key, value in outcome.facts.items()
    }
    status = "infeasible"
    if outcome.feasible:
        status = "feasible"
    figures = {"objective": outcome.objective, "seconds": round(outcome.seconds, 3), "folder": folder}
    return {"name": name, "status": status, **figures} | {
        key: facts[key] for key in facts if key not in ("name", "status", *figures)
    }


def _summary(rows: list[dict[str, Any]]) -> bytes:
    header = list(dict.fromkeys(["name", "status", "objective", *(key for row in rows for key in row)]))
    text = io.StringIO()
    csv.writer(text).writerows([header, *([inert(row.get(key, "")) for key in header] for row in rows)])
    return text.getvalue().encode(errors="backslashreplace")


def _tables(rows: list[dict[str, Any]], outcomes: Outcomes) -> list[TableFile]:
    """For a batch without a folder."""
    tables = [TableFile("summary", ".csv", _summary(rows))]
    for name, outcome in outcomes.items():
        if isinstance(outcome, Result):
            tables += of_member(name, outcome._tables)
    return tables


def _previewed(outcomes: Outcomes, settings: Settings, context: RunContext) -> Result:
    for outcome in outcomes.values():
        if isinstance(outcome, BaseException):
            raise outcome
    return replace(_total(outcomes, settings, context), stop_reason="preview", facts={}, solution={})


def _total(outcomes: Outcomes, settings: Settings, context: RunContext) -> Result:
    solved = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Result)}
    failed = {name: outcome for name, outcome in outcomes.items() if not isinstance(outcome, Result)}
    if not solved:
        raise KeyboardInterrupt() if context.interruption.signal else next(iter(failed.values()))
    first = next(iter(solved.values()))
    refused = sum(isinstance(error, InputError) for error in failed.values())
    infeasible = sum(not result.feasible for result in solved.values())
    members = {
        name: {"objective": r.objective, "feasible": r.feasible, **r.solution} for name, r in solved.items()
    }
    return Result(
        problem=settings.problem,
        objective=sum(result.objective for result in solved.values()),
        feasible=not failed and not infeasible,
        maximise=first.maximise,
        seconds=context.clock.seconds(),
        seed=settings.seed,
        stop_reason="interrupted" if context.interruption.signal else "batch",
        algorithm=first.algorithm,
        facts={
            "solved": len(solved),
            "infeasible": infeasible,
            "refused": refused,
            "failed": len(failed) - refused,
        },
        phases=[],
        settings=settings.stored(),
        sizes=first.sizes,
        fingerprint=fingerprint([result.fingerprint for result in solved.values()]),
        solution={"members": members, "errors": {name: str(error) for name, error in failed.items()}},
    )
