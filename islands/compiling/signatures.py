"""The types of a kernel's arguments as JSON values."""

import functools
import importlib
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.np.numpy_support import as_dtype


def encoded(kind: Any) -> Any:
    """Raises `ValueError` for a type that has no such form."""
    if isinstance(kind, types.IntegerLiteral | types.BooleanLiteral):
        return ["literal", kind.literal_value]
    if isinstance(kind, types.Omitted) and isinstance(kind.value, int | float | None):
        return ["omitted", kind.value]
    if isinstance(kind, types.Number | types.Boolean | types.NoneType):
        return kind.name
    if isinstance(kind, types.Array):
        return ["array", encoded(kind.dtype), kind.ndim, kind.layout, not kind.mutable, kind.aligned]
    if isinstance(kind, types.Record):
        dtype = as_dtype(kind)
        fields = [[name, dtype[name].base.str, dtype[name].shape] for name in dtype.names or ()]
        return ["record", fields, kind.aligned]
    if isinstance(kind, types.NamedTuple | types.NamedUniTuple):
        bundle = kind.instance_class
        return ["bundle", f"{bundle.__module__}:{bundle.__qualname__}", *map(encoded, kind.types)]
    if isinstance(kind, types.Tuple | types.UniTuple):
        return ["tuple", *map(encoded, kind.types)]
    raise ValueError(f"{kind} cannot be written")


def decoded(value: Any) -> Any:
    match value:
        case ["literal", constant]:
            return types.literal(constant)
        case ["omitted", default]:
            return types.Omitted(default)
        case ["array", dtype, dimensions, layout, is_read_only, is_aligned]:
            return types.Array(decoded(dtype), dimensions, layout, is_read_only, aligned=is_aligned)
        case ["record", fields, is_aligned]:
            return from_dtype(np.dtype([(*field[:2], tuple(field[2])) for field in fields], align=is_aligned))
        case ["bundle", name, *members]:
            bundle = named(name)
            if len(members) != len(bundle._fields):
                raise ValueError(f"{name} has other fields")
            return types.BaseTuple.from_types([decoded(member) for member in members], bundle)
        case ["tuple", *members]:
            return types.BaseTuple.from_types([decoded(member) for member in members])
        case "bool":
            return types.boolean
    return getattr(types, value)


def named(name: str) -> Any:
    """What `MODULE:NAME` stands for."""
    module, _, path = name.partition(":")
    return functools.reduce(getattr, path.split("."), importlib.import_module(module))
