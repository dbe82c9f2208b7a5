import itertools

import pytest

from tests.support import run_command


@pytest.fixture
def command(tmp_path):
    """`run_command`, with a new folder for each call."""
    numbers = itertools.count()
    return lambda *arguments, **options: run_command(tmp_path / f"run{next(numbers)}", *arguments, **options)
