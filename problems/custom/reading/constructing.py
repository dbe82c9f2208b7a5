"""Makes a problem from a user's class, whose constructor takes the instance and the `problem.*` keys."""

import hashlib
import inspect
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from skerry.islands.own.faults import UserCodeError, users_traceback
from skerry.islands.support.errors import InputError, require


def constructed(kind: Any, instance: Any, options: Mapping[str, Any]) -> Any:
    name = kind.__name__
    require(not inspect.isabstract(kind), f"{name} must define {', '.join(sorted(kind.__abstractmethods__))}")
    given = []
    if inspect.signature(kind).parameters or instance is not None:
        given.append(instance)
    try:
        inspect.signature(kind).bind(*given, **options)
    except TypeError as error:
        raise InputError(
            f"{name} cannot be made from this instance and these problem.* keys: {error}"
        ) from None
    try:
        return kind(*given, **options)
    except InputError:
        raise
    except Exception as error:
        raise UserCodeError(f"{name} could not be made\n{users_traceback(error)}") from error


def package_of(kind: type) -> str:
    return kind.__module__.partition(".")[0]


def homes_of(kind: type) -> list[Path]:
    """The folders from which its package was imported."""
    return [Path(folder).parent for folder in getattr(sys.modules[package_of(kind)], "__path__", ())]


def instance_hash(instance: Any) -> str:
    """Of a file or a text."""
    if isinstance(instance, str | os.PathLike) and os.path.isfile(instance):  # noqa: PTH113 (any text may arrive here)
        with Path(instance).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return instance if isinstance(instance, str) else ""
