"""Shares a pass over millions of items among cores. The outcomes come in the order of the tasks.

Work that only moves memory stays on this process's threads, since sending it would cost more than doing it.
Work that computes goes to the actors that a run has lent, and without those to the threads too.
"""

import contextlib
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

Begun = TypeVar("Begun")
Outcome = TypeVar("Outcome")
Task = TypeVar("Task")
Spreader = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]
MOST_THREADS = 8


class Lent(Protocol):
    """Actors that do `on_actors` and `aside`."""

    def spread(self, work: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]: ...

    def begin(self, errand: Callable[[], Any]) -> Callable[[], Any]: ...


_lent: ContextVar[Lent | None] = ContextVar("lent", default=None)


@contextlib.contextmanager
def lending(actors: Lent) -> Iterator[None]:
    """Within this, and on this thread, `on_actors` and `aside` use them."""
    token = _lent.set(actors)
    try:
        yield
    finally:
        _lent.reset(token)


def on_actors(work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
    """`work` only returns a value: it may be pickled, get read-only arrays, and do a task twice."""
    lent = _lent.get()
    return _spread(lent.spread if lent else _with_threads, work, tasks)


def aside(errand: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """An actor begins it now, on the terms of `on_actors`. Without one, it is done when it is asked for."""
    lent = _lent.get()
    return lent.begin(errand) if lent else errand


def on_threads(work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
    return _spread(_with_threads, work, tasks)


def side_by_side(work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
    return list(on_threads(work, tasks))


def _spread(spreader: Spreader, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
    """A lone task is done on the spot, so a small instance pays nothing."""
    rest = iter(tasks)
    first = list(itertools.islice(rest, 2))
    if len(first) < 2:
        return map(work, first)
    return spreader(work, itertools.chain(first, rest))


def _with_threads(work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
    with ThreadPoolExecutor(MOST_THREADS) as threads:
        for future in ahead((threads.submit(work, task) for task in tasks), 2 * MOST_THREADS):
            yield future.result()


def ahead(begun: Iterable[Begun], count: int) -> Iterator[Begun]:
    """Keeps `count` items of a lazy series under way beyond the one that it gives. More would fill memory."""
    rest = iter(begun)
    waiting = deque(itertools.islice(rest, count))
    while waiting:
        waiting.extend(itertools.islice(rest, 1))
        yield waiting.popleft()
