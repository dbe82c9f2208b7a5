import itertools
import threading
from types import SimpleNamespace

import pytest

from skerry.islands.support.spreading import MOST_THREADS, ahead, lending, on_actors, on_threads


@pytest.mark.parametrize("spread", [on_actors, on_threads])
def test_outcomes_come_in_order_and_few_tasks_are_taken_ahead(spread):
    tasks = itertools.count()
    assert list(itertools.islice(spread(lambda task: task**2, tasks), 50)) == [n**2 for n in range(50)]
    assert next(tasks) <= 50 + 2 * MOST_THREADS


def test_lent_actors_get_a_pass_of_several_tasks_but_not_a_lone_one():
    with lending(SimpleNamespace(spread=lambda work, tasks: (f"lent {work(task)}" for task in tasks))):
        assert list(on_actors(str, [1, 2])) == ["lent 1", "lent 2"]
        assert list(on_threads(str, [1, 2])) == ["1", "2"]
        assert list(on_actors(lambda _: threading.current_thread(), [1])) == [threading.current_thread()]
    assert list(on_actors(str, [1, 2])) == ["1", "2"]


@pytest.mark.parametrize("size", [0, 2, 3, 9])
def test_looking_ahead_loses_nothing(size):
    assert list(ahead(range(size), 3)) == list(range(size))
