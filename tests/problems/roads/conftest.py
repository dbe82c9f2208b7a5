import pytest

from skerry.problems.roads import cache, client
from tests.problems.roads.town import Server


@pytest.fixture(autouse=True)
def cache_home(tmp_path, monkeypatch):
    """The kernels keep their own cache, and retries do not wait."""
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(client, "_PAUSES", (0.0,) * 3)
    monkeypatch.delenv("SKERRY_ROADS_SECRET", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def server():
    started = Server()
    yield started
    started.stop()


@pytest.fixture
def bystander():
    """A second server, which nobody names."""
    started = Server()
    yield started
    started.stop()
    assert not started.requests
