"""Starts whatever the settings describe: one problem, or a batch of them."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from skerry.islands.contracts.fetching import fetching_on
from skerry.islands.contracts.problem import Batch, Problem
from skerry.islands.support.errors import require
from skerry.orchestrator.cluster.choice import choose_backend
from skerry.orchestrator.jobs.batch import solve_batch
from skerry.orchestrator.output.inputs import noting_opened_files
from skerry.orchestrator.output.result import Result
from skerry.orchestrator.run.fetching import fetching_for
from skerry.orchestrator.run.start import Run
from skerry.orchestrator.runtime.clock import Clock
from skerry.orchestrator.runtime.context import RunContext
from skerry.orchestrator.runtime.display import Display
from skerry.orchestrator.runtime.interruption import Interruption
from skerry.orchestrator.settings.catalogue import load_problem
from skerry.orchestrator.settings.run_settings import Settings


def launch(
    settings: Settings,
    folder: Path | None,
    resume: bool,
    clock: Clock,
    display: Display,
    interruption: Interruption,
    callback: Callable[[Any], object] | None = None,
) -> Result:
    # In full from here on, since other nodes have other working folders, and a user's code may change it.
    folder = folder and folder.absolute()
    terms = fetching_for(settings, folder if resume else None, display, interruption)
    with noting_opened_files(folder) as opened, fetching_on(terms):
        loaded = load_problem(settings)
    seconds = settings.stop.seconds
    require(
        not (callback and isinstance(loaded, Batch)),
        "a callback follows one problem, but this instance holds many",
    )
    if seconds and isinstance(loaded, Batch):
        seconds *= len(loaded.loaders)
    with closing(choose_backend(settings.cluster, seconds, display.say_once)) as backend:
        return solve_loaded(
            loaded,
            settings,
            RunContext(
                backend, clock, display, interruption, callback=callback, opened_files=frozenset(opened)
            ),
            folder,
            resume,
        )


def solve_loaded(
    loaded: Problem | Batch, settings: Settings, context: RunContext, folder: Path | None, resume: bool
) -> Result:
    if isinstance(loaded, Batch):
        return solve_batch(loaded, settings, context, folder, resume)
    return Run(loaded, settings, context, folder).solve(resume)
