"""What a group of keys is made of. A key's annotation and limits are its check."""

import math
import types
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Literal, Union, get_args, get_origin

from skerry.islands.support.checks import require_flag, require_number
from skerry.islands.support.errors import require_choice
from skerry.islands.support.hints import hints_of


def number(low: float = -math.inf, high: float = math.inf, default: float | None = None) -> Any:
    return field(default=default, metadata={"limits": (low, high)})


def alternatives(annotation: Any) -> tuple[Any, ...]:
    """The members of a union, without None."""
    if get_origin(annotation) not in (Union, types.UnionType):
        return (annotation,)
    return tuple(kind for kind in get_args(annotation) if kind is not types.NoneType)


@dataclass(frozen=True)
class Group:
    """Its fields are keys, under its own name in lower case. It checks numbers, flags and literals."""

    is_incidental: ClassVar[bool] = False
    """Its keys say where and how a run is carried out, not what it finds."""

    def __post_init__(self) -> None:
        annotations = hints_of(type(self))
        for key in fields(self):
            name = f"{type(self).__name__.lower()}.{key.name}"
            value = getattr(self, key.name)
            kinds = alternatives(annotations[key.name])
            if "limits" in key.metadata:
                require_number(name, value, *key.metadata["limits"], whole=kinds == (int,))
            elif kinds == (bool,):
                require_flag(name, value)
            elif len(kinds) == 1 and get_origin(kinds[0]) is Literal:
                require_choice(name, value, get_args(kinds[0]))
