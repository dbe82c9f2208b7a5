"""A large argument on its way to actors. The driver copies its arrays only once, into the object store."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import cloudpickle
import numpy as np

from skerry.orchestrator.cluster.backend import ObjectStore, Reference

# Ray sends smaller arguments within the call, which costs far less than its store.
_LARGEST_INLINE_BYTES = 50_000
# Pickles are copies, and each region of a user's problem may hold all of its data in one.
_MOST_WAITING_BYTES = 200_000_000


@dataclass(frozen=True)
class Shipment:
    pickled: bytes
    arrays: list[np.ndarray | Reference]
    """The bytes of the large arrays, which the pickle lacks: views of the originals, or stored apart."""

    @classmethod
    def of(cls, value: object) -> "Shipment":
        arrays = []

        def stays_inside(buffer: pickle.PickleBuffer) -> bool:
            is_small = buffer.raw().nbytes <= _LARGEST_INLINE_BYTES
            if not is_small:
                arrays.append(np.frombuffer(buffer.raw(), np.uint8))
            return is_small

        return cls(cloudpickle.dumps(value, protocol=5, buffer_callback=stays_inside), arrays)

    @property
    def size(self) -> int:
        return len(self.pickled) + sum(len(each) for each in self.arrays if isinstance(each, np.ndarray))

    @property
    def is_small(self) -> bool:
        return self.size <= _LARGEST_INLINE_BYTES

    def opened(self, store: ObjectStore) -> Any:
        """With arrays of its own, since those in the store are read-only."""
        arrays = (each if isinstance(each, np.ndarray) else store.get(each) for each in self.arrays)
        return pickle.loads(self.pickled, buffers=[array.copy() for array in arrays])


def shipments_of(values: Iterable[object], put: Callable[[np.ndarray], Reference]) -> Iterator[Shipment]:
    """An array that several of them hold is `put` into the store once, and so goes to each node once."""
    waiting: list[Shipment] = []
    pickled_bytes = 0
    for shipment in map(Shipment.of, values):
        waiting.append(shipment)
        pickled_bytes += len(shipment.pickled)
        if pickled_bytes > _MOST_WAITING_BYTES:
            yield from _with_common_arrays_apart(waiting, put)
            waiting = []
            pickled_bytes = 0
    yield from _with_common_arrays_apart(waiting, put)


def _with_common_arrays_apart(
    shipments: list[Shipment], put: Callable[[np.ndarray], Reference]
) -> Iterator[Shipment]:
    holders = Counter(_place(array) for shipment in shipments for array in shipment.arrays)
    stored: dict[tuple[int, int], Reference] = {}

    def shipped(array: np.ndarray) -> np.ndarray | Reference:
        place = _place(array)
        if holders[place] > 1 and place not in stored:
            stored[place] = put(array)
        return stored.get(place, array)

    for shipment in shipments:
        yield replace(shipment, arrays=[shipped(array) for array in shipment.arrays])


def _place(array: np.ndarray) -> tuple[int, int]:
    """In memory."""
    return array.ctypes.data, len(array)
