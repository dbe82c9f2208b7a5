"""A user's own problem that is divided into regions."""

import importlib
import pickle
import shutil
import sys
import threading
from dataclasses import dataclass

import numpy as np
import pytest

import skerry
from skerry.islands.contracts.plan import Request
from skerry.islands.contracts.regions import Round, pieces_of
from skerry.islands.support.errors import RunError
from skerry.islands.support.storing import viewed
from skerry.problems.custom import load_plugin
from tests.manual.support import DOCS
from tests.orchestrator.support import outcome_of
from tests.support import assert_repeats, assert_restores, solve

MASTS = "docs.samples.radio:Masts"
QUICK = {"migration.interval": 5, "stop.epochs": 8, "output.report": False}


@dataclass
class Stretch(skerry.Region):
    overlap: np.ndarray
    rows: np.ndarray

    def cost(self, own, others):
        line = np.append(own, others)[np.argsort(np.append(self.rows, self.overlap))]
        are_neighbours = np.diff(np.sort(np.append(self.rows, self.overlap))) == 1
        return np.count_nonzero(np.diff(line)[are_neighbours])

    def violation(self, own, others):
        return np.count_nonzero(own[self.rows == 0] != 1)

    def mutate(self, own, others, rng):
        own[rng.integers(len(own)) :] ^= 1
        return own


class Stripes(skerry.Divisible):
    """As many changes as possible along a line of bits that starts with 1."""

    maximise = True
    size = 12

    def create(self, rng):
        return np.zeros(self.size, np.uint8)

    def cut(self, solution, count, rng):
        return np.searchsorted(np.sort(rng.integers(self.size, size=count - 1)), np.arange(self.size))

    def region(self, rows):
        near = np.clip(np.append(rows - 1, rows + 1), 0, self.size - 1)
        return Stretch(np.setdiff1d(near, rows)[::-1], rows)


@pytest.fixture
def stripes(monkeypatch):
    monkeypatch.setitem(sys.modules, "stripes", sys.modules[__name__])
    return "stripes:Stripes"


@pytest.mark.parametrize("regions", [1, 2, 3])
def test_it_maximises_within_its_rules_until_it_converges(stripes, regions, monkeypatch):
    # A longer line needs luck, since its last gain lies beyond a plateau.
    monkeypatch.setattr(Stripes, "size", 8)
    result = solve(stripes, **{"divide.regions": regions, "migration.interval": 8, "islands.count": 2})
    assert (result.objective, result.feasible, result.stop_reason) == (7, True, "converged")
    assert result.solution == {"values": [1, 0] * 4}


def test_the_sample_is_solved_by_the_command_with_its_keys_table_and_picture(command):
    run = command(
        f"problem={MASTS}", "instance=300", "problem.channels=5", "stop.epochs=4", "migration.interval=5"
    )
    assert run.status == 0 and "4 regions" in run.output, run.output
    masts = importlib.import_module("docs.samples.radio").Masts(300)
    channels = np.array(run.result["solution"]["values"])
    first, second = channels[masts.pairs.T]
    assert run.result["objective"] == np.count_nonzero(first == second) < len(first) / 15
    assert channels.max() == 4
    assert (run.folder / "solution.csv").read_text().split()[:2] == ["row,value", f"0,{channels[0]}"]
    assert (run.folder / "solution.png").exists() and "warnings" not in run.result


def test_a_run_repeats_and_elites_cross_its_borders():
    result = assert_repeats(MASTS, 300, **QUICK)
    assert any(migrant["accepted"] for migrant in result.migrations)
    assert_restores(load_plugin(Stripes, None, {}), regions=2, interval=3)


def test_the_merge_mends_a_clash_on_the_border(monkeypatch):
    monkeypatch.setattr(Stripes, "cut", lambda self, solution, count, rng: np.arange(12) // 6)
    monkeypatch.setattr(Stretch, "mutate", lambda self, own, others, rng: own ^ (rng.random(len(own)) < 0.3))
    clashing = np.array([1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 1, 0], np.uint8)
    monkeypatch.setattr(Stripes, "create", lambda self, rng: clashing)
    problem = load_plugin(Stripes, None, {})
    search = problem.search(problem.plan(Request("climbing", regions=2)))
    cut = search.cut({}, Round(0))
    islands = [region.island(number) for number, region in enumerate(cut.regions)]
    for island in islands:
        island.state.evaluations = 500  # The merge's effort follows theirs.
    assert search.join({}, pieces_of(cut, islands)).best.solution["values"].tolist() == [1, 0] * 6


def allow_one_bit(monkeypatch):
    """Only one bit may be set. Two regions both set one, and then both clear it, in step."""

    def set_one_if_free(self, own, others, rng):
        return (np.arange(len(own)) == 0) & (not others.any())

    monkeypatch.setattr(Stripes, "cut", lambda self, solution, count, rng: np.arange(12) // 6)
    monkeypatch.setattr(Stripes, "region", lambda self, rows: Stretch(np.setdiff1d(range(12), rows), rows))
    monkeypatch.setattr(Stretch, "cost", lambda self, own, others: own.sum())
    monkeypatch.setattr(Stretch, "violation", lambda self, own, others: int(own.sum() + others.sum()) - 1)
    monkeypatch.setattr(Stretch, "mutate", set_one_if_free)
    monkeypatch.setattr("skerry.problems.custom.divided.region._MERGE_SHARE", 0)


@pytest.mark.parametrize("stopped_at", [None, 5])
def test_regions_that_always_clash_are_kept_apart(stripes, monkeypatch, tmp_path, stopped_at):
    allow_one_bit(monkeypatch)
    # Otherwise the first round would find the answer.
    monkeypatch.setattr("skerry.problems.custom.divided.search.salvaged", lambda _, before, pieces: before)
    result = solve(stripes, folder=tmp_path, callback=lambda update: update.epoch == stopped_at, **QUICK)
    if stopped_at:
        result = solve(stripes, resume=tmp_path)
    assert (result.objective, result.feasible) == (1, True)


@pytest.mark.parametrize("epochs", [1, 2, 3])
def test_a_single_round_that_clashes_keeps_one_regions_gain(stripes, monkeypatch, epochs):
    """After two epochs, each region has given up its bit for the other's."""
    allow_one_bit(monkeypatch)
    result = solve(stripes, **{**QUICK, "stop.epochs": epochs, "divide.regions": 2})
    assert (result.objective, result.feasible) == (1, True)


def test_a_clash_on_the_border_costs_only_the_changes_there(monkeypatch):
    """Both regions set all their bits, but the two that meet must not both be set."""

    def both_are_set(self, own, others):
        line = np.zeros(12)
        line[np.append(self.rows, self.overlap)] = np.append(own, others)
        return line[5] * line[6]

    monkeypatch.setattr(Stretch, "cost", lambda self, own, others: own.sum())
    monkeypatch.setattr(Stretch, "violation", both_are_set)
    problem = load_plugin(Stripes, None, {})
    search = problem.search(problem.plan(Request("climbing", regions=2)))
    ones = np.ones(6, np.uint8)
    pieces = [{"rows": rows, "values": ones, "fallback": ones} for rows in np.arange(12).reshape(2, 6)]
    assert search.join({}, pieces).best.solution["values"].tolist() == [1] * 6 + [0] + [1] * 5


def test_a_missing_overlap_is_found_where_few_rows_lie_on_a_border(stripes, monkeypatch):
    def flip_one(self, own, others, rng):
        own[rng.integers(len(own))] ^= 1
        return own

    monkeypatch.setattr(Stripes, "size", 5000)
    monkeypatch.setattr(Stripes, "region", lambda self, rows: Stretch(rows[:0], rows))
    monkeypatch.setattr(Stretch, "mutate", flip_one)
    with pytest.raises(RunError, match="must count every term"):
        solve(stripes, **QUICK)


def test_a_resumed_run_takes_its_code_from_the_package_and_refuses_a_changed_one(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "samples/radio", tmp_path / "own_radio")
    monkeypatch.syspath_prepend(tmp_path)
    folder = tmp_path / "run"
    solve("own_radio:Masts", 300, folder=folder, callback=lambda update: update.epoch >= 5, **QUICK)
    stored = b"".join(file.read_bytes() for file in folder.glob("checkpoint/regions/*.arrow"))
    assert b"overlap" in stored and b"District" not in stored and b"own_radio" not in stored
    shutil.copytree(folder, tmp_path / "copy")
    assert outcome_of(solve("own_radio:Masts", resume=folder)) == outcome_of(solve(MASTS, 300, **QUICK))
    file = tmp_path / "own_radio/district.py"
    file.write_text(file.read_text().replace("turn[first] < turn", "turn[first] <= turn"))
    for name in [name for name in sys.modules if name.startswith("own_radio")]:
        monkeypatch.delitem(sys.modules, name)
    with pytest.raises(skerry.InputError, match="changed"):
        solve("own_radio:Masts", resume=tmp_path / "copy")


def test_a_stored_region_holds_nothing_of_the_users_class():
    problem = load_plugin(Stripes, None, {})
    region = problem.search(problem.plan(Request("climbing", regions=2))).cut({}, Round(0)).regions[0]
    assert {name.partition(".")[0] for name in viewed(region)} == {
        "#class", "rows", "overlap", "in_seam", "start", "seed", "round"
    }  # fmt: skip


def test_a_region_that_cannot_be_sent_is_named():
    problem = load_plugin(Stripes, None, {})
    region = problem.search(problem.plan(Request("climbing", regions=2))).cut({}, Round(0)).regions[0]
    region.own_region.region.lock = threading.Lock()
    with pytest.raises(RunError, match="your region Stretch cannot be pickled"):
        pickle.dumps(region)


def fails(self, *arguments):
    raise KeyError("my own mistake")


@pytest.mark.parametrize(
    ("kind", "name", "value", "message"),
    [
        (Stripes, "create", lambda self, rng: np.zeros(5), "finite numbers with 12 rows"),
        (Stripes, "create", lambda self, rng: ["a"] * 12, "finite numbers with 12 rows"),
        (Stripes, "cut", lambda self, solution, count, rng: np.arange(12), "from 0 to 3 for each of the 12"),
        (Stripes, "cut", lambda self, solution, count, rng: [0], "from 0 to 3 for each of the 12"),
        (Stripes, "region", lambda self, rows: None, "a skerry.Region"),
        (Stripes, "region", lambda self, rows: Stretch(rows, rows), "array of rows outside it"),
        (Stripes, "region", lambda self, rows: Stretch([12], rows), "array of rows outside it"),
        (Stripes, "region", lambda self, rows: Stretch(rows[:0], rows), "must count every term"),
        (Stretch, "cost", lambda self, own, others: np.nan, "a finite number, but gave nan"),
        (Stretch, "violation", lambda self, own, others: None, "a finite number, but gave None"),
        (Stretch, "mutate", lambda self, own, others, rng: own + 0.5, "finite uint8 numbers"),
        (Stretch, "mutate", lambda self, own, others, rng: own[1:], "numbers of shape"),
        (Stretch, "mutate", fails, "my own mistake"),
    ],
)
def test_a_fault_names_the_users_line(stripes, monkeypatch, kind, name, value, message):
    monkeypatch.setattr(kind, name, value)
    with pytest.raises(RunError, match=message) as fault:
        solve(stripes, **QUICK)
    assert f'function (File "{__file__}", line {value.__code__.co_firstlineno}' in str(fault.value)


def test_a_class_without_a_size_is_refused(stripes, monkeypatch):
    monkeypatch.delattr(Stripes, "size")
    with pytest.raises(skerry.InputError, match="Stripes must set its attribute size"):
        solve(stripes)


@pytest.mark.parametrize(
    ("kind", "name", "value", "message"),
    [
        (Stripes, "violation", fails, r"define violation\(own, others\) in Stretch"),
        (Stripes, "maximize", True, "set maximise = True in Stripes"),
        (Stretch, "maximise", True, "set maximise = True in Stripes"),
        (Stripes, "maximise", fails, "must be True or False"),
    ],
)
def test_an_option_in_the_wrong_place_is_refused(monkeypatch, kind, name, value, message):
    monkeypatch.delattr(Stripes, "maximise")
    monkeypatch.delattr(Stretch, "violation")
    monkeypatch.setattr(kind, name, value, raising=False)
    with pytest.raises(skerry.InputError, match=message):
        load_plugin(Stripes, None, {})
