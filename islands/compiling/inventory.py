"""Kernels by name and signature, what each calls, and their files in the cache."""

import contextlib
import inspect
import sys
import tempfile
import types
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.registry import cpu_target

from skerry.islands.compiling.cache import KernelCache, folders, write_whole
from skerry.islands.compiling.signatures import decoded, encoded, named


class Overload(NamedTuple):
    """A kernel with the types of its arguments."""

    kernel: Any
    arguments: tuple

    @classmethod
    def from_json(cls, name: str, arguments: list) -> "Overload | None":
        """None if the source no longer has it."""
        with contextlib.suppress(ImportError, AttributeError, ValueError):
            kernel = named(name)
            if _is_kernel(kernel) and len(inspect.signature(kernel.py_func).parameters) == len(arguments):
                return cls(kernel, tuple(map(decoded, arguments)))
        return None

    def to_json(self) -> tuple[str, list] | None:
        """None if another process could not find it again."""
        function = self.kernel.py_func
        with contextlib.suppress(ValueError):
            written = (f"{function.__module__}:{function.__qualname__}", list(map(encoded, self.arguments)))
            if self.from_json(*written) == self:
                return written
        return None

    @property
    def file(self) -> Path:
        """Within a cache's folder."""
        cache = self.kernel._cache
        return cache._cache_file._file(cache._index_key(self.arguments, self.kernel.targetctx.codegen()))

    def compile(self) -> None:
        self.kernel.compile(self.arguments)


def _is_kernel(value: object) -> bool:
    return isinstance(value, Dispatcher) and isinstance(vars(value).get("_cache"), KernelCache)


def callees(kernel: Any) -> set[Any]:
    """The kernels that its code names, and those that they name."""
    found: set[Any] = set()
    waiting = [kernel]
    while waiting:
        new = set(filter(_is_kernel, _named_in(waiting.pop().py_func))) - found
        found |= new
        waiting += new
    return found - {kernel}


def _named_in(function: Any) -> Iterator[object]:
    names = function.__code__.co_names
    for value in map(function.__globals__.get, names):
        yield value
        if isinstance(value, types.ModuleType):
            yield from map(vars(value).get, names)
        elif isinstance(value, _Intrinsic):
            # It may choose among the kernels that it was made with.
            yield from inspect.getclosurevars(vars(value)["_defn"]).nonlocals.values()


def machine() -> str:
    """The same wherever the same compiled code serves."""
    config: Any = numba.config
    processor = cpu_target.target_context.codegen().magic_tuple()
    return repr((processor, sys.implementation.cache_tag, numba.__version__, bool(config.BOUNDSCHECK)))


def files_in_use() -> list[Path]:
    """Of the kernels that this process has loaded or compiled."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("skerry.")]
    kernels = {value for module in modules for value in list(vars(module).values()) if _is_kernel(value)}
    return [Overload(kernel, arguments).file for kernel in kernels for arguments in list(kernel.overloads)]


def lacking(files: Iterable[Path]) -> list[Path]:
    readable = list(folders(for_writing=False))
    return [file for file in files if not any((folder / file).is_file() for folder in readable)]


def writable_folder() -> Path | None:
    """Where a newly compiled kernel is kept."""
    for folder in folders(for_writing=True):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def read_files(files: Iterable[Path]) -> dict[Path, bytes]:
    contents = {}
    for file in files:
        for folder in folders(for_writing=False):
            with contextlib.suppress(OSError):
                contents[file] = (folder / file).read_bytes()
                break
    return contents


def write_files(contents: Mapping[Path, bytes]) -> None:
    for file, content in contents.items():
        for folder in folders(for_writing=True):
            with contextlib.suppress(OSError):
                write_whole(folder / file, content)
                break
