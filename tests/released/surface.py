"""Records what a release promises to programs: python -m tests.released.surface

It writes the names of the installed version beside this file, unless they are there already.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import re
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import yaml
from hydra._internal.utils import get_args_parser

import skerry
from skerry.islands.contracts.problem import Problem
from skerry.orchestrator.run.callback import Update

FOLDER = Path(__file__).parent
_NOT_FOR_USERS = ("defaults", "hydra")
_HYDRAS_FLAGS = (
    "--cfg",
    "--config-dir",
    "--config-name",
    "--config-path",
    "--help",
    "--multirun",
    "--version",
)


def _choices(group):
    entries = (files("skerry.conf") / group).iterdir()
    return {entry.name.removesuffix(".yaml"): entry for entry in entries if entry.name.endswith(".yaml")}


def _keys(file):
    for name, value in yaml.safe_load(file.read_text(encoding="utf-8")).items():
        if name not in _NOT_FOR_USERS:
            yield from [f"{name}.{key}" for key in value] if value and isinstance(value, dict) else [name]


def _settings():
    yield from _keys(files("skerry.conf") / "config.yaml")
    yield from (f"+experiment={name}" for name in _choices("experiment"))
    for group in ("problem", "cluster"):
        for name, file in _choices(group).items():
            yield from (f"{group}={name} {group}.{key}" for key in _keys(file))


def _problem_classes(problem):
    package = importlib.import_module(f"skerry.problems.{problem}")
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if "problem" in found.name.split("."):
            for _, kind in inspect.getmembers(importlib.import_module(found.name), inspect.isclass):
                if kind.__module__ == found.name and issubclass(kind, Problem):
                    yield kind


def _algorithms():
    for problem in _choices("problem"):
        names = [name for kind in _problem_classes(problem) for name in getattr(kind, "algorithms", ())]
        assert names, f"no class of problem={problem} lists its algorithms"
        yield from (f"problem={problem} algorithm={name}" for name in names)


def _flags():
    """Those of Hydra's that the manual relies on, and any that the command itself looks for."""
    for action in get_args_parser()._actions:
        if set(action.option_strings) & set(_HYDRAS_FLAGS):
            yield from action.option_strings
    command = files("skerry.orchestrator.cli") / "command.py"
    yield from re.findall(r'"(--[a-z-]+)"', command.read_text(encoding="utf-8"))


def _classes():
    """A callback is given an `Update`, which is not imported by name."""
    values = [getattr(skerry, name) for name in skerry.__all__]
    classes = [value for value in values if inspect.isclass(value) and not issubclass(value, Exception)]
    return [*classes, Update]


def _attributes():
    """Those that the API reference lists. A genome's other members are the search's own."""
    reference = (FOLDER.parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^### `(\w+)`$(.*?)(?=^#|\Z)", reference, re.MULTILINE | re.DOTALL))
    for kind in _classes():
        names = re.findall(r"^- `(\w+)", sections[kind.__name__], re.MULTILINE)
        yield from (f"{kind.__name__}.{name}" for name in names)


def _callables():
    for name in skerry.__all__:
        value = getattr(skerry, name)
        if not (inspect.isclass(value) and issubclass(value, Exception)):
            yield name, value
        if inspect.isclass(value):
            methods = inspect.getmembers(value, inspect.isfunction)
            yield from ((f"{name}.{key}", method) for key, method in methods if not key.startswith("_"))


def _arguments(name, function):
    """An argument may gain a default or a way to be passed, so each of those is a name of its own."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name.startswith("_"):
            continue
        if argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD):
            yield f"{name}: {argument.name} is argument {place}"
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY):
            yield f"{name}: {argument.name} may be named"
        if argument.default is not argument.empty:
            yield f"{name}: {argument.name} may be left out"


def _required(function):
    arguments = inspect.signature(function).parameters.values()
    return [
        argument.name
        for argument in arguments
        if argument.default is argument.empty
        and argument.kind not in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
    ]


def surface():
    """`offered` may only grow, and each list in `required` may only shrink."""
    attributes = [field.name for field in dataclasses.fields(skerry.Result)] + dir(skerry.Result)
    offered = {
        *skerry.__all__,
        *_settings(),
        *(f"skerry {flag}" for flag in _flags()),
        *_algorithms(),
        *_attributes(),
        *(f"Result.{name}" for name in attributes if not name.startswith("_")),
        *(line for name, function in _callables() for line in _arguments(name, function)),
    }
    required = {name: _required(function) for name, function in _callables()}
    # A new abstract method would break every subclass that a user has written.
    for kind in filter(inspect.isabstract, _classes()):
        required[f"a subclass of {kind.__name__}"] = sorted(kind.__abstractmethods__)
    return {"offered": sorted(offered), "required": required}


if __name__ == "__main__":
    if (target := FOLDER / f"{version('skerry')}.json").exists():
        raise SystemExit(f"{target.name} is there already: raise the version, and install again")
    target.write_text(json.dumps(surface(), indent=1) + "\n", encoding="utf-8")
