"""Recognises the files of releases 0.1 and 0.2, which kept no record of what they wrote.

These are facts about those releases, so a new output is never added here. The problems' own exports are
listed in conf/traits.yaml.
"""

import contextlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from skerry.orchestrator.settings.traits import released_exports

_PAGE_TITLE = " · skerry</title>".encode()
_HEAD_BYTES = 4096
_SUMMARY_HEADER = b"name,status,objective,"
_COMMON = {r"solution\.(csv|png)|(history|migrations|calls|failures)\.parquet": None}
_SECONDS_OF_WRITING = 60.0
_SLOWEST_BYTES_PER_SECOND = 1e6


def own_json(file: Path) -> dict[str, Any] | None:
    """The content of a settings.json or a result.json, if skerry wrote it."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        content = json.loads(file.read_bytes())
        if "format_version" in content and "problem" in content["settings"]:
            return content
    return None


def released_files(folder: Path) -> list[Path]:
    files = [file for file in folder.iterdir() if file.is_file() and not file.is_symlink()]
    found = [file for file in files if _shows_its_origin(file)]
    if result := own_json(folder / "result.json"):
        outputs = _COMMON | released_exports(str(result.get("problem")))
        found += _written_with(folder / "result.json", outputs, files)
    if folder / "preview.html" in found:
        found += _written_with(folder / "preview.html", {r"preview\.png": None}, files)
    return found


def _shows_its_origin(file: Path) -> bool:
    match file.name:
        case "settings.json" | "result.json":
            return own_json(file) is not None
        case "report.html" | "preview.html":
            return _PAGE_TITLE in _head(file)
        case "summary.csv":
            return _head(file).startswith(_SUMMARY_HEADER)
        case "sweep.parquet":
            return _has_columns(file, "job", "overrides")
        case "history.parquet" | "migrations.parquet":
            return _has_columns(file, "phase", "epoch")
    return False


def _written_with(witness: Path, outputs: Mapping[str, str | None], files: list[Path]) -> list[Path]:
    """A file that is much newer has been edited, and one that is much older was there before.

    `outputs` has patterns of names, each with that of its header, if it is known by one.
    """
    headers = {file: outputs[name] for file in files for name in outputs if re.fullmatch(name, file.name)}
    moment = witness.stat().st_mtime
    slack = _SECONDS_OF_WRITING + sum(file.stat().st_size for file in headers) / _SLOWEST_BYTES_PER_SECOND

    def fits(file: Path) -> bool:
        delay = file.stat().st_mtime - moment
        if header := headers[file]:
            return delay <= slack and bool(re.match(header.encode(), _head(file)))
        return abs(delay) <= slack

    return list(filter(fits, headers))


def _head(file: Path) -> bytes:
    with contextlib.suppress(OSError), file.open("rb") as stream:
        return stream.read(_HEAD_BYTES)
    return b""


def _has_columns(file: Path, *names: str) -> bool:
    import pyarrow.parquet as pq

    with contextlib.suppress(OSError, ValueError):
        schema = pq.read_schema(file)
        return b"format_version" in (schema.metadata or {}) and set(names) <= set(schema.names)
    return False
