"""Pickles that keep the place and text of the code in them, so that a worker's traceback can show both."""

import contextlib
import io
import linecache
import marshal
import os
import sys
import sysconfig
import threading
import types
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import cloudpickle

from skerry.islands.own.faults import UserCodeError, described, plain_function

# `sys.modules`, `sys.path` and cloudpickle's registry are shared by the jobs of a sweep.
lock = threading.RLock()


class _Pickler(cloudpickle.Pickler):
    """cloudpickle on its own drops the names of files."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self._lines: dict[str, list[str]] = {}

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, types.CodeType):
            return super().reducer_override(value)
        lines = self._lines.setdefault(value.co_filename, linecache.getlines(value.co_filename))
        return _code, (marshal.dumps(value), lines)


def _code(marshalled: bytes, lines: list[str]) -> types.CodeType:
    code: types.CodeType = marshal.loads(marshalled)
    if lines:
        # Without a time of change, the entry stands even where the file does not exist.
        linecache.cache[code.co_filename] = (sum(map(len, lines)), None, lines, code.co_filename)
    return code


def dumps(value: object) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


@contextlib.contextmanager
def by_value(names: Iterable[str]) -> Iterator[None]:
    """Within this, a pickle holds the code of these modules and not only their names."""
    with lock:
        wanted = (set(names) & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in wanted]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def unpicklable(role: str, function: Callable[..., Any], error: Exception) -> UserCodeError:
    return UserCodeError(
        f"{described(role, function)} cannot be pickled for the workers: {error}. "
        "Create that object inside the function, or run with cluster=inprocess."
    )


def own_folders(functions: Iterable[Callable[..., Any]], homes: Iterable[Path] = ()) -> tuple[Path, ...]:
    """Those whose modules count as the user's own: beside the functions or the script, and in no library."""
    files = [getattr(plain_function(function), "__globals__", {}).get("__file__") for function in functions]
    files.append(getattr(sys.modules.get("__main__"), "__file__", None))
    folders = {Path.cwd(), *homes, *(Path(file).absolute().parent for file in files if file)}
    libraries = [sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")]
    return tuple(sorted(folder for folder in folders if not any(map(folder.is_relative_to, libraries))))


def search_last(folders: tuple[Path, ...]) -> None:
    """Serve imports inside the user's functions, without shadowing any library."""
    sys.path.extend(str(folder) for folder in folders if str(folder) not in sys.path)


def modules_in(folders: tuple[Path, ...]) -> dict[str, Path]:
    """The loaded Python modules that lie in the folders, alone or in a package."""
    found = {}
    # A sweep asks for each job, and thousands of modules may be loaded.
    starts = tuple(map(str, folders))
    for name, module in list(sys.modules.items()):
        if type(module) is not types.ModuleType:
            continue
        file = vars(module).get("__file__")
        top = name.partition(".")[0]
        if isinstance(file, str) and file.endswith(".py") and top not in ("skerry", "__main__"):
            homes = [os.path.join(start, top) for start in starts if file.startswith(start)]  # noqa: PTH118
            if homes and any(file == f"{home}.py" or file.startswith(home + os.sep) for home in homes):
                found[name] = Path(file)
    return found
