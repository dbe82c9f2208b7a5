"""The disk cache of compiled kernels, which is safe to edit under, to share, to move and to damage.

Numba's own cache misses edits to a callee in another file, ignores a folder that it cannot write to,
and trusts whatever it reads. So only its way of packing compiled code is kept.
"""

import contextlib
import functools
import hashlib
import importlib
import os
import pickle
import re
import stat
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba
import platformdirs
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_IMPORT = re.compile(r"^from (skerry\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path | None:
    """Never the installation. It may be read-only, and a user without a home, as in a container, has none."""
    with contextlib.suppress(RuntimeError):
        return Path(os.environ.get("SKERRY_CACHE_DIR") or platformdirs.user_cache_dir("skerry")).absolute()
    return None


def _spare_folder(may_make: bool) -> Path | None:
    """For kernels that the cache's folder lacks and cannot take. None if no private one can be had."""
    user = os.getuid() if hasattr(os, "getuid") else "own"
    with contextlib.suppress(OSError):
        folder = Path(tempfile.gettempdir(), f"skerry-cache-{user}")
        if may_make:
            folder.mkdir(mode=0o700, exist_ok=True)
        if _is_private(folder):
            return folder
    return None


def _is_private(folder: Path) -> bool:
    """A kernel is code, and anyone can make a folder among the temporary files."""
    status = folder.lstat()
    if not hasattr(os, "getuid"):
        return True
    return stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022


def folders(for_writing: bool) -> Iterator[Path]:
    if folder := cache_folder():
        yield folder
    if spare := _spare_folder(may_make=for_writing):
        yield spare


def _module_files(module: str) -> list[Path]:
    _, layer, *rest = module.split(".")
    path = Path(importlib.import_module(f"skerry.{layer}").__path__[0], *rest)
    return [file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()]


@functools.cache
def _imported_files(source: Path) -> frozenset[Path]:
    files = set()
    for package, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        for module in [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]:
            files.update(_module_files(module))
    return frozenset(files)


@functools.cache
def _fingerprint(source: Path) -> bytes:
    """Of a file and all that it imports, wherever they are installed."""
    reached = {source}
    waiting = [source]
    while waiting:
        new = _imported_files(waiting.pop()) - reached
        reached |= new
        waiting += new
    return hashlib.sha256(b"".join(sorted({file.read_bytes() for file in reached}))).digest()


class _Files:
    """A file for each compiled signature, named by all that it depends on. Writers need no lock."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        version = hashlib.sha256(_fingerprint(source) + function.__module__.encode()).hexdigest()[:16]
        self.subfolder = f"{source.stem}-{version}"
        self._name = function.__name__
        self._line = function.__code__.co_firstlineno

    def _file(self, key: object) -> Path:
        config: Any = numba.config
        build = (sys.implementation.cache_tag, numba.__version__, bool(config.BOUNDSCHECK), self._line, key)
        digest = hashlib.sha256(repr(build).encode()).hexdigest()[:24]
        return Path(self.subfolder, f"{self._name}-{digest}.nbc")

    def load(self, key: object) -> object | None:
        """A damaged file counts as missing, so the kernel is compiled again and replaces it."""
        for folder in folders(for_writing=False):
            with contextlib.suppress(OSError):
                content = (folder / self._file(key)).read_bytes()
                packed = content[_CHECKSUM_BYTES:]
                if hashlib.sha256(packed).digest() == content[:_CHECKSUM_BYTES]:
                    return pickle.loads(packed)
        return None

    def save(self, key: object, compiled: object) -> None:
        """A full disk only costs the cache."""
        packed = dumps(compiled)
        for folder in folders(for_writing=True):
            with contextlib.suppress(OSError):
                write_whole(folder / self._file(key), hashlib.sha256(packed).digest() + packed)
                return

    def flush(self) -> None:
        """No file can be out of date."""


def write_whole(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    partial = file.with_suffix(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(file)
    finally:
        partial.unlink(missing_ok=True)


class _Packing(CompileResultCacheImpl):
    """Numba's packing of compiled code, without its search for a folder."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._lineno = function.__code__.co_firstlineno
        self._locator = SimpleNamespace(
            ensure_cache_path=lambda: None, _py_file=function.__code__.co_filename
        )


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        files = _Files(function)
        self._name = repr(function)
        self._py_func = function
        self._impl = _Packing(function)
        self._cache_file = files
        self._cache_path = files.subfolder
        self.enable()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all of its compiler, and SciPy, which takes longer than loading does."""
        rtsys.initialize(target_context)
        # The only other part that defines symbols for compiled code.
        importlib.import_module("numba.cpython.hashing")
        return self._load_overload(sig, target_context)
