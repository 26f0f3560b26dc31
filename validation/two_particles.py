"""The paper's two particles in one cell of a 1D grid with linear shape functions.

The cell runs from -1 to 1. The particles mirror each other, so one of them is the whole system.
"""

import numpy as np

from .runner import Array

NODES = np.array([-1.0, 1.0])


def rates(state: Array, tau: float, affine: bool) -> Array:
    """The rates of x, v and B, straight from the transfers."""
    x, v, b = state
    weight = (1 + NODES * x) / 2
    distance = NODES - x
    momentum = weight * (v + b * distance / (weight @ distance**2))
    grid = momentum - momentum[::-1]  # with the mirror image, each node's mass is 1
    change = [weight @ grid - v, (weight * distance) @ grid - b if affine else 0]
    return np.array([v, change[0] / tau, change[1] / tau])


def trajectory(tau: float, affine: bool, end: float = 12) -> Array:
    """Rows of t, x, v and B by classical Runge-Kutta, until `end` or the cell's far side."""
    step = min(tau / 10, 0.01)
    state = np.array([-1 + 1e-9, 1, 0])
    rows = [[0, *state]]
    while rows[-1][0] < end and state[0] < 1 - 2 * step:
        k1 = rates(state, tau, affine)
        k2 = rates(state + step / 2 * k1, tau, affine)
        k3 = rates(state + step / 2 * k2, tau, affine)
        k4 = rates(state + step * k3, tau, affine)
        state = state + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        rows.append([rows[-1][0] + step, *state])
    return np.array(rows)
