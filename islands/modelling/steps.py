"""The best step of length at most 1 on a quadratic model: within bounds, and under modelled constraints."""

from typing import NamedTuple

import numpy as np

from skerry.islands.modelling.quadratic import Quadratics

_PRICE_OF_VIOLATION = 1000.0
# As a share of a constraint's size. The solver errs by less, or it would close in from the wrong side.
_LEAST_MARGIN = 1e-8


class Walls(NamedTuple):
    """A step must keep `low <= axes @ step <= high`, as the step 0 does."""

    axes: np.ndarray
    low: np.ndarray
    high: np.ndarray


def step_in_ball(gradient: np.ndarray, hessian: np.ndarray) -> np.ndarray:
    """By Newton's method on the shift of the curvatures (Moré and Sorensen 1983)."""
    curvatures, directions = np.linalg.eigh(hessian)
    slopes = directions.T @ gradient
    size = abs(curvatures).max() + abs(slopes).max() + 1e-300
    curvatures = curvatures / size
    slopes = slopes / size
    shift = max(max(0, -curvatures[0]) + 1e-13, (abs(slopes) - curvatures).max())
    for _ in range(20):
        step = slopes / (curvatures + shift)
        length = np.linalg.norm(step)
        if length < 1.01:
            break
        shift += (length - 1) * length**2 / (step**2 / (curvatures + shift)).sum()
    return -directions @ step


def step_within(gradient: np.ndarray, hessian: np.ndarray, walls: Walls) -> np.ndarray:
    """Goes towards the best step until it meets a wall, and then on along all walls that it has met."""
    step = np.zeros(len(gradient))
    is_met = np.zeros(len(gradient), bool)
    along = np.eye(len(gradient))
    while not is_met.all():
        base = step - along @ (along.T @ step)
        room = along * np.sqrt(max(1 - float(base @ base), 0.0))
        target = base + room @ step_in_ball(room.T @ (gradient + hessian @ base), room.T @ hessian @ room)
        moves = walls.axes @ (target - step)
        gaps = np.where(moves > 0, walls.high, walls.low) - walls.axes @ step
        shares = np.divide(gaps, moves, out=np.full(len(gaps), np.inf), where=~is_met & (moves != 0))
        wall = shares.argmin()
        if shares[wall] >= 1:
            return target
        step += max(shares[wall], 0) * (target - step)
        is_met[wall] = True
        along = np.linalg.qr(walls.axes[is_met].T, mode="complete")[0][:, is_met.sum() :]
    return step


def sizes_of(models: Quadratics) -> np.ndarray:
    """About how much each function can change in a step."""
    return np.linalg.norm(models.gradients, axis=1) + np.linalg.norm(models.hessians, axis=(1, 2)) + 1e-100


def constrained_step(
    cost: Quadratics, constraints: Quadratics, amounts: np.ndarray, walls: Walls, start: np.ndarray
) -> np.ndarray:
    """`amounts` are those at the centre. Where no step meets all constraints, the worst is broken least."""
    # Imported here, so that runs without constraints start quickly.
    from scipy.optimize import minimize

    cost_size = sizes_of(cost)[0] * _PRICE_OF_VIOLATION
    sizes = sizes_of(constraints)
    amounts = amounts + _LEAST_MARGIN * sizes
    lengths = np.linalg.norm(walls.axes, axis=1)
    normals = np.concatenate([walls.axes, -walls.axes]) / np.tile(lengths, 2)[:, None]
    distances = np.concatenate([walls.high, -walls.low]) / np.tile(lengths, 2)
    normals = normals[distances < 1]
    distances = distances[distances < 1]
    is_elastic = np.arange(len(sizes) + len(distances) + 1) < len(sizes)

    # The last variable is the violation that is allowed.
    def objective(variables: np.ndarray) -> tuple[float, np.ndarray]:
        step = variables[:-1]
        value = cost.changes(step)[0] / cost_size + variables[-1]
        slopes = np.append(cost.slopes(step)[0] / cost_size, 1.0)
        return _PRICE_OF_VIOLATION * value, _PRICE_OF_VIOLATION * slopes

    def slack(variables: np.ndarray) -> np.ndarray:
        step = variables[:-1]
        modelled = variables[-1] - (amounts + constraints.changes(step)) / sizes
        return np.concatenate([modelled, distances - normals @ step, [1 - step @ step]])

    def slack_slopes(variables: np.ndarray) -> np.ndarray:
        step = variables[:-1]
        slopes = np.concatenate([constraints.slopes(step) / sizes[:, None], normals, [2 * step]])
        return np.column_stack([-slopes, is_elastic])

    violation = max(((amounts + constraints.changes(start)) / sizes).max(), 0.0)
    found = minimize(
        objective,
        np.append(start, violation),
        jac=True,
        method="SLSQP",
        bounds=[(None, None)] * len(start) + [(0, None)],
        constraints={"type": "ineq", "fun": slack, "jac": slack_slopes},
        options={"maxiter": 30, "ftol": 1e-9},
    )
    step = np.nan_to_num(found.x[:-1], posinf=0.0, neginf=0.0)
    return step / max(1.0, float(np.linalg.norm(step)))
