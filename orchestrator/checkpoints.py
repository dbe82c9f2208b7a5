"""Checkpoints: one Arrow file each, with a row for every array and a checksum for every row."""

import contextlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from skerry.islands.errors import InputError, require
from skerry.islands.island import Arrays
from skerry.islands.plan import Plan
from skerry.orchestrator.output.atomic import replacing
from skerry.orchestrator.progress import Log, Position, Progress

FORMAT_VERSION = 1
_KEPT = 2
_SCHEMA = pa.schema(
    {
        "owner": pa.string(),
        "name": pa.string(),
        "dtype": pa.string(),
        "shape": pa.list_(pa.int64()),
        "data": pa.large_binary(),
        "crc32": pa.uint32(),
    }
)


@dataclass(frozen=True)
class Saved:
    """An intact checkpoint. Islands are read one at a time."""

    file: Path
    plan: Plan
    fingerprint: str
    progress: Progress

    def islands(self) -> Iterator[tuple[int, Arrays]]:
        for owner, arrays in _read(self.file):
            kind, _, number = owner.partition("/")
            if kind == "island":
                yield int(number), arrays


class Checkpoints:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _files(self) -> list[Path]:
        return sorted(self._folder.glob("[0-9]" * 8 + ".arrow"))

    def clear(self) -> None:
        for file in self._files():
            file.unlink()

    def write(
        self, plan: Plan, fingerprint: str, progress: Progress, islands: Iterable[tuple[int, Arrays]]
    ) -> None:
        earlier = self._files()
        file = self._folder / f"{int(earlier[-1].stem) + 1 if earlier else 1:08}.arrow"
        with replacing(file) as stream, pa.ipc.new_file(stream, _SCHEMA) as writer:
            count = 0
            for number, state in islands:
                writer.write_table(_rows(f"island/{number}", state))
                count += 1
            for number, migrants in progress.emigrants.items():
                writer.write_table(_rows(f"emigrants/{number}", migrants))
            writer.write_table(_rows("best", progress.best or {}))
            manifest = {
                "format_version": FORMAT_VERSION,
                "plan": asdict(plan),
                "fingerprint": fingerprint,
                "position": asdict(progress.position),
                "islands": count,
            }
            run = {
                "manifest": json.dumps(manifest, default=lambda value: value.item()).encode(),
                "history": _packed(progress.history.table()),
                "migrations": _packed(progress.migrations.table()),
            }
            writer.write_table(
                _rows("run", {name: np.frombuffer(data, np.uint8) for name, data in run.items()})
            )
        for old in earlier[: len(earlier) + 1 - _KEPT]:
            old.unlink()

    def latest(self, warn: Callable[[str], None]) -> Saved | None:
        """A damaged file is set aside under another name, so that it cannot push out a sound one."""
        for file in reversed(self._files()):
            try:
                return _open(file)
            except InputError:
                raise
            except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
                warn(f"{file} is damaged ({error}); going back to the state before it")
                with contextlib.suppress(OSError):
                    file.rename(file.with_suffix(".damaged"))
        return None


def _packed(table: pa.Table) -> Any:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table.combine_chunks())
    return sink.getvalue()


def _checksum(owner: str, name: str, dtype: str, shape: Iterable[int], data: Any) -> int:
    return zlib.crc32(data, zlib.crc32(f"{owner} {name} {dtype} {list(shape)}".encode()))


def _rows(owner: str, arrays: Arrays) -> pa.Table:
    rows = [(owner, name, array.dtype.str, array.shape, array.tobytes()) for name, array in arrays.items()]
    return pa.Table.from_pylist(
        [dict(zip(_SCHEMA.names, (*row, _checksum(*row)), strict=True)) for row in rows], _SCHEMA
    )


def _read(file: Path) -> Iterator[tuple[str, Arrays]]:
    with pa.OSFile(str(file)) as stream:
        reader = pa.ipc.open_file(stream)
        for number in range(reader.num_record_batches):
            batch = reader.get_batch(number)
            batch.validate(full=True)
            arrays = {}
            for row in batch.to_pylist():
                if row.pop("crc32") != _checksum(**row):
                    raise ValueError("a checksum does not match")
                arrays[row["name"]] = np.frombuffer(row["data"], row["dtype"]).reshape(row["shape"]).copy()
            if arrays:
                yield row["owner"], arrays


def _open(file: Path) -> Saved:
    small, islands = {}, 0
    for owner, arrays in _read(file):
        if owner.startswith("island/"):
            islands += 1
        else:
            small[owner] = arrays
    run = small.pop("run")
    manifest = json.loads(run["manifest"].tobytes())
    require(
        manifest["format_version"] <= FORMAT_VERSION, f"{file} is from a newer skerry: upgrade to open it"
    )
    if islands != manifest["islands"]:
        raise ValueError("islands are missing")
    best = small.pop("best", None)
    emigrants = {int(owner.partition("/")[2]): arrays for owner, arrays in small.items()}
    history, migrations = (
        Log(pa.ipc.open_stream(run[log].tobytes()).read_all()) for log in ("history", "migrations")
    )
    progress = Progress(Position(**manifest["position"]), best, emigrants, history, migrations)
    return Saved(file, Plan(**manifest["plan"]), manifest["fingerprint"], progress)
