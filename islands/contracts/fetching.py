"""The terms on which a problem may ask a server for its data, as `problem.roads` does."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from skerry.islands.support.errors import require

SERVER_KEY = "problem.roads"
SECRET_VARIABLE = "SKERRY_ROADS_SECRET"
FETCHED = "fetched-"
"""Begins the name of each file in a run's folder that holds what a server has answered."""


def _say_nothing(text: str) -> None:
    pass


@dataclass(frozen=True)
class Fetching:
    may_ask: bool = True
    """False where the address comes from a folder that the user may not have written."""
    stored: Mapping[str, Path] = field(default_factory=dict)
    """By name, the fetched files of the run that goes on. They come before the server's answers."""
    patience_seconds: float = 90.0
    """How long one request may take, with all its tries."""
    closing_seconds: float = 30.0
    """How long the outputs may wait for the server."""
    say: Callable[[str], None] = _say_nothing
    is_interrupted: Callable[[], bool] = bool


_current: ContextVar[Fetching] = ContextVar("fetching")


@contextlib.contextmanager
def fetching_on(terms: Fetching) -> Iterator[None]:
    """For the problems that are loaded inside."""
    token = _current.set(terms)
    try:
        yield
    finally:
        _current.reset(token)


def fetching_terms() -> Fetching:
    return _current.get(Fetching())


def require_no_secret(address: object) -> None:
    """Settings are stored and shown in many places, so the message does not repeat the address."""
    require(
        not (isinstance(address, str) and re.search(":.*[@?]", address, re.DOTALL)),
        f"{SERVER_KEY} holds a login or a query, which would be stored with the run: leave it out, and put "
        f"USER:PASSWORD or NAME=KEY in the environment variable {SECRET_VARIABLE}",
    )
