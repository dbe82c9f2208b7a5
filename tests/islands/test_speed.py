"""The measure of a machine's speed, and the plans that follow it."""

import pytest

from skerry.islands.support import speed


@pytest.fixture
def reference_speed():
    """Overrides the fixture that would replace the measure which is tested here."""


@pytest.mark.parametrize(("slowdown", "expected"), [(1, 1.0), (2, 0.5), (0.5, 2.0), (100, 0.25), (0.01, 4.0)])
def test_speed_is_relative_to_the_reference_and_never_absurd(monkeypatch, slowdown, expected):
    monkeypatch.setattr(speed, "_sorting_seconds", lambda: speed._REFERENCE_SECONDS * slowdown)
    assert speed.relative_speed() == pytest.approx(expected)


def test_the_quickest_trial_counts(monkeypatch):
    ticks = iter([0, 9, 10, 12, 20, 25, 30, 36, 40, 44, 50, 58, 60, 63])
    monkeypatch.setattr(speed.time, "perf_counter", lambda: next(ticks))
    assert speed._sorting_seconds.__wrapped__() == 2


def test_the_sustained_speed_counts_the_waits_of_a_shared_core(monkeypatch):
    ticks = iter([0, 0, 0.001, 0.002, 0.003, 0.2])
    monkeypatch.setattr(speed.time, "perf_counter", lambda: next(ticks))
    monkeypatch.setattr(speed, "_mean_sorting_seconds", speed._mean_sorting_seconds.__wrapped__)
    assert speed.sustained_speed() == pytest.approx(speed._REFERENCE_SECONDS / 0.05)
