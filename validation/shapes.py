"""Curved and graded meshes, as grids of hexes that a function bends."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .runner import Array

MM = 1e-3
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


@dataclass(frozen=True)
class Solids:
    """Points, and rows of 4, 6 or 8 of their places."""

    points: Array
    cells: Sequence[Array]

    def write(self, path: Path, groups: Mapping[str, Array] | None = None) -> str:
        """As an Abaqus mesh, with groups of nodes."""
        text = ["*NODE"]
        text += [", ".join(map(str, [i, *x])) for i, x in enumerate(self.points.tolist(), 1)]
        for i, nodes in enumerate(self.cells):
            if i == 0 or len(nodes) != len(self.cells[i - 1]):
                text.append(f"*ELEMENT, TYPE=C3D{len(nodes)}")
            text.append(", ".join(map(str, [i + 1, *(np.asarray(nodes) + 1)])))
        for name, nodes in (groups or {}).items():
            text += [f"*NSET, NSET={name}", *map(str, np.unique(nodes) + 1)]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(text) + "\n")
        return str(path)

    def moved(self, where: Callable[..., Any]) -> "Solids":
        return Solids(np.stack(where(*self.points.T), axis=-1), self.cells)


def hexes_of(place: Array) -> list[Array]:
    u, v, w = (size - 1 for size in place.shape)
    return list(
        np.stack([place[i : i + u, j : j + v, k : k + w].ravel() for i, j, k in CORNERS], 1)
    )


def lattice(*lines: Array) -> Solids:
    grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    return Solids(grid.reshape(-1, 3), hexes_of(np.arange(grid.size // 3).reshape(grid.shape[:3])))


def welded(*parts: Solids) -> Solids:
    """Nodes in the same place become one."""
    points = np.concatenate([part.points for part in parts])
    starts = np.cumsum([0] + [len(part.points) for part in parts])
    grains = np.floor(points / np.ptp(points) * 2**22 + 0.371)
    _, kept, place = np.unique(grains, axis=0, return_index=True, return_inverse=True)
    cells = [place.ravel()[c + starts[i]] for i, part in enumerate(parts) for c in part.cells]
    return Solids(points[kept], cells)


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
    place = np.arange(len(points)).reshape(grid[0].shape)
    if closed:
        place = np.concatenate([place, place[:, :1]], axis=1)
    sides = {
        letter + name: np.asarray(place.take(end, axis))
        for axis, letter in enumerate("uvw")
        for end, name in ((0, "min"), (-1, "max"))
    }
    return Solids(points, hexes_of(place)).write(path, sides)


def quarter_disc(n: int, radii: Array, heights: Array) -> Solids:
    """A core of n by n cells out to the first radius, and rings of 2n cells. The core is half way
    between a square and a quadrant, so that the cell at its corner is not flat."""

    def outline(angle: Array) -> Array:
        return np.asarray((1 + 0.85 / np.maximum(np.cos(angle), np.sin(angle))) / 2)

    def core(u: Array, v: Array, z: Array) -> tuple[Array, ...]:
        shell = np.maximum(u, v)
        angle = np.pi / 4 * (1 + (v - u) / np.maximum(shell, 1e-9))
        rim = shell * outline(angle) * np.stack([np.cos(angle), np.sin(angle)])
        x, y = radii[0] * (shell * rim + (1 - shell) * 0.85 * np.stack([u, v]))
        return x, y, z

    def rings(radius: Array, angle: Array, z: Array) -> tuple[Array, ...]:
        radius = np.where(radius == radii[0], radius * outline(angle), radius)
        return radius * np.cos(angle), radius * np.sin(angle), z

    across, angles = np.linspace(0, 1, n + 1), np.linspace(0, np.pi / 2, 2 * n + 1)
    return welded(
        lattice(across, across, heights).moved(core), lattice(radii, angles, heights).moved(rings)
    )


def spaced(start: float, end: float, size: float) -> Array:
    """Even lines, about so far apart."""
    return np.linspace(start, end, max(1, round(abs(end - start) / size)) + 1)


def widening(start: float, end: float, size: float, growth: float) -> Array:
    """Lines after `start`, whose spacing grows from about `size` by a factor."""
    cells = 1
    while size * sum(growth**i for i in range(1, cells + 1)) < abs(end - start):
        cells += 1
    lines = np.cumsum(growth ** np.arange(cells))
    return np.asarray(start + (end - start) * lines / lines[-1])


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


def whole_disc(quarter: Solids) -> Solids:
    turns = [lambda x, y, z: (x, y, z), lambda x, y, z: (-y, x, z)]
    turns += [lambda x, y, z: (-x, -y, z), lambda x, y, z: (y, -x, z)]
    return welded(*(quarter.moved(turn) for turn in turns))


# Two planes of symmetry, for a model in the first quadrant.
QUARTER = [
    {"inside": {"min": [-1e-9, -9, -9], "max": [1e-9, 9, 9]}, "fix": "x"},
    {"inside": {"min": [-9, -1e-9, -9], "max": [9, 1e-9, 9]}, "fix": "y"},
]
