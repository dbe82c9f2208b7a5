"""The journal as Parquet tables: of all calls, and of those that failed."""

import itertools
import json
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from skerry.islands.contracts.calls import LOG_COLUMNS, NO_ISLAND, Callee, add_column
from skerry.orchestrator.calls.journal import entries, has_outputs, run_of
from skerry.orchestrator.output.atomic import replacing

_ROWS_AT_ONCE = 10_000


class Tally(NamedTuple):
    failures: list[str]
    has_outputs: bool


def tally(journal: Path) -> Tally:
    failures = []
    any_outputs = False
    for _, entry in entries(journal, run_of(journal)):
        failures += [row["error"] for row in entry["rows"] if "error" in row]
        any_outputs |= has_outputs(entry["rows"])
    return Tally(failures, any_outputs)


def _rows(journal: Path, callee: Callee, only_failures: bool) -> Iterator[dict[str, Any]]:
    for _, entry in entries(journal, run_of(journal)):
        started = datetime.fromtimestamp(entry["ended"] - entry["seconds"], UTC)
        island = None if entry["island"] == NO_ISLAND else entry["island"]
        for place, row in enumerate(entry["rows"]):
            if "error" in row or not only_failures:
                own = (island, entry["number"] + place, started, entry["seconds"], row.get("error"))
                columns = dict(zip(LOG_COLUMNS, own, strict=True))
                for name, value in callee.logged(row).items():
                    add_column(columns, name, value)
                yield columns


def _batches(rows: Iterator[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        yield batch


def _kinds(rows: Iterator[dict[str, Any]]) -> dict[str, pa.DataType | None]:
    """Outputs may differ from call to call. A column whose values have no one type gets None."""
    kinds: dict[str, pa.DataType | None] = {}
    for batch in _batches(rows):
        for name in dict.fromkeys(name for row in batch for name in row):
            kinds[name] = _widened(kinds.get(name, pa.null()), [row.get(name) for row in batch])
    if kinds:
        kinds |= {"island": pa.int64(), "error": pa.string()}
    return kinds


def _widened(kind: pa.DataType | None, values: list[Any]) -> pa.DataType | None:
    if kind is None:
        return None
    try:
        schemas = [pa.schema({"": kind}), pa.schema({"": pa.array(values).type})]
        wider = pa.unify_schemas(schemas, promote_options="permissive").types[0]
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        return None
    return None if "struct<>" in str(wider) else wider  # Parquet cannot hold an empty record.


def _column(values: list[Any], kind: pa.DataType | None) -> pa.Array:
    if kind is None:
        return pa.array([None if value is None else json.dumps(value) for value in values], pa.string())
    return pa.array(values).cast(kind, safe=False)


def write_calls(path: Path, journal: Path, callee: Callee, only_failures: bool) -> None:
    import pyarrow.parquet as pq

    if not (kinds := _kinds(_rows(journal, callee, only_failures))):
        return
    schema = pa.schema({name: pa.string() if kind is None else kind for name, kind in kinds.items()})
    with replacing(path) as stream, pq.ParquetWriter(stream, schema) as writer:
        for batch in _batches(_rows(journal, callee, only_failures)):
            columns = [_column([row.get(name) for row in batch], kind) for name, kind in kinds.items()]
            writer.write_table(pa.table(columns, schema=schema))
