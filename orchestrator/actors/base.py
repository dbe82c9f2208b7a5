"""What all actors share. Ray actors and threads run the same objects."""

from collections.abc import Callable
from typing import Any

from skerry.islands.contracts.island import Arrays
from skerry.orchestrator.cluster.backend import ObjectStore
from skerry.orchestrator.cluster.shipments import Shipment


class Actor:
    def __init__(self, store: ObjectStore) -> None:
        self._store = store
        self.clear()

    def run(self, task: Callable[[], Any] | Shipment) -> Any:
        """Do something for this process as a whole, such as a warm-up."""
        return self._received(task)()

    def work(self, errand: Callable[[], Any]) -> Any:
        """Do one task of a pass that the driver shares out."""
        return errand()

    def clear(self) -> None:
        """Forget a run, so as to serve the next."""

    def _received(self, shared: Any) -> Any:
        """The object that was given to `Backend.share`."""
        return shared.opened(self._store) if isinstance(shared, Shipment) else shared


def writable(arrays: Arrays) -> Arrays:
    """Arrays from the object store are read-only, and Numba would compile every kernel again for them."""
    return {name: array if array.flags.writeable else array.copy() for name, array in arrays.items()}
