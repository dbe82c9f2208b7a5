"""Finds and loads problems through their files in conf/problem."""

import functools
import importlib
import os
import types
import typing
from collections.abc import Mapping
from dataclasses import fields
from importlib.resources import files
from typing import Any

import yaml

from skerry.islands.contracts.problem import Batch, Problem
from skerry.islands.support.errors import InputError, require_choice
from skerry.islands.support.hints import hints_of
from skerry.orchestrator.settings.declaring import alternatives
from skerry.orchestrator.settings.plugins import find_plugin, plugin_paths
from skerry.orchestrator.settings.run_settings import Settings, unknown_key
from skerry.orchestrator.settings.traits import plugin_host

_NOUNS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", dict: "a mapping"}


@functools.cache
def problem_files() -> dict[str, dict[str, Any]]:
    """Each problem's package and default keys, by name."""
    entries = (
        entry for entry in (files("skerry.conf") / "problem").iterdir() if entry.name.endswith(".yaml")
    )
    return dict(sorted((entry.name[:-5], yaml.safe_load(entry.read_text("utf-8"))) for entry in entries))


def own_options(problem: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that differ from the problem's file."""
    defaults = problem_files().get(problem, {})
    plain = str | int | float | dict | None
    return {
        key: value
        for key, value in options.items()
        if not (isinstance(value, plain) and value == defaults.get(key))
    }


def _plugin(settings: Settings) -> Any:
    is_own = "package" in settings.options or settings.problem in problem_files()
    if is_own:
        return None
    return find_plugin(settings.problem)


def problem_package(settings: Settings) -> types.ModuleType:
    if _plugin(settings):
        return importlib.import_module(problem_files()[plugin_host()]["package"])
    if "package" not in settings.options and settings.problem not in problem_files():
        require_choice("problem", settings.problem, [*problem_files(), *plugin_paths()])
    if "package" not in settings.options:
        return importlib.import_module(problem_files()[settings.problem]["package"])
    return _named_package(settings.options["package"])


def _named_package(name: str) -> types.ModuleType:
    try:
        package = importlib.import_module(name)
    except (ImportError, ValueError, TypeError) as error:
        raise InputError(f"problem.package={name} cannot be imported: {error}") from error
    if not (hasattr(package, "Options") and hasattr(package, "load")):
        raise InputError(f"problem.package={name} is no problem's package: it lacks Options or load")
    return package


def load_problem(settings: Settings) -> Problem | Batch:
    if plugin := _plugin(settings):
        return problem_package(settings).load_plugin(plugin, settings.instance, settings.options)
    package = problem_package(settings)
    defaults = problem_files().get(settings.problem, {})
    if "package" in settings.options:
        # Another package need not know the keys that the file leaves empty.
        defaults = {key: value for key, value in defaults.items() if value != {}}
    keys = defaults | settings.options
    keys = {key: value for key, value in keys.items() if key not in ("name", "package")}
    known = [field.name for field in fields(package.Options)]
    hints = hints_of(package.Options)
    for key in keys:
        if key not in known and keys[key] is not None:
            raise unknown_key(f"problem.{key}", tuple(f"problem.{name}" for name in known))
    given = {key: _conformed(key, value, hints[key]) for key, value in keys.items() if value is not None}
    try:
        return package.load(settings.instance, package.Options(**given))
    except MemoryError:
        source = "the instance"
        if isinstance(settings.instance, str | os.PathLike):
            source = os.fspath(settings.instance)
        raise InputError(f"{source}: there is not enough memory to read it") from None


def _conformed(key: str, value: Any, hint: Any) -> Any:
    """Check a value against an annotation made of plain types. The problem checks all others."""
    kinds = [typing.get_origin(kind) or kind for kind in alternatives(hint)]
    kinds = [dict if kind is Mapping else kind for kind in kinds]
    if any(kind not in _NOUNS for kind in kinds):
        return value
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if type(value) in kinds or (type(value) is int and float in kinds):
        return value
    # Where a path is expected, Python callers may pass the data itself.
    if str in kinds and not isinstance(value, int | float):
        return value
    if str in kinds and not isinstance(value, bool):
        return str(value)
    raise InputError(f"problem.{key}={value} must be {' or '.join(_NOUNS[kind] for kind in kinds)}")
