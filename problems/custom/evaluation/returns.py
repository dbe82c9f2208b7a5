"""Takes apart what `cost` returns where that is a dict: costs, constraints, and outputs for the log."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

CONSTRAINTS = ("violation", "equality")
# As mere outputs, these would leave the constraints unheeded without a word.
_MISTAKEN = {"violations", "constraint", "constraints", "equalities", *CONSTRAINTS}


class Returned(NamedTuple):
    costs: Any
    """As a function without dicts would have returned them."""
    constraints: dict[str, Any]
    """By their key, with an entry for each candidate."""
    outputs: list[dict[str, Any]] | None


def complaint_about(values: Mapping[Any, Any], names: Sequence[str]) -> str | None:
    """`names` are the keys of the costs."""
    if missing := [name for name in names if name not in values]:
        return f"must return a dict with the key {missing[0]!r}, but its keys are {list(values)}"
    for key in values:
        if key not in (*names, *CONSTRAINTS) and str(key).lower() in _MISTAKEN:
            return (
                f"returned the key {key!r}. Constraints go under 'violation' or 'equality', "
                "and an output for the log needs another name"
            )
    return None


def from_rows(outcomes: Sequence[Any], names: Sequence[str]) -> Returned:
    """A candidate for which there is nothing else to say may have a bare cost."""
    costs = [_costs(each, names) if isinstance(each, Mapping) else each for each in outcomes]
    further = [_further(each, names) if isinstance(each, Mapping) else {} for each in outcomes]
    constraints = {
        key: [each.pop(key, ()) for each in further]
        for key in CONSTRAINTS
        if any(key in each for each in further)
    }
    if not any(further):
        return Returned(costs, constraints, None)
    return Returned(costs, constraints, list(map(_as_json, further)))


def from_columns(outcome: Mapping[Any, Any], names: Sequence[str], rows: int) -> Returned:
    """An output that has no entry for each row holds for them all."""
    further = _further(outcome, names)
    constraints = {key: further.pop(key) for key in CONSTRAINTS if key in further}
    outputs = None
    if further:
        columns = _as_json(further)
        for name, column in columns.items():
            if not (isinstance(column, list) and len(column) == rows):
                columns[name] = [column] * rows
        outputs = [{name: column[row] for name, column in columns.items()} for row in range(rows)]
    return Returned(_costs(outcome, names), constraints, outputs)


def _costs(values: Mapping[Any, Any], names: Sequence[str]) -> Any:
    if len(names) == 1:
        return values[names[0]]
    return tuple(values[name] for name in names)


def _further(values: Mapping[Any, Any], names: Sequence[str]) -> dict[str, Any]:
    return {str(key): value for key, value in values.items() if key not in names}


def _as_json(outputs: dict[str, Any]) -> dict[str, Any]:
    """An output must never cost the call that gave it, so whatever JSON cannot hold becomes text."""
    plain = {}
    for name, value in outputs.items():
        try:
            plain[name] = json.loads(json.dumps(value, default=_plain))
        except (TypeError, ValueError, RecursionError):
            plain[name] = str(value)
    return plain


def _plain(value: Any) -> Any:
    if hasattr(type(value), "__array__"):
        return np.asarray(value).tolist()
    return str(value)
