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
    function.argtypes = [reals, integers, ctypes.c_int64, integers, ctypes.c_int64]
    function.restype = ctypes.c_double
    return function


def overlap(result: Result, label: Array | None = None, inside: int | None = None) -> Array:
    """The depth of the deepest node in each frame.

    `label` sorts the tets into solids that share no node, and leaves out those with -1. The default
    is their body. With `inside`, only depths within that solid count.
    """
    label = result.dataset("CellData/body") if label is None else label
    surfaces = [
        geometry.surface(result.tets[label == solid])[0] for solid in np.unique(label[label >= 0])
    ]
    nodes = np.unique(np.concatenate(surfaces))
    pairs = [(faces, np.setdiff1d(nodes, faces)) for faces in surfaces]
    pairs = pairs if inside is None else [pairs[inside]]
    measure = deepest()
    return np.array(
        [
            max(measure(x, faces, len(faces), others, len(others)) for faces, others in pairs)
            for x in result.frames("Points")
        ]
    )
