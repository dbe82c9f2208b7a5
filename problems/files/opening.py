"""Opens a file or Python data as cells, by its content and not by its suffix."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from skerry.islands.support.errors import InputError, require
from skerry.problems.files.formats import foreign
from skerry.problems.files.formats.delimited import grid_of_text
from skerry.problems.files.formats.engines import engine_grid, is_engine_table
from skerry.problems.files.formats.geographic.geojson import geojson_grid, is_geojson
from skerry.problems.files.formats.geographic.gpx import gpx_grid
from skerry.problems.files.formats.geographic.kml import kml_grid
from skerry.problems.files.formats.json_file import MOST_JSON_BYTES, parse_json
from skerry.problems.files.formats.markup import MOST_XML_BYTES, root_tag, xml_text
from skerry.problems.files.formats.parquet import PARQUET, frame_rows, parquet_rows, without_arrow
from skerry.problems.files.formats.spreadsheets.workbooks import ZIP, is_workbook, sheet_grid
from skerry.problems.files.formats.text import MOST_BYTES, as_path, decode, preview, read_bytes, too_large
from skerry.problems.files.formats.tokens import MOST_VALUES
from skerry.problems.files.tables.grid import Grid, cell_text, grid_of_rows

_LEAST_PADDING = b"\0" * 4
# With a comment or a Markdown fence before it, it is refused as JSON and not as a table.
_JSON = re.compile(r'\s*+((//|```).*\n\s*+)*[\s\x1e]*(\{\s*["}/]|\[\s*[\[{])')
_MAP_READERS = {"gpx": gpx_grid, "kml": kml_grid}


def read_grid(source: object, sheet: object = None) -> Grid:
    path = as_path(source)
    content = grid_or_text(path, sheet)
    return grid_of_text(content, str(path)) if isinstance(content, str) else content


def as_grid(source: Any, sheet: object = None) -> Grid:
    if isinstance(source, Grid):
        return source
    if is_geojson(mapped := getattr(source, "__geo_interface__", source)):
        return geojson_grid(mapped, "the features")
    if hasattr(source, "__arrow_c_stream__"):
        source = frame_rows(_with_labels_first(pa.table(source)))
        if _are_positions(source[0]):
            source = source[1:]
    if is_engine_table(source) and (isinstance(source.get("code"), str) or "sources_to_targets" in source):
        return engine_grid(source, "the engine's table")
    if isinstance(source, Mapping | list | tuple | np.ndarray):
        return _data_grid(source, "the table")
    return read_grid(source, sheet)


def _are_positions(headers: Sequence[object]) -> bool:
    """A data frame that was made from an array has no header of its own."""
    return list(headers) == [str(place) for place in range(len(headers))]


def _with_labels_first(frame: pa.Table) -> pa.Table:
    """A data frame's index comes last in Arrow, but a matrix has its labels in front."""
    *headers, index = frame.column_names or [""]
    is_index = index in (frame.schema.pandas_metadata or {}).get("index_columns", ())
    if not is_index or len(frame) != len(headers):
        return frame
    if not _are_positions(headers) and {*map(cell_text, without_arrow(frame[index]))} != {*headers}:
        return frame
    corner = "" if index.startswith("__index") else index
    return frame.select([len(headers), *range(len(headers))]).rename_columns([corner, *headers])


def _data_grid(data: Any, source: str) -> Grid:
    if isinstance(data, Mapping):
        sizes = {len(column) if hasattr(column, "__len__") else -1 for column in data.values()}
        require(len(sizes) == 1 and sizes != {-1}, "the table's columns must be lists of one length")
        data = [list(data), *zip(*map(without_arrow, data.values()), strict=True)]
    if len(data) and all(isinstance(row, Mapping) for row in data):
        header = list(dict.fromkeys(key for row in data for key in row))
        require(len(header) * len(data) <= MOST_VALUES, f"{source}: has over {MOST_VALUES:,} cells")
        data = [header, *([without_arrow(row.get(key)) for key in header] for row in data)]
    rows = (row if isinstance(row, list | tuple | np.ndarray) else [row] for row in data)
    return grid_of_rows(([cell_text(cell) for cell in row] for row in rows), source)


def grid_or_text(source: object, sheet: object, *, cut_at_padding: bool = False) -> Grid | str:
    """The text of a plain text file, and the cells of anything else."""
    if not isinstance(source, str | os.PathLike):
        return as_grid(source, sheet)
    data = read_bytes(Path(source), _most_bytes)
    name = str(Path(source))
    foreign.refuse_foreign_bytes(data, name)
    if data.startswith(PARQUET):
        return grid_of_rows(parquet_rows(data, name), name)
    if data.startswith(ZIP) and (kml := _kml_in_archive(data, name)) is not None:
        return kml_grid(xml_text(kml, name), name)
    if is_workbook(data):
        return sheet_grid(data, name, None if sheet is None else str(sheet))
    head = preview(data)
    if root := _xml_root(head):
        if root not in _MAP_READERS:
            raise foreign.foreign_xml(root, name)
        return _MAP_READERS[root](xml_text(data, name), name)
    text = decode(_before_padding(data) if cut_at_padding else data, name)
    if _JSON.match(head):
        return _json_grid(parse_json(text, name, sequence=True), name)
    foreign.refuse_foreign_text(text, name)
    return text


def is_plain_text(data: bytes) -> bool:
    """Judged by a file's first bytes."""
    return not (data.startswith(PARQUET) or is_workbook(data)) and _most_bytes(data) == MOST_BYTES


def _most_bytes(start: bytes) -> int:
    head = preview(start)
    return MOST_XML_BYTES if _xml_root(head) else MOST_JSON_BYTES if _JSON.match(head) else MOST_BYTES


def _xml_root(head: str) -> str | None:
    """A table may have a header such as <name>, but then no declaration and no closing tag."""
    if head.lstrip().startswith(("<?xml", "<!")):
        return root_tag(head) or "?"
    return root_tag(head) if "</" in head or "/>" in head or "xmlns" in head else None


def _json_grid(value: Any, source: str) -> Grid:
    if is_geojson(value):
        return geojson_grid(value, source)
    if is_engine_table(value):
        return engine_grid(value, source)
    if isinstance(value, list):
        return _data_grid(value, source)
    kind = f"JSON with the keys {', '.join(list(value)[:8])[:200]}"
    raise foreign.unread(source, kind, "give GeoJSON, a list of rows or of records, or a table in CSV")


def _kml_in_archive(data: bytes, source: str) -> bytes | None:
    """The document of a KMZ file. None for a workbook, sound or not."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return None
    members = archive.namelist()
    if any(name.lower().startswith("xl/") or name == "content.xml" for name in members):
        return None
    documents = [name for name in members if name.lower().endswith(".kml")]
    if len(documents) != 1:
        raise foreign.foreign_archive(members, source)
    if archive.getinfo(documents[0]).file_size > MOST_XML_BYTES:
        raise too_large(source, MOST_XML_BYTES)
    try:
        with archive.open(documents[0]) as document:
            return document.read(MOST_XML_BYTES)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(f"{source}: cannot be unpacked ({error}). Save it again as KML") from None


def _before_padding(data: bytes) -> bytes:
    """Some of Holmberg's files hold the remains of another file behind their padding."""
    content = data.partition(_LEAST_PADDING)[0]
    return content if content and not content.translate(None, b"0123456789. \t\r\n\x1a") else data
