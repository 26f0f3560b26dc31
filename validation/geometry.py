"""Surfaces of tet meshes, by brute force. Nothing here is shared with the solver."""

import numpy as np

from .runner import Array

SIDES = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]


def surface(tets: Array) -> tuple[Array, Array]:
    """The outward triangles that only one tet has, and the tet of each."""
    faces = tets[:, SIDES].reshape(-1, 3)
    _, first, count = np.unique(np.sort(faces), axis=0, return_index=True, return_counts=True)
    alone = first[count == 1]
    return faces[alone], alone // 4


def area_vectors(points: Array, faces: Array) -> Array:
    a, b, c = (points[faces[:, i]] for i in range(3))
    return np.asarray(np.cross(b - a, c - a) / 2)


def volumes(points: Array, tets: Array) -> Array:
    return np.asarray(np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]]) / 6)


def lumped_mass(points: Array, tets: Array, density: float) -> Array:
    return np.bincount(tets.ravel(), np.repeat(density * volumes(points, tets) / 4, 4))
