"""The problem that a file's top-level names define."""

import ast
from pathlib import Path
from typing import Any

from skerry.islands.support.errors import InputError, require
from skerry.problems.custom.instance import ROLES, Custom

_OTHER_SPELLINGS = {"maximize": "maximise", "vectorized": "vectorised"}
_ALWAYS_READ = ("genome", *ROLES, "maximise", "vectorised")
_USUAL_WORDS = ("tolerance", "known")  # A file that reads these has its own use for them, beyond doubt.
# Files written for release 0.1 may have these as variables of their own.
_READ_IF_UNUSED = ("objectives", "reference_point", "initial", "on_error", "timeout", "noisy", *_USUAL_WORDS)


def definition_in(names: dict[str, Any], path: Path) -> tuple[Custom, tuple[str, ...]]:
    """With warnings on the names that look like settings but were not taken."""
    if isinstance(problem := names.get("problem"), Custom):
        return problem, ()
    for wrong, right in _OTHER_SPELLINGS.items():
        require(not isinstance(names.get(wrong), bool) or right in names, f"{path}: spell {wrong} as {right}")
    for name, example in {"genome": "genome = skerry.Bits(20)", "cost": "def cost(genes): ..."}.items():
        require(name in names, f"{path} defines no {name}: add one, such as `{example}`")
    given = {name: names[name] for name in _ALWAYS_READ if name in names}
    assigned, used = _variables(path)
    warnings = []
    for name in (name for name in _READ_IF_UNUSED if name in assigned and name in names):
        if name in used and name in _USUAL_WORDS:
            continue
        doubt: str | None = "the file's own code uses it"
        if name not in used:
            doubt = _objection({**given, name: names[name]})
        if doubt:
            warnings.append(
                f"{path.name}: {name} is not taken as a setting ({doubt}). "
                "To say exactly what is meant, write problem = skerry.Custom(...)."
            )
        else:
            given[name] = names[name]
    require(not (objection := _objection(given)), "\n".join([f"{path}: {objection}", *warnings]))
    return Custom(**given), tuple(warnings)


def _objection(arguments: dict[str, Any]) -> str | None:
    try:
        Custom(**arguments)
    except InputError as error:
        return str(error)
    return None


def _variables(path: Path) -> tuple[set[str], set[str]]:
    """Those that the file assigns, and those that it reads."""
    nodes = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Name)]
    assigned = {node.id for node in nodes if isinstance(node.ctx, ast.Store)}
    return assigned, {node.id for node in nodes if isinstance(node.ctx, ast.Load)}
