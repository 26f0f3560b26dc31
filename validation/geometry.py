"""Surfaces of meshes, by brute force. Nothing here is shared with the solver."""

import numpy as np

from .runner import Array

SIDES = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
HEX_SIDES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]


def surface(cells: Array) -> tuple[Array, Array]:
    """The outward faces that only one tet or hex has, and the cell of each."""
    sides = SIDES if cells.shape[1] == 4 else HEX_SIDES
    faces = cells[:, sides].reshape(-1, len(sides[0]))
    _, first, count = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    alone = first[count == 1]
    return faces[alone], alone // len(sides)


def area_vectors(points: Array, faces: Array) -> Array:
    a, b, c, d = (points[faces[:, i]] for i in (0, 1, 2, -1))
    return np.asarray(np.cross(c - a, d - b) / 2)


def volumes(points: Array, tets: Array) -> Array:
    return np.asarray(np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]]) / 6)


def hex_volumes(points: Array, hexes: Array) -> Array:
    """By the divergence theorem, which is exact for bilinear faces."""
    corners = points[hexes] - points[hexes[:, :1]]
    faces = corners[:, HEX_SIDES]
    areas = np.cross(faces[:, :, 2] - faces[:, :, 0], faces[:, :, 3] - faces[:, :, 1]) / 2
    return np.asarray((faces.mean(axis=2) * areas).sum(axis=(1, 2)) / 3)


def lumped_mass(points: Array, tets: Array, density: float) -> Array:
    return np.bincount(tets.ravel(), np.repeat(density * volumes(points, tets) / 4, 4))
