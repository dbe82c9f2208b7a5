"""Fills the templates."""

import functools
import json
import re
import shlex
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from skerry.orchestrator.report.charts import number

if TYPE_CHECKING:
    from jinja2 import Environment

_KEYWORDS = ("null", "true", "false", "inf", "nan")


@functools.cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__, "templates"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters["number"] = number
    return environment


def render(template: str, **content: Any) -> bytes:
    return _templates().get_template(template).render(**content).encode(errors="backslashreplace")


def command_for(settings: Mapping[str, Any]) -> str:
    """The command that repeats a run with these stored settings."""
    words = (
        f"{'cluster' if key == 'cluster.kind' else key}={_written(value)}" for key, value in settings.items()
    )
    return shlex.join(["skerry", *words])


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{_written(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_written, value)) + "]"
    if not isinstance(value, str):
        return json.dumps(value)
    if re.fullmatch(r"[A-Za-z/][A-Za-z0-9_/.:-]*", value) and value.lower() not in _KEYWORDS:
        return value
    return '"' + value.replace('"', '\\"').replace("${", "\\${") + '"'
