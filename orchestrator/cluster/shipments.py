"""A large argument on its way to actors. The driver copies its arrays only once, into the object store."""

import pickle
from dataclasses import dataclass
from typing import Any

import cloudpickle
import numpy as np

# Ray sends smaller arguments within the call, which costs far less than its store.
_LARGEST_INLINE_BYTES = 50_000


@dataclass(frozen=True)
class Shipment:
    pickled: bytes
    arrays: list[np.ndarray]
    """The bytes of the large arrays, which the pickle lacks. They are views of the originals."""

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
        return len(self.pickled) + sum(map(len, self.arrays))

    @property
    def is_small(self) -> bool:
        return self.size <= _LARGEST_INLINE_BYTES

    def opened(self) -> Any:
        """With arrays of its own, since those in the store are read-only."""
        return pickle.loads(self.pickled, buffers=[array.copy() for array in self.arrays])
