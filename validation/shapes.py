"""Curved and graded meshes, as grids of hexes that a function bends."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .runner import Array

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def bent_grid(
    path: Path,
    lines: tuple[Array, Array, Array],
    bend: Callable[..., Any] = lambda *place: place,
    closed: bool = False,
) -> str:
    """Writes an Abaqus mesh whose sides are the groups `umin` to `wmax`. A closed one joins its
    last line of v to its first."""
    grid = np.meshgrid(*lines, indexing="ij")
    points = np.stack(bend(*grid), axis=-1).reshape(-1, 3)
    number = 1 + np.arange(len(points)).reshape(grid[0].shape)
    if closed:
        number = np.concatenate([number, number[:, :1]], axis=1)
    u, v, w = (size - 1 for size in number.shape)
    hexes = np.stack([number[i : i + u, j : j + v, k : k + w].ravel() for i, j, k in CORNERS], 1)
    text = ["*NODE", *(", ".join(map(str, [i, *x])) for i, x in enumerate(points.tolist(), 1))]
    text.append("*ELEMENT, TYPE=C3D8")
    text += [", ".join(map(str, [i, *nodes])) for i, nodes in enumerate(hexes, 1)]
    for axis, letter in enumerate("uvw"):
        for end, name in (0, "min"), (-1, "max"):
            text += [f"*NSET, NSET={letter}{name}", *map(str, np.unique(number.take(end, axis)))]
    path.write_text("\n".join(text) + "\n")
    return str(path)


def tube(path: Path, radii: Array, around: int, heights: Array, taper: Array | None = None) -> str:
    """About the z axis, with u outwards. `taper` scales the radii at each height."""

    def bend(radius: Array, angle: Array, z: Array) -> tuple[Array, ...]:
        radius = radius if taper is None else radius * taper
        return radius * np.cos(angle), radius * np.sin(angle), z

    angles = 2 * np.pi * np.arange(around) / around
    return bent_grid(path, (radii, angles, heights), bend, closed=True)


def graded(length: float, cells: int, ratio: float) -> Array:
    """Lines about 0, whose last spacing is `ratio` times their first."""
    lines = np.cumsum([0, *np.geomspace(1, ratio, cells)])
    return np.asarray(length * (lines / lines[-1] - 0.5))
