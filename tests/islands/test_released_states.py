"""The files in released/ hold what the releases' own islands saved, and are never rewritten."""

from pathlib import Path

import numpy as np
import pytest

from skerry.islands.contracts.island import Epoch
from skerry.islands.ga.genome import Bits
from skerry.islands.ga.schemes import genome_island
from skerry.islands.ga.settings import GaSettings
from skerry.islands.migrations.prefixes import part
from skerry.islands.migrations.states import upgraded_state
from skerry.islands.support.rng import new_rng
from tests.islands.engines import AS_RELEASED, ENGINES, engine, ones, run_until


def released(name, format_version):
    with np.load(Path(__file__).parent / "released" / f"format{format_version}.npz") as arrays:
        return part(name, dict(arrays))


@pytest.mark.parametrize("name", ENGINES)
def test_a_state_of_format_2_becomes_what_the_same_search_saves_today(name):
    evaluations = {"descent": 333, "axes": 21}.get(name, 131)
    today = run_until(engine(name, tuning=AS_RELEASED), evaluations).save()
    upgraded = upgraded_state(released(name, 2), 2)
    assert upgraded.keys() == today.keys()
    for key, array in today.items():
        assert upgraded[key].shape == array.shape, key
        # Finite differences magnify the last digit of a cosine, which depends on the machine.
        if name != "descent" or array.dtype != float:
            np.testing.assert_allclose(upgraded[key], array, rtol=1e-6, atol=1e-9, err_msg=key)
    resumed = engine(name, seed=1)
    resumed.restore(upgraded)
    assert resumed.status().evaluations == evaluations
    assert run_until(resumed, 400).status().evaluations == 400


@pytest.mark.parametrize(
    ("name", "generation", "waiting_children", "evaluations", "cost"),
    [
        ("generational", 4, 7, 30, 10),
        ("steady", 4, 0, 33, 7),
        ("memetic", 5, 0, 40, 7),
        ("memetic-young", 1, 0, 1, 12),
    ],
)
def test_each_scheme_goes_on_from_format_1(name, generation, waiting_children, evaluations, cost):
    old = released(name, 1)
    state = upgraded_state(old, 1)
    assert state["progress.step"] == generation
    assert len(state["offspring.cost"]) == waiting_children
    island = genome_island(Bits(30), ones, GaSettings(scheme=name.removesuffix("-young")), 8, new_rng(1))
    island.restore(state)
    assert island.status().evaluations == evaluations
    assert island.status().best.cost == cost
    assert set(map(bytes, island.members.genes["genes"])) == set(map(bytes, old["population.member.genes"]))
    island.evolve(Epoch(0, 30))
    assert island.status().best.cost < cost
    assert (island.members.costs == ones(island.members.genes["genes"])).all()


@pytest.mark.parametrize("name", ENGINES)
def test_a_state_of_today_is_left_alone(name):
    state = run_until(engine(name), 30).save()
    assert upgraded_state(state, 2) is state


def test_another_islands_state_is_left_alone_though_it_shares_some_names():
    state = dict.fromkeys(["rng", "counts", "order", "distances", "levels"], np.zeros(2))
    assert upgraded_state(state, 2) is state
