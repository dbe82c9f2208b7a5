"""What holds for all the files of one instance: the user's encoding, and the doubts that reading raises."""

import contextlib
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

from skerry.islands.support.errors import InputError


@dataclass
class _Scope:
    encoding: str | None
    warnings: list[str] = field(default_factory=list)
    said: set[str] = field(default_factory=set)
    tables: list[str] = field(default_factory=list)
    ignored: dict[str, bool] = field(default_factory=dict)
    """For each column that the user ignores, whether any table has it."""

    def add(self, message: str) -> None:
        """All doubts about one table make one warning."""
        for table in self.tables:
            starts = (f"{table}: ", f"{table}, ")
            for place, earlier in enumerate(self.warnings if message.startswith(starts) else ()):
                if earlier.startswith(starts):
                    self.warnings[place] = f"{earlier.removesuffix('.')}. Also, {message[len(table) + 2 :]}"
                    return
        self.warnings.append(message)


_CURRENT: ContextVar[_Scope | None] = ContextVar("reading_scope", default=None)


@contextlib.contextmanager
def reading_scope(encoding: str | None = None) -> Iterator[list[str]]:
    """Text read inside is decoded by `problem.encoding`. Yields the list that gathers the warnings."""
    if encoding is not None:
        try:
            "a".encode(encoding)
        except (LookupError, ValueError):
            raise InputError(
                f"problem.encoding={encoding} is not known: name one such as cp1250, cp1251, gbk or cp949"
            ) from None
    scope = _Scope(encoding)
    token = _CURRENT.set(scope)
    try:
        yield scope.warnings
        for column, is_found in scope.ignored.items():
            if not is_found:
                warn(f"{column}, but no table has that column: check its spelling")
    finally:
        _CURRENT.reset(token)


def chosen_encoding() -> str | None:
    scope = _CURRENT.get()
    return scope.encoding if scope else None


def warn(message: str, topic: str | None = None) -> None:
    """A doubt that could change the answer, once per `topic`. The message names the file and the remedy."""
    topic = topic or message
    scope = _CURRENT.get()
    if scope is None:
        warnings.warn(message, stacklevel=2)
    elif topic not in scope.said:
        scope.said.add(topic)
        scope.add(message)


def gather_warnings_of(table: str) -> None:
    scope = _CURRENT.get()
    if scope and table not in scope.tables:
        scope.tables.append(table)
        earlier = scope.warnings.copy()
        scope.warnings.clear()
        for message in earlier:
            scope.add(message)


def note_ignored(key: str, column: object, is_found: bool) -> None:
    """One setting may serve several tables, so a column is missed only when all have been read."""
    if scope := _CURRENT.get():
        entry = f"{key}.ignore names {column!r}"
        scope.ignored[entry] = is_found or scope.ignored.get(entry, False)
