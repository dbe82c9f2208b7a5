"""What a run returns, and what result.json holds."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pyarrow as pa

from skerry.islands.support.errors import InputError, require
from skerry.orchestrator.output.tables import TableFile, as_arrow, stored_tables
from skerry.orchestrator.state.logs import HISTORY, MIGRATIONS, SCHEMAS, upgraded

FORMAT_VERSION = 1
UNFINISHED = ("interrupted", "error", "callback")


@dataclass(frozen=True)
class Result:
    problem: str
    objective: float
    """The solution's cost or value. It is recomputed from the original instance, in its units."""
    feasible: bool
    """Whether the solution meets every constraint."""
    maximise: bool
    """Whether a higher objective is better."""
    seconds: float
    """The time in all."""
    seed: int
    stop_reason: str
    """One of `seconds`, `epochs`, `evaluations`, `stall`, `target`, `optimal`, `converged`, `callback`,
    `interrupted` and `error`. It is `preview` if nothing was solved, and `batch` if the file held several
    problems.
    """
    algorithm: str
    facts: dict[str, Any]
    """The problem's other figures, such as a bound, and any `warnings` about the input or the answer."""
    phases: list[dict[str, Any]] = field(repr=False)
    """Each phase's `name`, its `seconds`, and the best `objective` of a whole solution at its end."""
    settings: dict[str, Any] = field(repr=False)
    """The keys that you asked for."""
    sizes: dict[str, Any] = field(repr=False)
    """The numbers of islands and members that the run had."""
    fingerprint: str = field(repr=False)
    """A hash of the instance."""
    solution: dict[str, Any] = field(repr=False)
    """The answer, as the problem's page describes it. Indexes count from 0, in the order of the file."""
    evaluations: int | None = None
    """How many candidate solutions were scored; for your own problem, the calls of `cost`. It is None for a
    batch, a preview, or a result that release 0.1 stored.
    """
    _history: pa.Table = field(default_factory=HISTORY.empty_table, repr=False, compare=False)
    _migrations: pa.Table = field(default_factory=MIGRATIONS.empty_table, repr=False, compare=False)
    _tables: Sequence[TableFile] = field(default=(), repr=False, compare=False)

    @cached_property
    def history(self) -> list[dict[str, Any]]:
        """The rows of history.parquet."""
        return self._history.to_pylist()

    @cached_property
    def migrations(self) -> list[dict[str, Any]]:
        """The rows of migrations.parquet."""
        return self._migrations.to_pylist()

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        """The run's CSV and Parquet files as Arrow tables, by their names without the suffix."""
        return as_arrow(self._tables, has_users_headers="front" in self.solution) | logs(self)

    def to_json(self) -> dict[str, Any]:
        """The content of result.json."""
        counted = {} if self.evaluations is None else {"evaluations": self.evaluations}
        return {"format_version": FORMAT_VERSION} | counted | {name: getattr(self, name) for name in _STORED}


_STORED = [entry.name for entry in fields(Result) if not entry.name.startswith(("_", "evaluations"))]


def logs(result: Result) -> dict[str, pa.Table]:
    return {"history": result._history, "migrations": result._migrations}


def load(folder: str | os.PathLike[str]) -> Result:
    """Open the result in a run folder."""
    return with_tables(_without_tables(folder), Path(folder))


def with_tables(result: Result, folder: Path) -> Result:
    """They are read at once, since a later run may replace them."""
    return replace(result, _tables=stored_tables(folder))


def _without_tables(folder: str | os.PathLike[str]) -> Result:
    import pyarrow.parquet as pq

    file = Path(folder, "result.json")
    with opened(file) as stored:
        paths = {name: file.with_name(f"{name}.parquet") for name in SCHEMAS}
        tables = {
            f"_{name}": upgraded(pq.ParquetFile(path).read(), SCHEMAS[name])
            for name, path in paths.items()
            if path.exists()
        }
        return Result(
            **{name: stored[name] for name in _STORED}, evaluations=stored.get("evaluations"), **tables
        )


def stored_result(folder: Path) -> Result | None:
    try:
        return _without_tables(folder)
    except InputError:
        return None


@contextmanager
def opened(file: Path) -> Iterator[dict[str, Any]]:
    """A run folder's JSON file. What the caller finds missing in it is reported as damage too."""
    try:
        stored = json.loads(file.read_text(encoding="utf-8"))
        require(stored["format_version"] <= FORMAT_VERSION, "it is from a newer skerry, so upgrade")
        yield stored
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file} cannot be opened: {error}") from error
