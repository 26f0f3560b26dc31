"""Scenes with known answers. `n` is the number of cells along a unit or a cube's side."""

import math
from collections.abc import Sequence
from typing import Any

from .runner import Scene

RAMP_ANGLE = math.radians(30)
RAMP_GRAVITY = 100.0


def elastic(density: float, young: float, poisson: float = 0.3) -> dict[str, Any]:
    return {"model": "neo-hookean", "density": density, "young": young, "poisson": poisson}


def move(x: float, y: float, z: float) -> dict[str, Any]:
    return {"translate": [x, y, z]}


def turn(axis: Sequence[float], degrees: float) -> dict[str, Any]:
    return {"rotate": {"axis": list(axis), "degrees": degrees}}


def box(name: str, size: object, cells: object, *transform: object, **keys: Any) -> dict[str, Any]:
    shape = {"size": size, "cells": cells}
    return {"name": name, "box": shape, "material": "solid", "transform": list(transform)} | keys


def scene(material: dict[str, Any], bodies: list[dict[str, Any]], end: float, **keys: Any) -> Scene:
    return {"materials": {"solid": material}, "bodies": bodies, "time": {"end": end}} | keys


def blocks(n: int, **contact: Any) -> Scene:
    """The paper's two cubes, which meet at an angle."""
    bodies = [
        box("lower", 3, n, velocity=[0, 35, 0]),
        box("upper", 3, n, move(0, 3.8, 0), turn([1, 0, 0], 22), velocity=[-15, -35, -15]),
    ]
    return scene(elastic(2700, 1e8), bodies, 0.1, contact=contact)


def with_paper_settings(case: Scene, edge: float) -> Scene:
    """A grid of two element edges, and a fixed step of 1e-4 edges."""
    case["contact"]["grid_size"] = 2 * edge
    case["time"]["step"] = 1e-4 * edge
    return case


def ramp(n: int, rise_time: float = 0.1, **contact: Any) -> Scene:
    """The paper's unit cube on a slope of 30 degrees."""
    tilt = turn([0, 0, 1], -math.degrees(RAMP_ANGLE))
    cells = [4 * n, max(1, n // 4), round(1.5 * n)]
    held = [{"group": "ymin", "fix": "xyz"}]
    bodies = [
        box("ramp", [4, 0.25, 1.5], cells, move(2, -0.125, 0), tilt, constraints=held),
        box("block", 1, n, move(0.77, 0.5, 0.03), tilt),
    ]
    gravity = {"acceleration": [0, -RAMP_GRAVITY, 0], "rise_time": rise_time}
    return scene(elastic(1e6, 1e10), bodies, 0.3, gravity=gravity, contact=contact)


def rigid_slide(friction: float, time: float, rise_time: float) -> float:
    """How far a rigid block slides. Once gravity has risen as 3s² - 2s³, its double integral is
    that of a sudden load which starts at half the rise time, plus a fortieth of its square."""
    pull = max(0.0, math.sin(RAMP_ANGLE) - friction * math.cos(RAMP_ANGLE))
    return RAMP_GRAVITY * pull * ((time - rise_time / 2) ** 2 / 2 + rise_time**2 / 40)


def pressed_cubes(n: int) -> Scene:
    """Two cubes that are driven together face to face, for timing."""
    bodies = [
        box("lower", 3, n, move(0, -1.5, 0), velocity=[0, 5, 0]),
        box("upper", 3, n, move(0.01, 1.5, 0.02), velocity=[0, -5, 0]),
    ]
    return scene(elastic(2700, 1e8), bodies, 0.1, output={"snapshots": 0, "history": 1})
