from contextlib import closing

import pytest

from skerry.orchestrator.cluster.embedded import Embedded
from skerry.orchestrator.cluster.ray_backend import RayBackend


@pytest.fixture(scope="package")
def backend():
    with closing(RayBackend(Embedded(2), 2, print)) as started:
        started.await_start()
        yield started
