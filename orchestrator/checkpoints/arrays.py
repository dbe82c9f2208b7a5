"""Named arrays as an Arrow file, with a row and a checksum for each."""

import ast
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from skerry.islands.contracts.island import Arrays
from skerry.orchestrator.output.atomic import replacing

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


def _checksum(owner: str, name: str, dtype: str, shape: Iterable[int], data: Any) -> int:
    return zlib.crc32(data, zlib.crc32(f"{owner} {name} {dtype} {list(shape)}".encode()))


def _dtype_text(dtype: np.dtype) -> str:
    """As in NumPy's own files: a code such as `<f8`, or for records a list of their fields."""
    return str(np.lib.format.dtype_to_descr(dtype))


def _dtype_from(text: str) -> np.dtype:
    if text.startswith("["):
        return np.lib.format.descr_to_dtype(ast.literal_eval(text))
    return np.dtype(text)


def write_arrays(file: Path, owners: Iterable[tuple[str, Arrays]]) -> None:
    with replacing(file) as stream, pa.ipc.new_file(stream, _SCHEMA) as writer:
        for owner, arrays in owners:
            writer.write_table(_table(owner, arrays))


def _table(owner: str, arrays: Arrays) -> pa.Table:
    """The bytes are copied only once, since they may be hundreds of megabytes."""
    dtypes = [_dtype_text(array.dtype) for array in arrays.values()]
    shapes = [array.shape for array in arrays.values()]
    contents = [np.ascontiguousarray(array).reshape(-1).view(np.uint8).data for array in arrays.values()]
    checksums = [_checksum(owner, *row) for row in zip(arrays, dtypes, shapes, contents, strict=True)]
    offsets = np.cumsum([0, *map(len, contents)], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(contents))]
    data = pa.Array.from_buffers(pa.large_binary(), len(arrays), buffers)
    return pa.table([[owner] * len(arrays), list(arrays), dtypes, shapes, data, checksums], schema=_SCHEMA)


def read_arrays(file: Path) -> Iterator[tuple[str, Arrays]]:
    """One owner at a time. An owner without arrays is left out."""
    with pa.OSFile(str(file)) as stream:
        reader = pa.ipc.open_file(stream)
        for number in range(reader.num_record_batches):
            batch = reader.get_batch(number)
            if arrays := _checked_arrays(batch):
                yield batch["owner"][0].as_py(), arrays


def read_last_arrays(file: Path) -> Arrays:
    """Those of the last owner, without reading the others."""
    with pa.OSFile(str(file)) as stream:
        reader = pa.ipc.open_file(stream)
        return _checked_arrays(reader.get_batch(reader.num_record_batches - 1))


def _checked_arrays(batch: pa.RecordBatch) -> Arrays:
    batch.validate(full=True)
    arrays = {}
    for row in batch.to_pylist():
        if row.pop("crc32") != _checksum(**row):
            raise ValueError("a checksum does not match")
        flat = np.frombuffer(row["data"], _dtype_from(row["dtype"]))
        arrays[row["name"]] = flat.reshape(row["shape"]).copy()
    return arrays
