import getpass
import itertools
import os
import tempfile

import pytest

# Before Numba is imported. An index out of range is then an IndexError in every kernel, also on actors.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# The key that signs a run's code is made there, and not in the user's home.
os.environ["XDG_STATE_HOME"] = f"{tempfile.gettempdir()}/skerry-test-state-{getpass.getuser()}"

from tests.support import run_command


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that are marked as slow")
    parser.addoption("--jobs", help="for the property tests: a number of jobs, or a range such as 200:300")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_generate_tests(metafunc):
    """A test marked `jobs(N)` is run for each `job` from 0 to N - 1, which seeds what it draws."""
    if mark := metafunc.definition.get_closest_marker("jobs"):
        wanted = metafunc.config.getoption("--jobs") or str(mark.args[0])
        metafunc.parametrize("job", range(*map(int, wanted.split(":"))))


def pytest_make_parametrize_id(val, argname):
    """File contents may hold the time of their making, and all workers must collect the same ids."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def command(tmp_path):
    """`run_command`, with a new folder for each call."""
    numbers = itertools.count()
    return lambda *arguments, **options: run_command(tmp_path / f"run{next(numbers)}", *arguments, **options)


@pytest.fixture
def written(tmp_path):
    def write(text, name="order.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return write


@pytest.fixture(autouse=True)
def reference_speed(monkeypatch):
    """Timed plans in the tests' own process are those of the reference machine."""
    from skerry.islands.support import speed

    monkeypatch.setattr(speed, "_sorting_seconds", lambda: speed._REFERENCE_SECONDS)
    monkeypatch.setattr(speed, "_mean_sorting_seconds", lambda: speed._REFERENCE_SECONDS)
