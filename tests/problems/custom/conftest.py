import contextlib

import pytest

from skerry.orchestrator.cluster import thread_pools
from skerry.problems.custom.problem import CustomProblem


@pytest.fixture
def without_preliminaries(monkeypatch):
    """They would be most of a tiny run's cost."""
    monkeypatch.setattr(CustomProblem, "warm_up_problem", lambda self: None)
    monkeypatch.setattr(thread_pools, "limited", contextlib.nullcontext)
