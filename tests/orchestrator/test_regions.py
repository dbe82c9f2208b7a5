"""Regions as stored data: any island serves one, a checkpoint holds it, and nothing cuts it again."""

import shutil
import signal
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import skerry
from skerry.islands.support.errors import RunError
from skerry.islands.support.storing import Named
from skerry.orchestrator.actors.merge import MergeActor
from skerry.orchestrator.checkpoints import files
from skerry.orchestrator.phases import regions
from skerry.orchestrator.phases.epochs import Evolution
from tests.orchestrator import slices
from tests.orchestrator.support import before_each_epoch, outcome_of
from tests.support import call_main, solve

QUIET = {"output.report": False, "checkpoint.seconds": 0}
SMALL = {"divide.regions": 3, "islands.population": 4, "migration.interval": 8}
DIVIDED = {
    "tours": ("tsp", "uniform:300", SMALL),
    "open tours": ("tsp", "uniform:300", SMALL | {"problem.closed": False, "islands.count": 2}),
    "paper": ("tsp", "uniform:60", SMALL | {"algorithm": "genitor", "stop.epochs": 8}),
    "fleets": ("vrp", "windows:60", {"divide.regions": 3, "migration.interval": 1, "stop.epochs": 6}),
}


def sliced(options=None, **settings):
    return solve("slices", problem={"package": "tests.orchestrator.slices", **(options or {})}, **settings)


def interrupted(folder, epoch, problem, instance, settings):
    with pytest.MonkeyPatch.context() as patch:
        before_each_epoch(patch, lambda run, count: count == epoch and signal.raise_signal(signal.SIGINT))
        assert solve(problem, instance, folder=folder, **settings, **QUIET).stop_reason == "interrupted"


def resumed(folder):
    status, output = call_main([f"resume={folder}", "cluster=inprocess", "output.report=false"])
    assert status == 0, output
    return skerry.load(folder), output


def test_ordinary_islands_serve_regions_and_their_costs_are_those_of_the_whole():
    result = sliced(islands={"count": 2})
    assert result.objective == result.solution["bits"].count(0) < 0.3 * slices.BITS
    assert {row["region"] for row in result.history} == {0, 1, 2}
    firsts = [row["best"] for row in result.history if row["epoch"] == 0]
    assert min(firsts) > slices.BITS / 3, "no single slice can cost that much"
    assert all(row["best"] >= result.objective for row in result.history)


@pytest.mark.parametrize("round", [1, slices.ROUNDS - 1])
def test_a_discarded_merge_is_counted_from_the_last_epoch_of_its_round(monkeypatch, round):
    rounds = []
    before_each_epoch(monkeypatch, lambda run, count: rounds.append(run.position.round))
    history = sliced({"discarded_round": round}).history
    last = len(rounds) - 1 - rounds[::-1].index(round)
    assert all(row["discarded_merges"] == (row["epoch"] >= last) for row in history)


@pytest.mark.parametrize("name", ["tours", "fleets"])
def test_a_cost_means_the_same_in_every_phase(name):
    problem, instance, settings = DIVIDED[name]
    result = solve(problem, instance, **settings)
    assert {row["phase"] for row in result.history} == {"regions", "global"}
    costs = [row["best"] for row in result.history] + [row["objective"] for row in result.migrations]
    assert costs == pytest.approx([result.objective] * len(costs), rel=0.2)


@pytest.mark.parametrize("name", DIVIDED)
def test_a_resumed_round_takes_its_regions_from_the_checkpoint(tmp_path, monkeypatch, name):
    problem, instance, settings = DIVIDED[name]
    unbroken = solve(problem, instance, **settings)
    interrupted(tmp_path, 0, *DIVIDED[name])
    next_round, asked = regions._next_round, []
    monkeypatch.setattr(
        regions, "_next_round", lambda run: asked.append(run.position.round) or next_round(run)
    )
    assert outcome_of(resumed(tmp_path)[0]) == outcome_of(unbroken)
    assert 0 not in asked


def test_regions_are_written_once_and_leave_with_their_checkpoints(tmp_path, monkeypatch):
    seen = {}

    def note(run, count):
        for file in (tmp_path / "checkpoint" / "regions").glob("*.arrow"):
            assert seen.setdefault(file.name, file.stat().st_ino) == file.stat().st_ino

    before_each_epoch(monkeypatch, note)
    result = sliced(folder=tmp_path, **QUIET)
    assert len(seen) == 3 * slices.ROUNDS < 3 * result.history[-1]["epoch"]
    assert len(list((tmp_path / "checkpoint" / "regions").iterdir())) <= 3


@pytest.mark.parametrize("harm", ["damaged", "missing"])
def test_the_loss_of_a_regions_file_costs_only_its_round(tmp_path, harm):
    problem, instance, settings = DIVIDED["tours"]
    settings = settings | {"migration.interval": 2, "tuning.tour_rounds.sliced_rounds": 1}
    unbroken = solve(problem, instance, **settings)
    first_global = min(row["epoch"] for row in unbroken.history if row["phase"] == "global")
    interrupted(tmp_path, first_global, problem, instance, settings)
    file = max((tmp_path / "checkpoint" / "regions").iterdir())
    if harm == "missing":
        file.unlink()
    else:
        data = file.read_bytes()
        file.write_bytes(data[:2000] + bytes(200) + data[2200:])
    result, output = resumed(tmp_path)
    assert "damaged" in output and "no checkpoint" not in output
    assert outcome_of(result) == outcome_of(unbroken)


def test_a_region_of_an_unknown_class_is_refused_and_not_taken_for_damage(tmp_path, monkeypatch):
    interrupted(tmp_path, 1, *DIVIDED["tours"])
    before = sorted(tmp_path.glob("checkpoint/**/*.arrow"))
    monkeypatch.setattr(Named, "_classes", {})
    status, output = call_main([f"resume={tmp_path}", "cluster=inprocess"])
    assert status == 2 and "does not know" in output
    assert sorted(tmp_path.glob("checkpoint/**/*.arrow")) == before


def test_a_failure_to_read_costs_a_new_checkpoint_no_region(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(files, "read_manifest", Mock(side_effect=OSError("too many open files")))
        interrupted(tmp_path, 0, *DIVIDED["tours"])
    assert "damaged" not in resumed(tmp_path)[1]


def test_the_merge_actor_is_given_only_the_regions_class_and_their_seams(monkeypatch):
    merge, sizes = MergeActor.merge, []

    def measured(actor, kind, seams):
        assert isinstance(kind, type)
        sizes.append(sum(array.nbytes for seam in seams for array in actor._store.get(seam).values()))
        return merge(actor, kind, seams)

    monkeypatch.setattr(MergeActor, "merge", measured)
    solve("vrp", "uniform:3000", **{"divide.regions": 2, "migration.interval": 1, "stop.epochs": 1})
    # The whole model has ten numbers for each stop.
    assert 0 < max(sizes) < 3000 * 80 / 4


@pytest.mark.parametrize(
    "name",
    [
        *(f"format1/tsp-{name}" for name in ("regions", "regions-global", "paper-regions")),
        *(f"format2/tsp-{name}" for name in ("regions", "open-regions", "paper-regions", "windows", "uncut")),
        *(f"format2/vrp-{name}" for name in ("first-regions", "global")),
    ],
)
def test_an_earlier_releases_islands_get_the_very_regions_that_they_had(tmp_path, monkeypatch, name):
    """Formats 1 and 2 did not store them. In any other region, a restored solution would cost otherwise."""
    folder = shutil.copytree(Path(__file__).parent / "stored" / name, tmp_path / "run")
    history = skerry.load(folder).history
    last = [row for row in history if row["epoch"] == history[-1]["epoch"]]
    costs = []

    def restore_and_end(run, stage, time_share):
        for number, state in run.actors.saved():
            region = number // stage.region_size
            island = (stage.cut.regions[region] if stage.cut else stage.source).island(number)
            island.restore(state)
            is_whole = stage.cut and last[0]["phase"] == "global"
            costs.append(island.status().best.cost + (run.position.rests[region].cost if is_whole else 0))
        raise RunError("seen enough")

    monkeypatch.setattr(Evolution, "evolve", restore_and_end)
    call_main([f"resume={folder}", "cluster=inprocess", "output.report=false"])
    np.testing.assert_allclose(costs, [row["best"] for row in last], rtol=1e-12)
