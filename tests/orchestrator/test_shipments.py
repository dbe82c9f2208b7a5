"""Large arguments on their way to actors."""

from types import SimpleNamespace

import numpy as np

from skerry.orchestrator.cluster import shipments


def test_views_of_one_buffer_arrive_as_they_were():
    table = np.arange(30_000.0).reshape(3, -1)
    views = [table, table.T, table.view(np.int64), table[0], table[1], table[:, ::2]]
    stored = {}

    def put(array):
        stored[len(stored)] = array
        return len(stored) - 1

    for view, shipment in zip(views, shipments.shipments_of(views, put), strict=True):
        arrived = shipment.opened(SimpleNamespace(get=stored.get))
        assert arrived.dtype == view.dtype and np.array_equal(arrived, view)
        assert not np.shares_memory(arrived, table)
    assert len(stored) == 1


def test_the_driver_does_not_hold_the_large_pickles_of_all_regions_at_once(monkeypatch):
    monkeypatch.setattr(shipments, "_MOST_WAITING_BYTES", 25_000)
    pickled = []
    regions = (pickled.append(number) or bytes([number]) * 10_000 for number in range(7))
    seen = [(each.opened(None)[0], len(pickled)) for each in shipments.shipments_of(regions, None)]
    assert seen == list(enumerate([3, 3, 3, 6, 6, 6, 7]))
