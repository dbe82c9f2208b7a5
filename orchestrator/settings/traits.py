"""What the problems declare in conf/traits.yaml."""

import functools
from importlib.resources import files
from typing import Any

import yaml


@functools.cache
def _traits() -> dict[str, dict[str, Any]]:
    return yaml.safe_load((files("skerry.conf") / "traits.yaml").read_text("utf-8"))


def merge_names() -> list[str]:
    """Those of all problems. A problem warns of a name that is another's."""
    return list(dict.fromkeys(name for traits in _traits().values() for name in traits.get("merges", ())))


def plugin_host() -> str:
    """The problem whose package loads plug-ins."""
    return next(name for name, traits in _traits().items() if traits.get("loads_plugins"))


def released_exports(problem: str) -> dict[str, str | None]:
    return _traits().get(problem, {}).get("released_exports", {})
