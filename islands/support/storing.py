"""The one way to store plans, regions and the states of islands: as arrays, by their fields' names.

A stored class is a dataclass or a named tuple. Its fields hold arrays, numbers, text, None, other such
classes, or lists, tuples and dicts of those. The annotations say how to read them back, and a field that is
not there takes its default. So a field can be added, but to rename one takes a migration.
"""

import dataclasses
import functools
import json
import types
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

Stored = TypeVar("Stored")
_Arrays = dict[str, np.ndarray]
_NUMBERS = (bool, int, float)
_CLASS = "#class"
_LENGTH = "#length"
NOT_STORED = {"is_stored": False}
"""The metadata of a dataclass's field that is left out, and so is read back as its default."""


class Named:
    """A base for classes that a field may hold without saying which. Each is stored with its `name`."""

    _classes: ClassVar[dict[str, type]] = {}
    stored_as: ClassVar[str]

    def __init_subclass__(cls, name: str | None = None) -> None:
        """The name lasts when the class moves or is renamed. An abstract class needs none."""
        super().__init_subclass__()
        if name:
            cls.stored_as = name
            Named._classes[name] = cls


def packed(value: object, kind: Any = None) -> _Arrays:
    """A copy, which `unpacked` reads. `kind` is needed only where it is not the value's own class."""
    return {name: np.array(array) for name, array in viewed(value, kind).items()}


def viewed(value: object, kind: Any = None) -> _Arrays:
    """As `packed`, but it shares the value's arrays."""
    return dict(_leaves(value, kind or type(value), ""))


def unpacked(kind: type[Stored], arrays: Mapping[str, np.ndarray]) -> Stored:
    """The value takes over the arrays."""
    return _read(kind, dict(arrays))


def _leaves(value: Any, kind: Any, path: str) -> Iterator[tuple[str, np.ndarray]]:
    if kind is Any:
        yield path, _bytes(json.dumps(value, default=lambda number: number.tolist()))
        return
    if value is None:
        return
    kind = _without_none(kind)
    if kind is np.ndarray:
        yield path, np.asarray(value)
    elif kind in _NUMBERS:
        # A user may write a count that no integer type holds, and means no limit by it.
        if isinstance(value, int) and abs(value) >= 2**64:
            value = float(value)
        yield path, np.asarray(value)
    elif isinstance(value, str):
        yield path, _bytes(value)
    elif _has_fields(own_kind := cast(Any, type(value))):
        if isinstance(value, Named):
            yield _joined(path, _CLASS), _bytes(value.stored_as)
        for name, field_kind in _fields(own_kind).items():
            yield from _leaves(getattr(value, name), field_kind, _joined(path, name))
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            yield from _leaves(entry, get_args(kind)[1], _joined(path, str(key)))
    else:
        yield _joined(path, _LENGTH), np.array(len(value))
        for place, entry in enumerate(value):
            yield from _leaves(entry, _entry_kind(kind, place), _joined(path, str(place)))


def _read(kind: Any, arrays: _Arrays) -> Any:
    """`arrays` is named from this value on, so a leaf is the one with an empty name."""
    if kind is np.ndarray:  # The commonest, and migrants are read in every epoch.
        return arrays[""]
    if kind is Any:
        return json.loads(arrays[""].tobytes())
    if kind != (present_kind := _without_none(kind)):
        return _read(present_kind, arrays) if arrays else None
    origin = get_origin(kind) or kind
    if kind in _NUMBERS:
        return kind(arrays[""].item())
    if issubclass(origin, str):
        return kind(arrays[""].tobytes().decode())
    if issubclass(origin, Mapping):
        return _read_mapping(kind, arrays)
    if _CLASS in arrays:
        return _read_fields(Named._classes[_read(str, {"": arrays.pop(_CLASS)})], arrays)
    if _has_fields(origin):
        return _read_fields(origin, arrays)
    return _read_sequence(kind, arrays)


def _read_fields(kind: type, arrays: _Arrays) -> Any:
    parts = _parts(arrays)
    if unknown := parts.keys() - _fields(kind).keys():
        raise ValueError(f"{kind.__name__} has no field {min(unknown)}")
    values = {}
    for name, field_kind in _fields(kind).items():
        if name in parts or _may_leave_nothing(field_kind):
            values[name] = _read(field_kind, parts.get(name, {}))
    return kind(**values)


def _read_mapping(kind: Any, arrays: _Arrays) -> dict[Any, Any]:
    key_kind, entry_kind = get_args(kind)
    if entry_kind is np.ndarray or entry_kind is Any:
        # The keys of these may have dots of their own.
        return {key_kind(name): _read(entry_kind, {"": array}) for name, array in arrays.items()}
    return {key_kind(name): _read(entry_kind, part) for name, part in _parts(arrays).items()}


def _read_sequence(kind: Any, arrays: _Arrays) -> Sequence[Any]:
    parts = _parts(arrays)
    places = range(arrays[_LENGTH].item())
    entries = [_read(_entry_kind(kind, place), parts.get(str(place), {})) for place in places]
    return tuple(entries) if get_origin(kind) is tuple else entries


def _parts(arrays: _Arrays) -> dict[str, _Arrays]:
    parts: dict[str, _Arrays] = {}
    for name, array in arrays.items():
        first, _, rest = name.partition(".")
        parts.setdefault(first, {})[rest] = array
    return parts


@functools.cache
def _may_leave_nothing(kind: Any) -> bool:
    """None and an empty dict are stored as no array at all."""
    return kind != _without_none(kind) or get_origin(kind) in (dict, Mapping)


@functools.cache
def _without_none(kind: Any) -> Any:
    if get_origin(kind) not in (Union, types.UnionType):
        return kind
    others = [each for each in get_args(kind) if each is not type(None)]
    if len(others) > 1:
        return Named
    return others[0]


def _entry_kind(kind: Any, place: int) -> Any:
    entries = get_args(kind)
    is_fixed = get_origin(kind) is tuple and Ellipsis not in entries
    if is_fixed:
        return entries[place]
    return entries[0]


@functools.cache
def _has_fields(kind: type) -> bool:
    return dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")


@functools.cache
def _fields(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    if dataclasses.is_dataclass(kind):
        stored = [field for field in dataclasses.fields(kind) if field.metadata != NOT_STORED]
        return {field.name: hints[field.name] for field in stored}
    return {name: hints[name] for name in kind._fields}


def _joined(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _bytes(text: str) -> np.ndarray:
    return np.frombuffer(text.encode(), np.uint8)
