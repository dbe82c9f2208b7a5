"""The lower bound, against HiGHS and against plain sums over all pairs."""

import time

import numpy as np
import pytest

import skerry
from skerry.islands.contracts.island import Epoch, Score, Scored
from skerry.problems.facility import Options, load
from skerry.problems.facility.allocation import Allocation, cheapest_supply
from skerry.problems.facility.bound import audit, priced, pricing
from skerry.problems.facility.bound.ranking import BoundRanking
from skerry.problems.facility.bound.relaxation import cheapest_sites
from skerry.problems.facility.curve import curve_order, runs
from skerry.problems.facility.deadlines import lasting
from skerry.problems.facility.pairs import pairs_within
from skerry.problems.facility.search import islands
from tests.problems.facility.cases import (
    assert_resumes,
    new_island,
    random_data,
    random_map,
    textbook_optimum,
)
from tests.support import run_command, solve

RULES = [{}, {"count": 6}, {"max_count": 4}, {"count": 5, "open": [0, 3], "shut": [1, 6]}]


def finished(model):
    is_open = ~model.rules.shut
    prover = pricing.Pricing(model, pace=10_000)
    prover.begin(Allocation(is_open, cheapest_supply(model, is_open)))
    while not prover.state.is_finished:
        prover.advance(Epoch(0, 1))
    return prover


def map_model(sites, customers, on_globe=False, **options):
    tables = random_map(3, sites, customers)
    if on_globe:
        for table in tables:
            table["latitude"] = table.pop("y") * 1.6 - 80
            table["longitude"] = table.pop("x") * 3.6 - 180
    return load(tables[0], Options(sites=tables[1], **options)).model


@pytest.mark.parametrize("on_globe", [False, True])
@pytest.mark.parametrize("rounding", ["exact", "nearest", "floor"])
def test_the_listed_pairs_are_all_that_cost_less_than_the_limits(on_globe, rounding):
    model = map_model(40, 150, on_globe, rounding=rounding)
    matrix = model.matrix()
    rng = np.random.default_rng(0)
    limits = matrix[np.arange(150), rng.integers(40, size=150)] * rng.choice([0, 0.5, 1.001], 150)
    limits[:10] += 1
    sites = rng.permutation(40)[:25]
    for form in (model, model.with_matrix()):
        pairs = pairs_within(form, limits, sites)
        listed = np.full((150, 25), np.inf)
        listed[pairs.partners, np.repeat(np.arange(25), np.diff(pairs.starts))] = pairs.costs
        np.testing.assert_allclose(listed, np.where(matrix < limits[:, None], matrix, np.inf)[:, sites])


@pytest.mark.parametrize("sourcing", ["none", "split"])
@pytest.mark.parametrize("seed, rules", list(enumerate(RULES)))
def test_it_reaches_the_linear_programme_and_never_passes_it(seed, rules, sourcing):
    options = {"capacity": sourcing, **rules}
    if seed % 2:
        model = map_model(10, 30, on_globe=seed == 3, **options)
    else:
        model = load(random_data(seed, room=2.6), Options(**options)).model
    relaxed = textbook_optimum(model, is_relaxed=True)
    assert relaxed * (1 - 1e-3) < finished(model).bound <= relaxed * (1 + 1e-9)


def test_a_pass_that_cools_too_soon_is_repeated(monkeypatch):
    """From a start with every site open, the prices have far to rise."""
    model = map_model(10, 30, count=2)
    monkeypatch.setattr(pricing, "_MOST_WORK_OF_A_LONG_PASS", 0)
    monkeypatch.setattr(pricing, "_FIRST_PASS", pricing.Cooling(3e-3, 1e-3, 100))
    assert finished(model).bound == pytest.approx(textbook_optimum(model, is_relaxed=True), rel=5e-3)
    monkeypatch.setattr(pricing, "_LATE_GAIN", 1.0)
    assert finished(model).bound < 0.99 * textbook_optimum(model, is_relaxed=True)


def test_whole_costs_round_it_up():
    """Three customers need two of three sites, where the linear programme opens half of each."""
    data = {"costs": [[0, 0, 9], [0, 9, 0], [9, 0, 0]], "fixed": [1, 1, 1]}
    assert finished(load(data, Options()).model).bound == 2
    data["fixed"] = [1.1] * 3
    assert finished(load(data, Options()).model).bound == pytest.approx(1.65, rel=1e-4)


@pytest.mark.parametrize("sourcing", ["none", "split"])
def test_prices_for_groups_are_tried_on_every_real_pair(monkeypatch, sourcing):
    model = map_model(8, 300, capacity=sourcing, count=4)
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(priced, "_GROUPED_PAIRS", 0)
    monkeypatch.setattr(audit, "_PAIRS_PER_STEP", 100)
    prover = finished(model)
    relaxed = textbook_optimum(model, is_relaxed=True)
    assert len(prover.state.prices) < 150
    assert 0.97 * relaxed < prover.bound <= relaxed * (1 + 1e-9)


def plain_earnings(model, prices):
    """Each site fills up with the customers that pay most for a unit."""
    margins = np.maximum(prices[:, None] - model.matrix(), 0)
    if model.sourcing == "none":
        return margins.sum(axis=0)
    order = np.argsort(-margins / np.maximum(model.demand, 1e-9)[:, None], axis=0)
    demand = model.demand[order]
    shares = np.clip((model.capacity - demand.cumsum(axis=0) + demand) / np.maximum(demand, 1e-9), 0, 1)
    return (shares * np.take_along_axis(margins, order, axis=0)).sum(axis=0)


@pytest.mark.parametrize("on_globe", [False, True])
@pytest.mark.parametrize("rounding", ["exact", "nearest", "floor"])
@pytest.mark.parametrize("options", [RULES[1], RULES[3], {"capacity": "split"}])
def test_an_audit_never_understates_a_site_and_ends_at_the_true_bound(
    monkeypatch, on_globe, rounding, options
):
    monkeypatch.setattr(audit, "_PAIRS_PER_STEP", 1000)
    model = map_model(60, 2000, on_globe, rounding=rounding, **options)
    model = model.of_customers(curve_order(model.costs))
    groups = runs(model.costs, 25)
    weights = model.costs.weights
    reaches = np.random.default_rng(0).uniform(0.2, 0.4, 25) * model.costs.lengths(np.arange(2000), 0).mean()
    prices = weights * reaches[groups]
    earnings = plain_earnings(model, prices)
    net_costs = model.fixed - earnings
    true_bound = prices.sum() + net_costs[cheapest_sites(model.rules, net_costs)].sum()

    auditor = audit.Auditor(model, groups, opened=6)
    state = auditor.begin(is_rough=False)
    while not (step := auditor.step(state, np.bincount(groups, prices))).is_last:
        assert (state.ceilings >= earnings * (1 - 1e-9)).all()
        assert step.bound <= max(true_bound, 0)
    assert step.bound == pytest.approx(max(true_bound, 0), rel=1e-9)
    if "count" in options:
        assert true_bound > 0 and np.count_nonzero(state.depths == state.last_depth) < 30


def test_groups_give_a_bound_early_in_their_first_pass(monkeypatch):
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(priced, "_GROUPED_PAIRS", 0)
    island = new_island(load("uniform:300x10000", Options(count=10)))
    monkeypatch.setattr(island.pricing, "_pace", 40)
    island.evolve(Epoch(0, 1))
    assert island.pricing.guide is None
    assert 0.75 < island.pricing.bound / island.status().best.cost < 1


def test_a_hurried_pass_is_not_used_up_by_audits(monkeypatch):
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(priced, "_GROUPED_PAIRS", 0)
    island = new_island(load("uniform:200x2000", Options(count=5)))
    monkeypatch.setattr(island.pricing, "_pace", 1)
    audited = []
    for gone in (0.02, 0.1, 0.25):
        island.evolve(Epoch(0, 1, share_before=gone, share_after=gone))
        audited.append(island.pricing.state.audit is not None)
        island.pricing.state.audit = None
    assert audited == [True, False, False]


def test_an_island_resumes_within_an_audit(monkeypatch):
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(priced, "_GROUPED_PAIRS", 0)
    monkeypatch.setattr(audit, "_PAIRS_PER_STEP", 1000)
    monkeypatch.setattr(islands, "MAP_PACE", 22)
    problem = load("uniform:200x2000", Options(count=5))
    island = new_island(problem)
    island.evolve(Epoch(0, 1))
    assert island.pricing.state.audit
    assert_resumes(problem, 1)


@pytest.mark.parametrize("options", [{"rate": 0}, {"count": 1}])
def test_groups_that_pay_nothing_or_lie_at_one_place_are_audited(monkeypatch, options):
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(priced, "_GROUPED_PAIRS", 0)
    monkeypatch.setattr(pricing, "_MOST_WORK_OF_A_LONG_PASS", 0)
    customers = {"x": np.tile([0.0, 4, 9], 200), "y": np.zeros(600), "demand": np.arange(600) % 4}
    sites = {"x": [0, 4, 9], "y": [0, 0, 0], "fixed cost": [5, 7, 6]}
    model = load(customers, Options(sites=sites, **options)).model
    optimum = (model.fixed + model.matrix().sum(axis=0)).min()
    assert 0.99 * optimum < finished(model).bound <= optimum


def test_it_stays_true_where_the_pairs_do_not_fit(monkeypatch):
    model = map_model(20, 60, count=2)
    monkeypatch.setattr(pricing, "_MOST_PAIRS", 150)
    assert 0 < finished(model).bound < 0.99 * textbook_optimum(model)


def test_a_run_ends_when_it_meets_the_bound_and_says_so(tmp_path):
    run = run_command(tmp_path, "problem=facility", "instance=thesis", "stop.seconds=60")
    assert (run.result["stop_reason"], run.result["facts"]["lower_bound"]) == ("optimal", 17)
    assert "proven_gap_percent: 0" in run.output and "proven_optimal: yes" in run.output
    assert "proven gap" in (tmp_path / "report.html").read_text(encoding="utf-8").lower().replace("_", " ")


def test_the_best_solution_gets_the_bound_of_an_island_that_is_behind():
    behind = Scored(Score(0.0, 12.0, -3.0), {"open": np.array([1, 0]), "lower_bound": np.array(9.0)})
    ahead = Scored(Score(0.0, 10.0), {"open": np.array([0, 1])})
    best = BoundRanking().best_of([behind, ahead])
    assert (best.score.cost, best.solution["open"].tolist(), best.solution["lower_bound"]) == (10, [0, 1], 9)
    assert BoundRanking().best_of([best, behind, ahead]) is best


@pytest.mark.parametrize("capacity", [{}, {"capacity": "split", "site_capacity": 20}])
def test_a_turn_pauses_at_the_end_of_a_slice_and_is_finished_before_the_next_child(capacity):
    island = new_island(load("uniform:600", Options(count=60, **capacity)))
    now = time.monotonic()
    island.evolve(Epoch(0, None, deadline=now, started=now - 1000, share_before=0.0, share_after=1e-6))
    assert island.pricing.state.iterations == 1
    island.evolve(Epoch(1, 1))
    assert (island.pricing.state.iterations, island.status().evaluations) == (pricing.MAP_PACE, 1)


@pytest.mark.parametrize("seconds, deadline, share", [(1, 12, 0.6), (4, 14, 0.7), (99, 20, 1)])
def test_a_slice_is_lengthened_only_within_its_phase(seconds, deadline, share):
    epoch = lasting(Epoch(0, None, deadline=12, started=10, share_before=0.5, share_after=0.6), seconds)
    assert (epoch.deadline, epoch.share_after) == pytest.approx((deadline, share))


def test_a_map_does_not_stall_before_its_bound_is_there(monkeypatch):
    """One site is found at once, while prices for groups prove nothing until their last turn."""
    monkeypatch.setattr(priced, "_MOST_PAIRS", 0)
    monkeypatch.setattr(pricing, "_MOST_WORK_OF_A_LONG_PASS", 0)
    settings = {"problem.count": 1, "stop.stall": 1, "migration.interval": 1, "islands.count": 2}
    assert solve("facility", "uniform:200x1600", **settings).facts["proven_gap_percent"] < 1


@pytest.mark.parametrize("rounding, cost", [("exact", 2.75 + 1.25), ("nearest", 3 + 1), ("floor", 2 + 1)])
def test_distances_are_rounded_before_the_demand_multiplies_them(rounding, cost):
    customers = {"x": [2.75, 0], "y": [0, 1.25], "demand": [10, 10]}
    options = {"sites": {"x": [0], "y": [0]}, "count": 1, "rounding": rounding}
    assert solve("facility", customers, problem=options, stop={"epochs": 1}).objective == 10 * cost


def test_rounding_is_part_of_an_instance_and_needs_places():
    prints = {load("uniform:5", Options(rounding=way)).fingerprint() for way in ("exact", "nearest", "floor")}
    assert len(prints) == 3
    with pytest.raises(skerry.InputError, match="straight distances"):
        solve("facility", "thesis", problem={"rounding": "floor"})
