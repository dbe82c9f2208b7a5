"""The jobs of earlier commands in a sweep's folder. Only its table remembers those that left no result."""

import contextlib
import os
import re
from pathlib import Path

import pyarrow.parquet as pq

from skerry.orchestrator.output.shared_folder import TABLE
from skerry.orchestrator.settings.resuming import essential
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.stored import job_names, place_of, stored_outcome
from skerry.orchestrator.sweep.study.values import Row, label


def with_earlier_jobs(sweep: Path, outcomes: list[Outcome]) -> list[Outcome]:
    """A command's own jobs, and all others that have a result in its folder or have failed there."""
    own = {outcome.folder for outcome in outcomes}
    earlier = [stored_outcome(sweep / name, name) for name in job_names(sweep) if name not in own]
    stored = list(filter(None, earlier))
    every = sorted([*stored, *outcomes], key=lambda outcome: place_of(outcome.folder)[0])
    return every + _failures(sweep, outcomes, stored)


def _failures(sweep: Path, asked: list[Outcome], stored: list[Outcome]) -> list[Outcome]:
    """Those that this command has not `asked` for again, and that have `stored` no result since."""
    tried_again = {_identity(job) for job in asked}
    in_folder = {job.folder: job for job in (*stored, *asked)}
    failures = []
    for row in _unfinished_rows(sweep):
        failure = _outcome(row, has_lost_its_folder=row["folder"] in in_folder)
        occupant = in_folder.get(row["folder"])
        if _identity(failure) not in tried_again and not (occupant and _is_result_of(occupant, failure, row)):
            failures.append(failure)
    return failures


def _unfinished_rows(sweep: Path) -> list[Row]:
    with contextlib.suppress(OSError, ValueError):
        table = pq.ParquetFile(sweep / TABLE).read()
        if {"overrides", "status", "error", "folder"} <= set(table.column_names):
            return [row for row in table.to_pylist() if row["status"] in ("failed", "refused", "interrupted")]
    return []


def _outcome(row: Row, has_lost_its_folder: bool) -> Outcome:
    overrides = row["overrides"] or ""
    keys = {key: row[key] for key in re.findall(r"(?:^| )[+~]*([^ =]+)=", overrides) if key in row}
    folder = "" if has_lost_its_folder else row["folder"] or ""
    return Outcome(keys, [overrides], folder, row["status"], error=row["error"] or "")


def _identity(job: Outcome) -> frozenset[tuple[str, str]]:
    """Any value may be a path, and others stay as distinct as they were."""
    values = essential(job.keys)
    return frozenset((key, os.path.abspath(label(values[key]))) for key in values)  # noqa: PTH100 (keeps links)


def _is_result_of(occupant: Outcome, failure: Outcome, row: Row) -> bool:
    """A row with a reason to stop came from a result, and that stays in its folder."""
    return bool(row.get("stop_reason")) or _identity(occupant) == _identity(failure)
