"""An aluminium tube that folds, against two fits to tests."""

from pathlib import Path

import numpy as np

from . import cases, picture, shapes
from .metals import hourglass_share
from .report import Report, figure, save, table
from .runner import Array, Result, Scene
from .shapes import MM

DIAMETER, WALL, LENGTH, SPEED, RISE = 50, 2, 60, 40, 5e-5
HARDENING = [[0, 180e6], [0.02, 200e6], [0.08, 228e6], [0.3, 255e6], [1, 280e6]]
ALUMINIUM = {"model": "j2", "density": 2700, "young": 69e9, "poisson": 0.33, "hardening": HARDENING}
GUILLOW, ABRAMOWICZ = 36.5e3, 43.1e3


def tube(layers: int, folder: Path) -> Scene:
    """A quarter of it is driven onto a rough wall. A slight bulge starts the first fold there."""

    def bend(radius: Array, angle: Array, z: Array) -> tuple[Array, ...]:
        radius = radius + 0.15 * WALL * np.where(z < 14, np.sin(np.pi * z / 14), 0) ** 2
        return MM * radius * np.cos(angle), MM * radius * np.sin(angle), MM * z

    radii = np.linspace(DIAMETER - WALL, DIAMETER + WALL, layers + 1) / 2
    lines = radii, np.linspace(0, np.pi / 2, 9), shapes.spaced(0, LENGTH, WALL / layers)
    ram = {"group": "wmax", "fix": "xy", "velocity": {"z": [[0, 0], [RISE, -SPEED]]}}
    body = {"name": "tube", "mesh": shapes.bent_grid(folder / "tube.inp", lines, bend)}
    body |= {"material": "aluminium", "element": "hex"}
    return {
        "materials": {"aluminium": ALUMINIUM},
        "bodies": [body | {"constraints": [*shapes.QUARTER, ram]}],
        "walls": [{"name": "floor", "point": [0, 0, 0], "normal": [0, 0, 1], "friction": 0.3}],
        "contact": {"friction": 0.2},
        "time": {"end": 0.68 * LENGTH * MM / SPEED + RISE / 2},
        "output": cases.LEAN_OUTPUT | {"fields": ["plastic_strain", "contact_force"]},
    }


def force_over_stroke(result: Result) -> tuple[Array, Array]:
    """The whole tube's, over the stroke as a part of the length."""
    stroke = np.maximum(result.history["time"] - RISE / 2, 0) * SPEED / (LENGTH * MM)
    return stroke, 4 * result.history["wall_force_z[floor]"]


def mean_force(result: Result) -> float:
    stroke, force = force_over_stroke(result)
    return float(force[(stroke > 0.1) & (stroke < 0.6)].mean())


def folding(report: Report) -> None:
    results = report.run_all(
        "folding", {n: tube(n, report.work / f"tube-mesh-{n}") for n in (4, 2)}
    )
    drawing, axes = figure(1, 3, 3.4, width_ratios=[2.6, 1, 1])
    rows = []
    for plot, (layers, result) in zip(axes[0, 1:], sorted(results.items()), strict=True):
        force = mean_force(result)
        errors = (f"{100 * (force / fit - 1):+.0f}%" for fit in (GUILLOW, ABRAMOWICZ))
        touching = np.count_nonzero(
            result.frames("PointData/contact_force")[-1].any(axis=1)
            & (result.frames("Points")[-1, :, 2] > WALL * MM)
        )
        rows.append(
            [
                layers,
                f"{force / 1e3:.1f}",
                *errors,
                touching,
                f"{100 * hourglass_share(result):.1f}%",
            ]
        )
        stroke, forces = force_over_stroke(result)
        axes[0, 0].plot(stroke, forces / 1e3, lw=1, label=f"{layers} layers")
        picture.section(plot, result, -1, 1)
        plot.set(xlim=(20, 34), ylim=(0, 21), xlabel="mm")
    axes[0, 0].axhline(GUILLOW / 1e3, c="k", ls="--", label="Guillow's mean")
    axes[0, 0].axhline(ABRAMOWICZ / 1e3, c="k", ls=":", label="Abramowicz's mean")
    axes[0, 0].set(xlabel="Stroke over length", ylabel="Force, kN")
    axes[0, 0].legend()
    heading = ["Layers", "Mean force, kN", "Over Guillow's", "Over Abramowicz's†"]
    table("folding", [*heading, "Nodes on other folds", "Hourglass"], rows)
    save(drawing, "folding")
