"""Pictures of deformed surfaces, drawn without a display."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from . import geometry, report
from .runner import Array, Result


def camera(towards_eye: Sequence[float], up: Sequence[float]) -> Array:
    """Rows: right, up, and towards the eye."""
    back = np.array(towards_eye) / np.linalg.norm(towards_eye)
    right = np.cross(up, back)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(back, right), back])


def draw(
    result: Result,
    name: str,
    frames: Sequence[int],
    view: Array,
    field: str = "von_mises",
    height: float = 3.0,
    keep: Array | None = None,
) -> None:
    """Frames side by side, with the nearer faces painted over the farther. `keep` chooses cells."""
    points = result.frames("Points")[list(frames)] @ view.T
    values = result.frames(f"CellData/{field}")[list(frames)]
    shown = np.ones(values.shape, dtype=bool) if keep is None else np.tile(keep, (len(frames), 1))
    if result.summary["eroded_elements"]:
        shown &= result.frames("CellData/eroded")[list(frames)] == 0
    scale = Normalize(0, np.percentile(values[shown], 99.7))
    colours = ScalarMappable(scale, matplotlib.colormaps["turbo"])
    drawing, axes = report.figure(1, len(frames), height, sharex=True, sharey=True)
    for axis, frame, x, value, cells in zip(axes[0], frames, points, values, shown, strict=True):
        faces, owner = geometry.surface(result.cells[cells])
        normal = geometry.area_vectors(x, faces)
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        seen = np.flatnonzero(normal[:, 2] > 0)
        seen = seen[np.argsort(x[faces[seen], 2].mean(axis=1))]
        light = np.clip(0.7 + 0.35 * normal[seen] @ [-0.3, 0.6, 0.75], 0, 1)
        paint = colours.to_rgba(value[cells][owner[seen]])[:, :3] * light[:, None]
        outline = list(x[faces[seen], :2])
        axis.add_collection(
            PolyCollection(outline, facecolors=paint, edgecolors=0.8 * paint, lw=0.2)
        )
        axis.autoscale_view()
        axis.set(aspect="equal", title=f"t = {result.times[frame]:.2g}")
        axis.set_axis_off()
    drawing.colorbar(colours, ax=axes, shrink=0.7, label=field.replace("_", " "))
    report.save(drawing, name)


def section(axis: Any, result: Result, frame: int, most: float) -> None:
    """The cells' faces in the plane y = 0, mirrored, in millimetres and by plastic strain.
    Debris is turned about the z axis into that plane."""
    start, x = result.frames("Points")[0], 1000 * result.frames("Points")[frame]
    alive = np.ones(len(result.cells), dtype=bool)
    if result.summary["eroded_elements"]:
        alive = result.frames("CellData/eroded")[frame] == 0
    faces = result.cells[alive][:, geometry.HEX_SIDES]
    cell, side = np.nonzero((np.abs(start[faces, 1]) < 1e-8).all(axis=2))
    strain = result.frames("CellData/plastic_strain")[frame][alive][cell]
    debris = np.delete(x, np.unique(result.cells[alive]), axis=0)
    for mirror in -1, 1:
        outline = list(x[faces[cell, side]][..., ::2] * [mirror, 1])
        style: dict[str, Any] = {
            "cmap": "YlOrRd",
            "clim": (0, most),
            "edgecolors": "0.3",
            "linewidths": 0.1,
        }
        axis.add_collection(PolyCollection(outline, array=strain, **style))
        axis.plot(mirror * np.hypot(debris[:, 0], debris[:, 1]), debris[:, 2], ".", ms=0.7, c="C0")
    axis.set_aspect(1)
    axis.grid(False)
