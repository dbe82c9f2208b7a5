import moocore
import numpy as np
import pytest

from skerry.islands.ga.population import Population
from skerry.islands.pareto.breeding import DENSE, SPARSE, add_differences
from skerry.islands.pareto.front import front_of, hypervolume, survivors
from skerry.islands.pareto.union import united
from skerry.islands.support.rng import new_rng


def population(costs, violations=0.0):
    costs = np.array(costs, float)
    return Population({"genes": np.arange(len(costs))[:, None]}, costs, np.zeros(len(costs)) + violations)


def on_a_sphere(count, objectives):
    points = abs(np.random.default_rng(objectives).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_levels_are_those_of_non_dominated_sorting(objectives):
    costs = np.unique(np.random.default_rng(0).integers(9, size=(80, objectives)), axis=0)[::-1]
    rows, levels = survivors(population(costs), 1000)
    ranks = moocore.pareto_rank(costs)
    assert sorted(rows) == list(range(len(costs))) and (levels == ranks[rows] - ranks.min()).all()


def test_duplicates_then_violations_then_infinite_costs_then_failures_come_last():
    costs = [[np.inf, np.inf], [0, np.inf], [0, 0], [0, 0], [5, 5], [5, 5], [4, 6]]
    members = population(costs, np.array([np.inf, 0, 2, 1, 0, 0, 0]))
    rows, levels = survivors(members, 7)
    assert rows.tolist() == [6, 4, 5, 3, 2, 1, 0] and levels.tolist() == [0, 0, 1, 2, 3, 4, 5]
    assert front_of(members.rows(slice(4)), 9).genes["genes"].tolist() == [[3]]


def test_two_objectives_are_thinned_by_the_least_hypervolume_in_turn():
    costs = kept = on_a_sphere(40, 2)
    while len(kept) > 9:
        kept = np.delete(kept, moocore.hv_contributions(kept, ref=[1e6, 1e6]).argmin(), axis=0)
    assert sorted(front_of(population(costs), 9).costs.tolist()) == sorted(kept.tolist())


def test_more_objectives_are_thinned_by_the_least_shifted_distance_in_turn():
    costs = on_a_sphere(40, 3) * [1, 100, 0.01]
    kept = costs
    while len(kept) > 9:
        squares = (np.maximum((kept[None] - kept[:, None]) / np.ptp(costs, axis=0), 0) ** 2).sum(axis=2)
        kept = np.delete(kept, (squares + np.diag(np.full(len(kept), np.inf))).min(axis=1).argmin(), axis=0)
    assert sorted(front_of(population(costs), 9).costs.tolist()) == sorted(kept.tolist())


def test_the_estimate_for_many_objectives_is_close():
    costs, reference = on_a_sphere(30, 6) * np.arange(1, 7), 1.1 * np.arange(1, 7)
    assert hypervolume(costs, reference) == pytest.approx(moocore.hypervolume(costs, ref=reference), rel=0.01)


def test_the_reference_point_stays_until_a_front_would_pass_it():
    first = united([population([[0, 10], [10, 0]]).packed()], 9, None)
    assert first.solution["reference"].tolist() == [11, 11] and first.score == (0, -21, -1)
    same = united([first.solution, population([[20, 20]]).packed()], 9, None)
    assert same.score == first.score
    wider = united([first.solution, population([[-10, 20], [5, -1]]).packed()], 9, None)
    assert wider.solution["reference"].tolist() == [11, 22.1] and wider.score.tiebreak == -2


def opening_children(kind, genes):
    parents = np.random.default_rng(0).integers(len(genes), size=(200, 2))
    children = np.empty((200, genes.shape[1]))
    bounds = np.array([[0.0], [1.0]]).repeat(genes.shape[1], axis=1)
    add_differences(new_rng(1), genes, parents, np.full(200, kind), children, bounds, True)
    return genes[parents[:, 0]], children


def test_the_opening_keeps_linked_genes_together_and_off_the_bounds():
    ridge = np.linspace(0.01, 0.99, 20)[:, None].repeat(6, axis=1)
    parents, dense = opening_children(DENSE, ridge)
    assert (np.ptp(dense, axis=1) == 0).all() and (dense != parents).all()
    assert ((dense > 0) & (dense < 1)).all()
    parents, sparse = opening_children(SPARSE, ridge)
    assert ((sparse != parents).sum(axis=1) == 1).all()
