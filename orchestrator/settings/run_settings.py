"""A run's settings, checked. The command line and the Python API both end here."""

import difflib
import functools
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from skerry.islands.support.checks import require_number
from skerry.islands.support.errors import InputError, require
from skerry.orchestrator.settings.groups import (
    GROUPS,
    Checkpoint,
    Cluster,
    Divide,
    Islands,
    Migration,
    Output,
    Stop,
    Sweep,
)
from skerry.orchestrator.settings.own_parts import PART_KEYS, by_name, own_names

FROM_PYTHON = "(data from Python)"
"""Stands in a stored setting for what JSON cannot hold."""
_LONGEST_STORED_LIST = 10_000
PLAIN_KEYS = ("problem", "instance", "algorithm", "seed")
KEYS = (*PLAIN_KEYS, *(f"{name}.{key.name}" for name, group in GROUPS.items() for key in fields(group)))
_ALIASES = {"problem.name": "problem", "cluster": "cluster.kind"}
_CHECKED = [name for name in GROUPS if name != "ga"]


@dataclass(frozen=True)
class Settings:
    problem: str = "tsp"
    instance: Any = None
    """The data to solve: a file, or a generator such as `uniform:1000`. By default it is the problem's
    built-in example.
    """
    algorithm: str | None = None
    """The search method, by a name from the problem's page. The default is the strongest one, and the others
    include the papers' methods.
    """
    seed: int = 0
    """The seed of all random choices in the search."""
    options: dict[str, Any] = field(default_factory=dict)
    """The `problem.*` keys."""
    ga: dict[str, Any] = field(default_factory=dict)
    tuning: dict[str, Any] = field(default_factory=dict)
    """The `tuning.*` keys, by names such as `cooling.first`. The problem's searches know and check them."""
    stop: Stop = field(default_factory=Stop)
    islands: Islands = field(default_factory=Islands)
    migration: Migration = field(default_factory=Migration)
    divide: Divide = field(default_factory=Divide)
    cluster: Cluster = field(default_factory=Cluster)
    checkpoint: Checkpoint = field(default_factory=Checkpoint)
    output: Output = field(default_factory=Output)
    sweep: Sweep = field(default_factory=Sweep)
    may_ask_server: bool = True
    """False if `problem.roads` comes from a resumed folder that the user may not have written."""

    def __post_init__(self) -> None:
        require(isinstance(self.problem, str), f"problem={self.problem} must be a problem's name")
        package = self.options.get("package", "")
        require(isinstance(package, str), f"problem.package={package} must be a module's name")
        require_number("seed", self.seed, -(2**63), 2**63 - 1, whole=True)

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> "Settings":
        """From nested or dotted keys. None means the default."""
        plain: dict[str, Any] = {}
        groups: dict[str, dict[str, Any]] = {name: {} for name in (*GROUPS, "problem", "tuning")}
        for key, value in dotted(keys).items():
            group, _, name = key.partition(".")
            if group == "tuning":
                require(
                    "." in name or value is None, f"{key} is not a setting. Write tuning.GROUP.FIELD=VALUE"
                )
            elif key not in KEYS and not (group == "problem" and name):
                raise unknown_key(key, KEYS)
            if value is None:
                continue
            if key in PART_KEYS:
                value = by_name(value)
            if name:
                groups[group][name] = value
            else:
                plain[key] = value
        checked: dict[str, Any] = {name: GROUPS[name](**groups[name]) for name in _CHECKED}
        return cls(**plain, **checked, options=groups["problem"], ga=groups["ga"], tuning=groups["tuning"])

    def stored(self) -> dict[str, Any]:
        """The dotted keys that differ from the defaults, as JSON values and with full paths."""
        defaults = _default_keys()
        return {
            key: _storable(value, may_be_path=key == "instance" or key.startswith("problem."))
            for key, value in self._all_keys().items()
            if key == "problem" or not (isinstance(value, str | Real | None) and value == defaults.get(key))
        }

    def own_parts(self) -> list[tuple[str, str]]:
        """The key and the name of each function of the user's."""
        keys = self._all_keys()
        return [(key, name) for key in PART_KEYS for name in own_names(keys.get(key))]

    def _all_keys(self) -> dict[str, Any]:
        groups = {name: vars(getattr(self, name)) for name in _CHECKED}
        plain = {key: getattr(self, key) for key in PLAIN_KEYS}
        return plain | dotted({"problem": self.options, "ga": self.ga, "tuning": self.tuning, **groups})


@functools.cache
def _default_keys() -> Mapping[str, Any]:
    return Settings()._all_keys()


def dotted(keys: Mapping[str, Any]) -> dict[str, Any]:
    """At most two levels, except under `tuning`: whatever lies deeper stays a mapping."""
    flat: dict[str, Any] = {}
    for key, value in _entries(keys):
        group, *rest = key.split(".", 2)
        if len(rest) == 2 and group != "tuning":
            key = f"{group}.{rest[0]}"
            value = {**(flat.get(f"{group}.{rest[0]}") or {}), rest[1]: value}
        if isinstance(value, Real) and hasattr(value, "item"):
            value = value.item()
        flat[_ALIASES.get(key, key)] = value
    return flat


def _entries(keys: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if isinstance(value, Mapping) and key.partition(".")[0] == "tuning":
            yield from _entries({f"{key}.{name}": inner for name, inner in value.items()})
        elif isinstance(value, Mapping) and key in (*GROUPS, "problem"):
            yield from ((f"{key}.{name}", inner) for name, inner in value.items())
        else:
            yield key, value


def unknown_key(key: str, known: tuple[str, ...]) -> InputError:
    ends_alike = [other for other in known if other.endswith(f".{key.rpartition('.')[2]}")]
    inside = [other for other in known if other.startswith(f"{key}.")]
    nearest = inside or difflib.get_close_matches(key, known, n=1, cutoff=0.8) or ends_alike
    nearest = nearest or difflib.get_close_matches(key, known, n=1)
    hint = "skerry --help lists them."
    if nearest:
        hint = f"Did you mean {' or '.join(nearest)}?"
    return InputError(f"{key} is not a setting. {hint}")


def _storable(value: Any, may_be_path: bool = False) -> Any:
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)  # noqa: PTH100 (links stay as the user wrote them)
    if isinstance(value, str):
        names_file = may_be_path and os.path.exists(value)  # noqa: PTH110 (any text may arrive here)
        return os.path.abspath(value) if names_file and {".", os.sep} & set(value) else value  # noqa: PTH100
    if isinstance(value, Mapping | list | tuple) and len(value) <= _LONGEST_STORED_LIST:
        inner = [_storable(item) for item in (value.values() if isinstance(value, Mapping) else value)]
        if FROM_PYTHON not in inner:
            if not isinstance(value, Mapping):
                return inner
            return dict(zip(map(str, value), inner, strict=True))
    if isinstance(value, int | float | None) and not (isinstance(value, float) and not math.isfinite(value)):
        return value
    return FROM_PYTHON
