"""How a divided run shares out its time."""

import pytest

from skerry.islands.contracts.plan import Request
from skerry.problems.tsp.search.divided.rounds import tiled_plan
from skerry.problems.tsp.search.methods import Focus

SEAMS = Focus.SEAMS
WINDOWS = Focus.WINDOWS


@pytest.mark.parametrize(("seconds", "kinds"), [(60, [SEAMS]), (140, [WINDOWS]), (200, [WINDOWS, WINDOWS])])
def test_more_time_gets_more_windows(seconds, kinds):
    plan = tiled_plan(Request("eax", seconds=seconds, cpus=2), 100_000, 8)
    assert [kind for kind, _ in plan.method.rounds] == kinds
