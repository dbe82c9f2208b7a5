import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize

from skerry.islands.continuous.space import Box
from skerry.islands.modelling.axes import AxisDesign
from skerry.islands.modelling.descent import Descent
from skerry.islands.modelling.history import History
from skerry.islands.modelling.process import Process, Scales
from skerry.islands.modelling.quadratic import FIRST_VARIANCES, Fit, Quadratics, Sample
from skerry.islands.modelling.steps import Walls, constrained_step, step_within
from tests.islands.engines import NEW_ENGINES, engine, run_until

BOX = Box(np.zeros(4), np.ones(4), np.zeros(4))
ROTATION = np.linalg.qr(np.random.default_rng(1).normal(size=(4, 4)))[0]


def test_enough_points_give_a_quadratic_exactly():
    generator = np.random.default_rng(0)
    root = generator.normal(size=(2, 4, 4))
    truth = Quadratics(generator.normal(size=(2, 4)), root + root.transpose(0, 2, 1))
    steps = generator.normal(size=(20, 4))
    changes = np.array([truth.changes(step) for step in steps])
    sample = Sample(steps, ROTATION * [1, 2, 3, 4])
    variances = FIRST_VARIANCES
    for _ in range(15):
        fit = Fit(sample, changes, variances)
        variances = fit.next_variances()
    np.testing.assert_allclose(fit.quadratics().gradients, truth.gradients, atol=1e-4)
    np.testing.assert_allclose(fit.quadratics().hessians, truth.hessians, atol=1e-4)
    assert (fit.errors(np.ones(4)) < 0.01).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_step_keeps_to_the_ball_and_the_walls_and_is_nearly_the_best(seed):
    generator = np.random.default_rng(seed)
    model = Quadratics(generator.normal(size=(1, 4)), np.diag(generator.uniform(0, 2, 4))[None])
    walls = Walls(ROTATION, -generator.random(4), generator.random(4))

    def slack(step):
        return np.concatenate([[1 - step @ step], ROTATION @ step - walls.low, walls.high - ROTATION @ step])

    best = minimize(
        lambda step: model.changes(step)[0], np.zeros(4), constraints={"type": "ineq", "fun": slack}
    )
    step = step_within(model.gradients[0], model.hessians[0], walls)
    assert slack(step)[0] > -0.03 and (slack(step)[1:] > -1e-12).all()
    assert model.changes(step)[0] < 0.9 * best.fun


@pytest.mark.parametrize(("amount", "expected"), [(-0.5, [0.5, 0.75**0.5]), (3.0, [-1.0, 0.0])])
def test_a_constrained_step_meets_the_constraint_or_breaks_it_least(amount, expected):
    flat = np.zeros((1, 2, 2))
    cost = Quadratics(-np.ones((1, 2)), flat)
    constraint = Quadratics(np.array([[1.0, 0.0]]), flat)
    walls = Walls(np.eye(2), np.full(2, -9.0), np.full(2, 9.0))
    step = constrained_step(cost, constraint, np.array([amount]), walls, np.zeros(2))
    np.testing.assert_allclose(step, expected, atol=0.01)


def test_the_slopes_of_the_likelihood_are_those_of_a_plain_formula():
    generator = np.random.default_rng(0)
    features = generator.random((12, 3))
    values = generator.normal(size=12)
    owners = np.array([0, 1, 1])

    def likelihood(logs):
        distances = np.sqrt(5 * ((features[:, None] - features) ** 2) @ np.exp(logs[owners]))
        matrix = (1 + distances + distances**2 / 3) * np.exp(-distances) + np.exp(logs[-1]) * np.eye(12)
        inverse = np.linalg.inv(matrix)
        rest = values - (inverse @ values).sum() / inverse.sum()
        return -6 * np.log(rest @ inverse @ rest) - np.linalg.slogdet(matrix)[1] / 2

    logs = np.array([1.0, 0.3, -3.0])
    slopes = Process(features, owners, Scales(logs, logs)).likelihood_slopes(values[:, None])
    np.testing.assert_allclose(slopes, approx_fprime(logs, likelihood), rtol=1e-4)


@pytest.mark.parametrize(("axes", "is_separable"), [(np.eye(4), True), (ROTATION, False)])
def test_the_first_calls_tell_whether_genes_are_independent(axes, is_separable):
    design = AxisDesign.around(BOX, np.array([0.0, 0.5, 0.9, 1.0]), np.nan, 0.2)
    while not design.finished:
        positions = design.ask(BOX)
        assert (positions == BOX.clipped(positions)).all()
        costs = ((positions - 0.3) @ axes) ** 2 @ [1, 2, 3, 4]
        design.tell(costs)
    assert design.is_separable == is_separable == (costs.min() < 1e-20)


@pytest.mark.parametrize("optimum", [[0.3, 0.6, 0.2, 0.7], [0.3, 0.6, 0.0, 1.0]])
def test_a_descent_solves_a_rotated_ill_conditioned_problem_and_ends(optimum):
    descent = Descent.starting_at(BOX.centre, np.nan)
    costs = []
    while not descent.finished and len(costs) < 1000:
        positions = descent.ask(BOX)
        assert (positions == BOX.clipped(positions)).all()
        costs += list(((positions - optimum) @ ROTATION) ** 2 @ [1, 1e2, 1e4, 1e6])
        descent.tell(BOX, np.array(costs[-len(positions) :]))
    assert descent.finished and min(costs[:200]) < 1e-4


def test_a_long_history_keeps_its_best_and_its_latest_calls():
    costs = np.arange(4000.0)
    history = History.empty(1).joined(History(costs[:, None], costs, np.zeros(4000), np.zeros((4000, 2))))
    assert history.costs.tolist() == [*range(1000), *range(3000, 4000)]


@pytest.mark.parametrize("name", NEW_ENGINES)
def test_an_island_goes_on_alike_from_any_saved_state(name):
    whole = run_until(engine(name), 70).save()
    island = engine(name)
    for evaluations in (3, 17, 29, 41, 56, 70):
        state = run_until(island, evaluations).save()
        island = engine(name, seed=1)
        island.restore(state)
    assert state.keys() == whole.keys()
    for key, array in whole.items():
        np.testing.assert_array_equal(state[key], array, key)
