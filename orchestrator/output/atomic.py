"""Writes that leave either the old file or the whole new one."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypeGuard

import pyarrow as pa

from skerry.islands.support.errors import RunError
from skerry.islands.support.spreading import on_actors

_ITEMS_AT_ONCE = 2**18


@contextlib.contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"cannot write {path}: {error.strerror or error}. What was written before is intact: "
            "make room or fix the folder, then go on with resume=FOLDER"
        ) from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(f".{path.name}.partial")
    with explained(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # Left by a kill. Writing into it would write through any link.
            partial.unlink(missing_ok=True)
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as stream:
        stream.write(data)


def write_json(path: Path, content: dict[str, Any]) -> None:
    """A line for each key, so that the short ones can be read above a long solution."""
    with replacing(path) as stream:
        stream.write(b"{\n")
        for number, (key, value) in enumerate(content.items()):
            stream.write(b",\n" * bool(number) + b"  " + _json(key) + b": ")
            stream.writelines(_in_pieces(value))
        stream.write(b"\n}\n")


def _in_pieces(value: object) -> Iterator[bytes]:
    """The actors format a long list, also within a solution."""
    if _is_long(value):
        blocks = (value[low : low + _ITEMS_AT_ONCE] for low in range(0, len(value), _ITEMS_AT_ONCE))
        for number, items in enumerate(on_actors(_items, blocks)):
            yield b", " if number else b"["
            yield items
        yield b"]"
    elif isinstance(value, dict) and any(map(_is_long, value.values())):
        for number, (key, each) in enumerate(value.items()):
            yield b", " if number else b"{"
            # JSON has its own spelling for a key that is no text.
            yield _json({key: 0}).removeprefix(b"{").removesuffix(b"0}")
            yield from _in_pieces(each)
        yield b"}"
    else:
        yield _json(value)


def _is_long(value: object) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and len(value) > _ITEMS_AT_ONCE


def _items(values: list[Any]) -> bytes:
    return _json(values)[1:-1]


def _json(value: object) -> bytes:
    text = json.dumps(value, ensure_ascii=False, default=lambda array: array.tolist())
    return text.encode(errors="backslashreplace")


def write_parquet(path: Path, table: pa.Table, version: int) -> None:
    import pyarrow.parquet as pq

    with replacing(path) as stream:
        pq.write_table(table.replace_schema_metadata({"format_version": str(version)}), stream)
