import itertools

import pytest

from tests.support import run_command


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
