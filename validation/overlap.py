"""Overlap between bodies in every frame of a result, by the brute force of overlap.c."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from . import geometry
from .runner import Array, Result


@cache
def deepest() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/overlap.so"
        flags = [
            "-O3",
            "-march=native",
            "-ffinite-math-only",
            "-fno-signed-zeros",
            "-shared",
            "-fPIC",
        ]
        subprocess.run(
            ["cc", *flags, Path(__file__).with_suffix(".c"), "-o", library, "-lm"], check=True
        )
        function = ctypes.CDLL(library).deepest
    reals, integers = (np.ctypeslib.ndpointer(kind, flags="C") for kind in (np.float64, np.int64))
    rows: list[Any] = [integers, ctypes.c_int64]
    function.argtypes = [reals, *(3 * rows)]
    function.restype = ctypes.c_double
    return function


def overlap(
    result: Result, label: Array | None = None, inside: int | None = None, with_edges: bool = True
) -> Array:
    """The depth of the deepest node or edge in each frame.

    `label` sorts the cells into solids that share no node, and leaves out those with -1. The
    default is their body. With `inside`, only depths within that solid count. The edges of eroded
    tets are no material, so a run that has any needs `with_edges` off. A hex's face counts as two
    triangles.
    """
    label = result.dataset("CellData/body") if label is None else label
    surfaces = [
        geometry.surface(result.cells[label == solid])[0] for solid in np.unique(label[label >= 0])
    ]
    corners = np.concatenate(surfaces)
    sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    if corners.shape[1] == 4:
        surfaces = [np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]]) for quads in surfaces]
    edges = np.unique(np.sort(sides), axis=0)
    arguments = []
    for faces in surfaces if inside is None else [surfaces[inside]]:
        others = np.ascontiguousarray(edges[~np.isin(edges[:, 0], faces)])
        nodes = np.unique(others)
        faces = np.ascontiguousarray(faces)
        arguments.append((faces, len(faces), nodes, len(nodes), others, len(others) * with_edges))
    measure = deepest()
    return np.array([max(measure(x, *one) for one in arguments) for x in result.frames("Points")])
