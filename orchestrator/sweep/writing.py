"""How a sweep ends: its tables, its report and its exit status."""

import contextlib
import functools
import os
from pathlib import Path

from skerry.orchestrator.output.atomic import write_parquet
from skerry.orchestrator.output.guarded import GuardedFolder
from skerry.orchestrator.output.inputs import Inputs
from skerry.orchestrator.output.result import FORMAT_VERSION
from skerry.orchestrator.output.shared_folder import COMPARISON, REPORT, TABLE, write_sweeps_report
from skerry.orchestrator.runtime.display import Lines
from skerry.orchestrator.settings.run_settings import Settings
from skerry.orchestrator.sweep.claims import Claims
from skerry.orchestrator.sweep.earlier import with_earlier_jobs
from skerry.orchestrator.sweep.outcome import Outcome
from skerry.orchestrator.sweep.request import Sweep
from skerry.orchestrator.sweep.study.best_known import read_best_known
from skerry.orchestrator.sweep.study.figures import figures_of
from skerry.orchestrator.sweep.study.formats import as_csv, as_latex, as_table, as_text
from skerry.orchestrator.sweep.study.page import study_page
from skerry.orchestrator.sweep.study.printed import printed_rows
from skerry.orchestrator.sweep.study.study import Study, study_of
from skerry.orchestrator.sweep.study.tables import comparison_rows, job_rows, rank_rows, shown_rows
from skerry.orchestrator.sweep.study.values import Row

_MOST_ROWS_PRINTED = 30
_STATUSES = {"failed": 1, "refused": 2, "infeasible": 3, "interrupted": 1}


def sweep_folder(sweep: Sweep) -> GuardedFolder:
    inputs = Inputs.of(Settings(instance=sweep.named_files | {sweep.best_known}))
    return GuardedFolder(sweep.folder, inputs, Lines().warn)


def require_room_for_a_sweep(sweep: Sweep) -> None:
    read_best_known(sweep.best_known)
    with Claims(sweep).turn():
        sweep_folder(sweep).require_free([TABLE, REPORT], "hydra.sweep.dir")


def write_table(folder: GuardedFolder, outcomes: list[Outcome]) -> None:
    folder.write(TABLE, lambda path: write_parquet(path, as_table(job_rows(outcomes)), FORMAT_VERSION))


def write_study(folder: GuardedFolder, study: Study, title: str) -> None:
    rows = comparison_rows(study)
    if rows:
        write = functools.partial(write_parquet, table=as_table(rows), version=FORMAT_VERSION)
        folder.write(COMPARISON, write)
    tables = {"comparison": (rows, shown_rows(study)), "ranks": (rank_rows(study), rank_rows(study))}
    for name, (whole, shown) in tables.items():
        if whole:
            folder.write_bytes(f"{name}.csv", as_csv(whole))
            folder.write_bytes(f"{name}.tex", as_latex(shown))
    for name in {"ranks.csv", "ranks.tex"} - folder.written:
        if folder.is_own(name):
            (folder.path / name).unlink()
    figures = figures_of(study)
    if os.path.lexists(folder.path / "figures") and not (folder.path / "figures").is_dir():
        Lines().warn(f"{folder.path / 'figures'} is not a folder, so the figures are only in the report")
    elif figures:
        pictures = GuardedFolder(folder.path / "figures", folder.inputs, Lines().warn)
        for figure in figures:
            pictures.write_bytes(figure.file, figure.svg.encode(errors="backslashreplace"))
        pictures.remove_own_files(keep=pictures.written)
    write_sweeps_report(folder, study_page(study, figures, title))


def print_study(study: Study, folder: Path) -> None:
    _print_summary([shown_rows(study), rank_rows(study)], study, folder)


def _print_summary(tables: list[list[Row]], study: Study, folder: Path) -> None:
    for rows in tables:
        if 0 < len(rows) <= _MOST_ROWS_PRINTED:
            print(as_text(rows))
    for doubt in study.doubts:
        print(f"Warning: {doubt}")
    print(f"Written to {folder}")


def conclude_sweep(sweep: Sweep, inputs: Inputs, outcomes: list[Outcome]) -> int:
    """The summary is of all jobs in the folder. The status is that of this command's worst."""
    if outcomes:
        claims = Claims(sweep)
        with claims.turn():
            if claims.is_alone():
                _remove_empty_folders(sweep.folder)
            study = study_of(with_earlier_jobs(sweep.folder, outcomes), read_best_known(sweep.best_known))
            # Only now, so that it knows what other commands have written meanwhile.
            folder = GuardedFolder(sweep.folder, inputs, Lines().warn)
            write_table(folder, study.outcomes)
            write_study(folder, study, f"A sweep of {len(study.outcomes)} jobs")
        _print_summary([printed_rows(study)], study, folder.path)
    if notices := [outcome.notice for outcome in outcomes if outcome.notice]:
        Lines().say(
            f"{len(notices)} job(s) ran out of the launcher's time, and are saved. "
            f"To go on, run the command again with hydra.sweep.dir={sweep.folder}"
        )
        return 128 + notices[0]
    found = {outcome.status for outcome in outcomes}
    return next((status for name, status in _STATUSES.items() if name in found), 0)


def _remove_empty_folders(sweep: Path) -> None:
    """Hydra makes one for each job's number, but the job may have found its work in another."""
    for folder in sweep.glob("[0-9]*/"):
        if folder.name.isdecimal():
            with contextlib.suppress(OSError):
                folder.rmdir()
