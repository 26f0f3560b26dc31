"""What the solvers that are set side by side share: the problem, and the form of an answer."""

from dataclasses import dataclass

import numpy as np

from validation.runner import Array

# Each tet's sides, in the order of Abaqus and CalculiX.
SIDES = np.array([[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]])


@dataclass
class Problem:
    """Two elastic bodies, 0 and 1, with no friction."""

    points: Array
    velocity: Array
    tets: Array
    body: Array  # of each tet
    density: float
    young: float
    poisson: float
    end: float

    @property
    def volumes(self) -> Array:
        corners = self.points[self.tets]
        return np.asarray(np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6)

    @property
    def edge(self) -> float:
        return float(np.cbrt(6 * self.volumes.mean()))

    def surface(self, body: int) -> Array:
        """Rows of a tet and one of its sides, for those that face the other body.

        The peers must be told which surfaces can touch, and are faster for knowing.
        """
        faces = np.sort(self.tets[:, SIDES], axis=2).reshape(-1, 3)
        _, first, count = np.unique(faces, axis=0, return_index=True, return_counts=True)
        sides = np.stack(np.divmod(np.sort(first[count == 1]), 4), axis=1)
        sides = sides[self.body[sides[:, 0]] == body]
        corners = self.points[np.take_along_axis(self.tets[sides[:, 0]], SIDES[sides[:, 1]], 1)]
        outward = np.cross(corners[:, 2] - corners[:, 0], corners[:, 1] - corners[:, 0])
        own, other = (self.points[self.tets[self.body == b]].mean((0, 1)) for b in (body, 1 - body))
        lengths = np.linalg.norm(outward, axis=1) * np.linalg.norm(other - own)
        return np.asarray(sides[outward @ (other - own) > 0.5 * lengths])

    def mean_velocity(self, velocity: Array, body: int) -> Array:
        mine = self.body == body
        means = velocity[self.tets[mine]].mean(axis=1)
        return np.asarray(np.average(means, axis=0, weights=self.volumes[mine]))


@dataclass
class Answer:
    solver: str
    threads: int
    steps: int
    seconds: float  # to solution, with set-up
    stepping_seconds: float
    velocity: Array  # of each node at the end
