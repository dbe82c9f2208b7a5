"""The tables of a result. It keeps their files' bytes, so it needs neither its folder nor its problem."""

import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from skerry.formats.tables import text_table, typed
from skerry.islands.contracts.problem import Export
from skerry.orchestrator.output.record import own_files

SUMMARY = "summary.csv"
_TABLE = re.compile(r"(.+?)(?:\.skerry-[0-9]+)?(\.csv|\.parquet)")
# The logs are in the result already, and the layers are a check of other files.
_LEFT_OUT = ("history", "migrations", "layers")


class TableFile(NamedTuple):
    name: str
    suffix: str
    content: bytes
    member: str | None = None
    """Of a batch."""


def _table_files(files: Iterable[Path]) -> list[TableFile]:
    """A table may have had to take another name."""
    found = ((file, _TABLE.fullmatch(file.name)) for file in sorted(files))
    return [
        TableFile(match[1], match[2], file.read_bytes())
        for file, match in found
        if match and match[1] not in _LEFT_OUT
    ]


def stored_tables(folder: Path) -> list[TableFile]:
    """Only those that skerry wrote there, and nobody has changed since."""
    tables = _table_files(own_files(folder, "*.csv", "*.parquet"))
    summary = next((table for table in tables if table.name + table.suffix == SUMMARY), None)
    if summary is None:
        return tables
    for row in typed(text_table(summary.content)).to_pylist():
        member = folder / str(row.get("folder"))
        if member.is_dir() and folder.resolve() in member.resolve().parents:
            tables += of_member(row["name"], stored_tables(member))
    return tables


def exported_tables(exports: Mapping[str, Export]) -> list[TableFile]:
    """For a run without a folder."""
    with tempfile.TemporaryDirectory(prefix="skerry-tables-") as folder:
        for name, export in exports.items():
            if name.endswith(".csv"):
                export(Path(folder))
        return _table_files(Path(folder).iterdir())


def of_member(name: str, tables: Iterable[TableFile]) -> list[TableFile]:
    return [table._replace(member=name) for table in tables]


def as_arrow(files: Iterable[TableFile], has_users_headers: bool) -> dict[str, pa.Table]:
    """The members of a batch share one table of each name."""
    import pyarrow.parquet as pq

    parts: dict[tuple[str, str], list[pa.Table]] = {}
    for file in files:
        if file.suffix == ".csv":
            table = text_table(file.content)
        else:
            table = pq.ParquetFile(pa.BufferReader(file.content)).read()
        if file.member is not None:
            table = table.add_column(0, "member", pa.repeat(file.member, len(table)))
        parts.setdefault((file.name, file.suffix), []).append(table)
    tables = {}
    for (name, suffix), some in parts.items():
        whole = pa.concat_tables(some, promote_options="permissive") if len(some) > 1 else some[0]
        tables[name] = typed(whole, has_users_headers) if suffix == ".csv" else whole
    return tables
