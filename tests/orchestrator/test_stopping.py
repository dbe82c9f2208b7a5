import signal

import pytest

import skerry
from skerry.orchestrator.phases.stopping import Deadline, EpochLimit, FirstOf, Stall
from skerry.orchestrator.state.progress import Position
from tests.orchestrator.support import CITIES, DIVIDED, before_each_epoch, relay
from tests.support import solve


@pytest.mark.parametrize(
    ("gain", "stop", "reason", "epochs"),
    [
        (1, {"epochs": 4, "target": -9}, "epochs", 4),
        (1, {"epochs": 40, "target": -9}, "target", 9),
        (0, {"stall": 2, "epochs": 40}, "stall", 3),
        (0, {}, "converged", 8),
        (0, {"epochs": 12}, "epochs", 12),
    ],
)
def test_the_first_rule_to_hold_ends_the_run(gain, stop, reason, epochs):
    result = relay({"gain": gain}, stop=stop)
    assert (result.stop_reason, result.history[-1]["epoch"] + 1) == (reason, epochs)


@pytest.mark.parametrize(("problem", "instance"), [("vrp", "uniform:40"), ("tsp", "uniform:300")])
@pytest.mark.parametrize("rule", ["stall", "epochs", "target"])
def test_a_divided_run_keeps_each_stop_rule(problem, instance, rule):
    seen = []
    settings = {"divide.regions": 2, "migration.interval": 1}
    limit = {"stall": 3, "epochs": 7}.get(rule)
    limit = limit or solve(problem, instance, stop={"stall": 3}, **settings).objective
    result = solve(problem, instance, stop={rule: limit}, callback=seen.append, **settings)
    assert result.stop_reason == rule
    if rule == "epochs":
        assert len(seen) == limit
    else:
        # A round shows what it has gained only at its end.
        idle = [update for update in seen if update.objective == result.objective]
        assert len(idle) <= {"stall": 2 * 3, "target": 0}[rule]


def test_a_time_limit_is_used_and_every_island_gets_a_turn():
    result = relay({"pause": 0.01}, stop={"seconds": 0.3}, islands={"count": 9})
    assert result.stop_reason == "seconds" and result.seconds >= 0.3
    assert {row["island"] for row in result.history} == set(range(9))


def test_an_infeasible_solution_meets_no_target():
    result = relay({"violation": 1.0}, stop={"target": 5, "epochs": 3})
    assert (result.stop_reason, result.feasible) == ("epochs", False)


def test_a_failure_keeps_the_best_so_far(tmp_path):
    with pytest.raises(ZeroDivisionError, match="planted failure"):
        relay({"gain": 1, "fail_at": 3}, folder=tmp_path)
    kept = skerry.load(tmp_path)
    assert (kept.stop_reason, kept.objective) == ("error", -3)


def test_ctrl_c_among_regions_still_gives_a_merged_tour(monkeypatch):
    before_each_epoch(monkeypatch, lambda run, count: count == 3 and signal.raise_signal(signal.SIGINT))
    handler = signal.getsignal(signal.SIGINT)
    result = solve("tsp", CITIES, **DIVIDED)
    assert result.stop_reason == "interrupted" and {row["phase"] for row in result.history} == {"regions"}
    assert sorted(result.solution["order"]) == list(range(900))
    monkeypatch.undo()
    assert result.objective < 1.02 * solve("tsp", CITIES, **DIVIDED).objective
    assert signal.getsignal(signal.SIGINT) is handler


def test_an_error_among_regions_keeps_what_they_have_done(monkeypatch, tmp_path):
    before_each_epoch(monkeypatch, lambda run, count: count == 2 and 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve("tsp", CITIES, folder=tmp_path, output={"report": False}, **DIVIDED)
    kept = skerry.load(tmp_path)
    assert kept.stop_reason == "error" and sorted(kept.solution["order"]) == list(range(900))


def test_a_failed_recovery_merges_the_checkpoint_and_not_half_of_the_regions(monkeypatch, tmp_path):
    def fail_to_load(run, count):
        if count == 2:
            run.actors.placement.actors[0].is_loaded = False
            raise ZeroDivisionError

    asked = []
    before_each_epoch(monkeypatch, fail_to_load)
    monkeypatch.setattr(
        "skerry.orchestrator.actors.region.RegionActor.seams", lambda actor: asked.append(actor)
    )
    with pytest.raises(ZeroDivisionError):
        solve("tsp", CITIES, folder=tmp_path, checkpoint={"seconds": 0}, output={"report": False}, **DIVIDED)
    assert not asked and sorted(skerry.load(tmp_path).solution["order"]) == list(range(900))


def test_a_limit_that_is_over_at_once_still_gives_the_regions_first_tours():
    result = solve("tsp", "uniform:3000", stop={"seconds": 0.001}, divide={"regions": 3})
    assert result.stop_reason == "seconds" and [row["epoch"] for row in result.history] == [0] * 3
    assert result.objective < 1.1 * solve("tsp", "uniform:3000", stop={"seconds": 0.001}).objective


def test_stop_rules_combine_and_the_first_to_hold_gives_the_reason():
    rules = FirstOf(None, EpochLimit(5), FirstOf(Stall(2), Deadline(9.0, lambda: 8.0)))
    positions = [Position("islands", epoch, stalled=stalled) for epoch, stalled in ((4, 1), (4, 2), (5, 2))]
    assert list(map(rules, positions)) == [None, "stall", "epochs"]


def test_the_phases_account_for_a_divided_run():
    result = solve("tsp", CITIES, **DIVIDED)
    assert [phase["name"] for phase in result.phases] == ["setup", "regions", "merge", "global"]
    assert result.phases[-1]["objective"] == result.objective
    assert 0 < sum(phase["seconds"] for phase in result.phases) <= result.seconds
