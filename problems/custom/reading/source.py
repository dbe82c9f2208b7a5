"""Runs a problem file, and carries the user's code to workers that do not have it."""

import hashlib
import importlib
import os
import pickle
import sys
import types
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skerry.islands.ga.genome import Choice, NamedParts
from skerry.islands.own.faults import UserCodeError, plain_function, users_traceback
from skerry.islands.own.pickling import (
    by_value,
    dumps,
    lock,
    modules_in,
    own_folders,
    search_last,
    unpicklable,
)
from skerry.islands.own.reach import reached_code, text_of
from skerry.islands.support.errors import InputError, require
from skerry.problems.custom.instance import Custom, functions_of
from skerry.problems.custom.options import Options
from skerry.problems.custom.reading.data import data_hash
from skerry.problems.custom.reading.example import KNAPSACK
from skerry.problems.custom.reading.helpers import helpers_of, require_own_late_imports
from skerry.problems.custom.reading.names import definition_in
from skerry.problems.custom.reading.parameters import made_with

_imported_for_files: set[str] = set()
_folders_of_files: set[Path] = set()


@dataclass(frozen=True)
class Source:
    """A problem and where its code lies. Pickles hold that code by value, with the data that it uses."""

    custom: Custom
    folders: tuple[Path, ...]
    texts: tuple[str, ...]
    """The code, by which a resumed run knows the problem."""
    warnings: tuple[str, ...] = ()
    further_texts: tuple[str, ...] = ()
    """What releases 0.1 and 0.2 did not look at: the code that it reaches, and a plug-in's data."""
    released_texts: tuple[str, ...] = ()
    """For a file, those releases took every loaded module beside it, whoever had imported that."""

    def __reduce__(self) -> tuple[object, ...]:
        with lock, by_value([*modules_in(self.folders), *_imported_for_files]):
            return _unpickled, (_pickled(self.custom), self.folders)


def _pickled(custom: Custom) -> bytes:
    try:
        return dumps(custom)
    except Exception:
        for role, function in functions_of(custom).items():
            try:
                dumps(function)
            except Exception as error:
                raise unpicklable(role, function, error) from error
        raise


def _unpickled(payload: bytes, folders: tuple[Path, ...]) -> Source:
    search_last(folders)
    return Source(pickle.loads(payload), folders, ())


def read_source(instance: object, options: Options) -> Source:
    require(instance is None or options.file is None, "give either instance or problem.file, not both")
    given = options.file if instance is None else instance
    require(
        not options.parameters or isinstance(given, str | os.PathLike),
        "problem.parameters needs a problem.file that defines the function problem",
    )
    if given is None:
        return Source(KNAPSACK, (), ("knapsack",))
    if isinstance(given, Custom):
        return from_objects(given)
    require(
        isinstance(given, str | os.PathLike),
        f"a custom problem is a Python file or a skerry.Custom(genome, cost), not {type(given).__name__}",
    )
    return from_file(Path(str(given)), options.parameters)


def from_objects(custom: Custom, homes: Iterable[Path] = (), package: str | None = None) -> Source:
    """A problem made in a script or a notebook. Modules beside its functions count as the user's own."""
    functions = [plain_function(function) for function in functions_of(custom).values()]
    folders = own_folders(functions_of(custom).values(), homes)
    return Source(custom, folders, tuple(map(text_of, functions)), (), _reached(custom, package))


def _reached(custom: Custom, package: str | None = None) -> tuple[str, ...]:
    parts = NamedParts(custom.genome).parts.values()
    choices = [part.values for part in parts if isinstance(part, Choice)]
    return reached_code([*functions_of(custom).values(), *choices], package)


def from_file(path: Path, parameters: Mapping[str, Any] | None = None) -> Source:
    path = path.expanduser().absolute()
    require(path.is_file(), f"{path} is not a file: set problem.file to a Python file with genome and cost")
    require(path.suffix.lower() == ".py", f"{path} is not a Python file: problem.file must end in .py")
    with lock:
        # An earlier file's helper may have had the same name as this one's.
        for name in _imported_for_files:
            sys.modules.pop(name, None)
        _imported_for_files.clear()
        before = set(sys.modules)
        try:
            module = _run(path)
            search_last((path.parent,))
            made = made_with(parameters or {}, vars(module), path)
        finally:
            loaded = modules_in((path.parent,))
            _imported_for_files.update(loaded.keys() - before)
        _folders_of_files.add(path.parent)
    files = [path, *helpers_of(path, loaded, loaded.keys() - before)]
    require_own_late_imports(files, loaded, _folders_of_files)
    texts = _texts_of(files)
    if made:
        return Source(made, (path.parent,), (*texts, data_hash(parameters or {})), (), _reached(made))
    custom, warnings = definition_in(vars(module), path)
    released_texts = _texts_of([path, *sorted(loaded.values())])
    return Source(custom, (path.parent,), texts, warnings, _reached(custom), released_texts)


def _texts_of(files: Iterable[Path]) -> tuple[str, ...]:
    return tuple(file.read_text(encoding="utf-8", errors="replace") for file in files)


def _run(path: Path) -> types.ModuleType:
    """The module's name is made up, because the file's own may be a library's."""
    module = types.ModuleType(f"skerry_problem_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    try:
        code = compile(path.read_bytes(), path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, OSError) as error:
        raise InputError(f"{path} cannot be read as Python: {error}") from error
    sys.modules[module.__name__] = module
    _imported_for_files.add(module.__name__)
    sys.path.insert(0, str(path.parent))
    importlib.invalidate_caches()
    try:
        exec(code, vars(module))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (Exception, SystemExit) as error:
        raise UserCodeError(f"your problem file {path} failed\n{users_traceback(error)}") from error
    finally:
        sys.path.remove(str(path.parent))
    return module
