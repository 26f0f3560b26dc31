"""Rigid bodies beside closed forms."""

from typing import Any

import numpy as np

from .cases import SOFT, ball, box, move, turn
from .runner import Array, Result, Scene

RIGID = {"model": "rigid", "density": 1000}
SIDES = np.array([1.0, 2.0, 3.0])
MOMENTS = 6000 / 12 * (np.sum(SIDES**2) - SIDES**2)
SPIN = np.array([0.3, 6.0, 0.2])  # in the box's axes: near the one about which it is unstable
GRAVITY = {"acceleration": [0, 0, -10]}


def with_rigid(bodies: list[dict[str, Any]], end: float, **keys: Any) -> Scene:
    materials = {"solid": SOFT, "rigid": RIGID}
    return {"materials": materials, "bodies": bodies, "time": {"end": end}} | keys


def drift(vectors: Array) -> float:
    return float(np.abs(vectors - vectors[0]).max() / np.linalg.norm(vectors[0]))


def tumbler(turns: float, attitude: Array, axis: Array, degrees: float, **keys: Any) -> Scene:
    body = box("box", SIDES, 2, turn(list(axis), degrees), move(5, 1, -2), material="rigid")
    end = turns * 2 * np.pi / np.linalg.norm(SPIN)
    return with_rigid([body | {"spin": attitude @ SPIN} | keys], float(end))


def roller(n: int, friction: float = 0.3, **keys: Any) -> Scene:
    """A ball of radius 0.1 is launched at 1 without spin, and slips until 2 / (7 μ g)."""
    body = ball("ball", 0.1, n, move(0, 0, 0.1), material="rigid", velocity=[0.8, 0.6, 0])
    walls = [{"point": [0, 0, 0], "normal": [0, 0, 1], "friction": friction}]
    return with_rigid([body | keys], 0.04 / friction, walls=walls, gravity=GRAVITY)


def rolling_speed(result: Result) -> float:
    """When the ball first slips by less than a hundredth of its starting speed."""
    velocity, spin = result.vector("velocity", "ball"), result.vector("spin", "ball")
    slip = (velocity - np.cross(spin, [0, 0, 0.1])) @ [0.8, 0.6, 0]
    assert slip.min() < 0.01
    return float(np.linalg.norm(velocity[np.argmax(slip < 0.01), :2]))


def two_balls(restitution: float) -> Scene:
    """One strikes the other at a speed of 1."""
    a = ball("a", 0.1, 4, material="rigid", velocity=[0.48, 0.6, 0.64])
    b = ball("b", 0.15, 4, move(0.144, 0.18, 0.192), material="rigid")
    return with_rigid([a, b], 0.2, contact={"restitution": restitution})


def ball_on_slab(n: int) -> Scene:
    """A spinning ball strikes a free slab aslant."""
    slab = box("slab", [2, 2, 0.5], [4 * n, 4 * n, n], move(0, 0, -0.25))
    body = ball("ball", 0.3, 2 * n, move(-0.2, 0.1, 0.305), material="rigid")
    body |= {"velocity": [4, 1, -5], "spin": [3, -8, 5]}
    return with_rigid([slab, body], 0.04, contact={"friction": 0.4})
