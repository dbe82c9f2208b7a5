"""A search's parameters as data, which `+tuning.GROUP.FIELD=VALUE` sets. Their names are not promised."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

from skerry.islands.support.checks import require_flag, require_number
from skerry.islands.support.hints import hints_of


def parameter(default: Any, low: float, high: float) -> Any:
    """A number of a `Tuning`. The search must be safe, if not good, anywhere between the limits."""
    return dataclasses.field(default=default, metadata={"limits": (low, high)})


@dataclasses.dataclass(frozen=True)
class Tuning:
    """A frozen dataclass of numbers and flags. The text under each field is its entry in the reference."""

    group: ClassVar[str]

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """From `Request.tuning` or `Plan.tuning`, which also hold other groups' values."""
        kinds = hints_of(cls)
        changes = {}
        for field in dataclasses.fields(cls):
            name = f"{cls.group}.{field.name}"
            value = values.get(name)
            if value is None:
                continue
            kind = kinds[field.name]
            if kind is int and isinstance(value, float) and value.is_integer():
                value = int(value)
            if kind is bool:
                require_flag(f"tuning.{name}", value)
            else:
                require_number(f"tuning.{name}", value, *field.metadata["limits"], whole=kind is int)
            # A kernel would be compiled again for a whole number where it has had a real one.
            changes[field.name] = kind(value)
        return cls(**changes)


def names_of(tunings: Iterable[type[Tuning]]) -> list[str]:
    return [f"{tuning.group}.{field.name}" for tuning in tunings for field in dataclasses.fields(tuning)]
