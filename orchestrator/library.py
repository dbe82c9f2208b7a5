"""The Python entry points."""

import os
import signal
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Unpack

from skerry.islands.support.errors import require
from skerry.orchestrator.launch import launch
from skerry.orchestrator.output.folder import settings_to_resume
from skerry.orchestrator.output.result import Result, with_tables
from skerry.orchestrator.run.callback import Update
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.display import Display, for_people
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.keywords import Keywords
from skerry.orchestrator.settings.resuming import settled
from skerry.orchestrator.settings.run_settings import dotted


def solve(
    problem: str,
    instance: Any = None,
    /,
    *,
    folder: str | os.PathLike[str] | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: bool = False,
    callback: Callable[[Update], object] | None = None,
    **settings: Unpack[Keywords],
) -> Result:
    """Solve `instance` as the named problem, and return the best solution that was found.

    `instance` is a path, a generator such as `"uniform:1000"`, or the data itself. `settings` are the command
    line's keys, nested as in `stop={"seconds": 5}` or dotted.

    Nothing is written without a `folder`, and nothing is printed without `progress`. `resume` names the
    folder of a stored run to go on with. `callback` is called with an `Update` after each epoch, and a true
    answer stops the run. Ctrl-C returns the best solution so far, with the stop reason `interrupted`.
    """
    clock = Clock()
    require(isinstance(problem, str), 'the first argument names the problem, as in solve("tsp", points)')
    require(
        None in (folder, resume) or folder == resume,
        "a resumed run goes on in its own folder: leave out folder",
    )
    require(callback is None or callable(callback), "callback must be a function")
    keys = {"problem": problem} | dotted(settings)
    if instance is not None:
        keys["instance"] = instance
    chosen = settings_to_resume(Path(resume), keys) if resume else settled(keys)
    named = resume or folder
    place = Path(named).absolute() if named else None
    display = for_people() if progress else Display()
    interruption = Interruption()
    try:
        with interruption.listening():
            result = launch(chosen, place, bool(resume), clock, display, interruption, callback)
        if place and result.stop_reason != "preview":
            return with_tables(result, place)
        return result
    finally:
        # The work is saved; now the program is told to end, as it was asked to.
        if interruption.signal and interruption.signal != signal.SIGINT:
            signal.raise_signal(interruption.signal)


def compare(
    folders: Iterable[str | os.PathLike[str]],
    /,
    *,
    folder: str | os.PathLike[str] | None = None,
    best_known: str | os.PathLike[str] | None = None,
) -> list[dict[str, Any]]:
    """Compare the results in the folders of earlier sweeps and runs, and solve nothing.

    Returns the rows of `comparison.parquet`, one for each instance and setting. With a `folder`, the tables,
    the figures and the report are written there. `best_known` is a CSV file of the values from which gaps are
    measured. Whatever makes the table doubtful is given as a Python warning.
    """
    # Most programs only solve.
    from skerry.orchestrator.sweep.compare import compare_folders
    from skerry.orchestrator.sweep.study.formats import as_table
    from skerry.orchestrator.sweep.study.tables import comparison_rows

    sources = [folders] if isinstance(folders, str | os.PathLike) else folders
    require(isinstance(sources, Iterable), "compare takes a list of folders")
    sources = list(sources)
    require(all(isinstance(each, str | os.PathLike) for each in sources), "compare takes a list of folders")
    doubts: list[str] = []
    study = compare_folders(
        map(Path, sources),
        Path(folder) if folder else None,
        Path(best_known) if best_known else None,
        doubts.append,
    )
    for doubt in [*study.doubts, *doubts]:
        warnings.warn(doubt, stacklevel=2)
    return as_table(comparison_rows(study)).to_pylist()
