"""A small mesh's longest stable step, from the eigenvalues of its whole stiffness matrix."""

from typing import Any

import numpy as np

from .runner import Array


def critical_step(
    x: Array, rest: Array, tets: Array, material: dict[str, Any], nodal: bool
) -> float:
    """For small strains about the positions `x`, with the lumped masses of `rest`.

    Under nodal pressure, a metal's bulk modulus acts at the nodes, and a rubber's λ.
    """
    young, poisson = float(material["young"]), material["poisson"]
    mu = young / (2 + 2 * poisson)
    lame = 2 * mu * poisson / (1 - 2 * poisson)
    is_metal = material["model"] != "neo-hookean"
    at_nodes = nodal * (lame + is_metal * 2 * mu / 3)

    def with_ones(points: Array) -> Array:
        return np.concatenate([np.ones((len(tets), 4, 1)), points[tets]], axis=2)

    gradient = np.linalg.inv(with_ones(x))[:, 1:].transpose(0, 2, 1)  # tet, corner, axis
    volume, rest_volume = (np.abs(np.linalg.det(with_ones(p))) / 6 for p in (x, rest))
    pairs = np.einsum("e,eai,ebj->eaibj", volume, gradient, gradient)
    shear = pairs.transpose(0, 1, 4, 3, 2) + np.einsum("eakbk,ij->eaibj", pairs, np.eye(3))
    freedoms = (3 * tets[:, :, None] + np.arange(3)).reshape(-1, 12)
    stiffness = np.zeros((x.size, x.size))
    blocks = (mu * shear + (lame - at_nodes) * pairs).reshape(-1, 12, 12)
    np.add.at(stiffness, (freedoms[:, :, None], freedoms[:, None, :]), blocks)

    swelling = np.zeros((len(x), x.size))  # how each node's volume changes
    shares = (volume[:, None, None] * gradient / 4).reshape(-1, 1, 12)
    np.add.at(swelling, (tets[:, :, None], freedoms[:, None, :]), shares)
    nodal_volume, mass = (
        np.bincount(tets.ravel(), np.repeat(v / 4, 4)) for v in (volume, rest_volume)
    )
    stiffness += at_nodes * swelling.T @ (swelling / nodal_volume[:, None])

    root = np.repeat(np.sqrt(material["density"] * mass), 3)
    return float(2 / np.sqrt(np.linalg.eigvalsh(stiffness / np.outer(root, root))[-1]))
