"""Børvik's plates and a long rod against their experiments. Meshes are drawn in millimetres."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import cases, geometry, picture, shapes
from .metals import hourglass_share
from .report import Report, figure, save, table
from .runner import Array, Result, Scene
from .shapes import MM, Solids, spaced, widening

WELDOX = {"model": "modified-johnson-cook", "density": 7850, "young": 200e9, "poisson": 0.33}
WELDOX |= {"A": 490e6, "B": 807e6, "n": 0.73, "C": 0.0114, "m": 0.94, "reference_rate": 5e-4}
WELDOX |= {"room_temperature": 293, "melt_temperature": 1800, "specific_heat": 452}
WELDOX |= {"damage": {"D1": 0.0705, "D2": 1.732, "D3": -0.54, "D4": -0.015, "critical": 0.3}}
TOOL_STEEL = {"model": "j2", "young": 204e9, "poisson": 0.33, "yield": 1.9e9, "hardening": 15e9}
LIMITS = {"blunt": 184.5, "hemisphere": 292.1, "cone": 290.6}
RECALLED_SHOTS = {"blunt": (303.5, 199.7), "hemisphere": (420.6, 284.3), "cone": (405.7, 312.0)}
CORE = 3  # cells across the middle of a quarter disc, and half of those around it


def body(name: str, solids: Solids, folder: Path, **keys: Any) -> dict[str, Any]:
    """Nodes at the greatest radius are the group `rim`."""
    radius = np.hypot(*solids.points[:, :2].T)
    groups = {"rim": np.flatnonzero(radius > 0.9999 * radius.max())}
    mesh = Solids(MM * solids.points, solids.cells).write(folder / f"{name}.inp", groups)
    return {"name": name, "mesh": mesh, "material": name, "element": "hex"} | keys


def volume(solids: Solids) -> float:
    return float(geometry.hex_volumes(solids.points, np.array(solids.cells)).sum())


def projectile(nose: str) -> Solids:
    """It is 20 across, with its tip at height 0. The cone of 30 is cut off at a radius of 1."""
    lengths = {"blunt": (0, 80), "hemisphere": (10, 73.3), "cone": (27, 68)}
    tip, shank = lengths[nose]
    radii = np.linspace(5, 10, 4 if nose == "blunt" else 5)
    layers = {"blunt": 0, "hemisphere": 4, "cone": 10}[nose]
    heights = np.r_[np.linspace(0, 1, layers + 1)[:-1] - 1, 0, widening(0, shank, 1.5, 1.3)]

    def sharpen(x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        """The nose is drawn from -1 to 0, as a stack of discs or of domes."""
        down, radius = np.maximum(-z, 0), np.maximum(np.hypot(x, y), 1e-9)
        if nose == "cone":
            return x * (1 - 0.9 * down), y * (1 - 0.9 * down), np.maximum(z, 0) + tip * (1 - down)
        latitude = np.radians(50) * radius / 10
        rim = np.radians(90 - 40 * down)
        across = np.sin(rim) * np.sin(latitude) / np.sin(np.radians(50)) / (radius / 10)
        across = 1 + down * (across - 1) + down * (1 - down) * (np.sin(rim) - across)
        sunk = np.cos(rim) + down * (np.cos(latitude) - np.cos(np.radians(50)))
        return x * across, y * across, np.maximum(z, 0) + tip * (1 - sunk * (down > 0))

    return shapes.quarter_disc(CORE, radii, heights).moved(sharpen)


def plate(nose: str, size: float) -> Solids:
    """It is 12 thick and 500 across, below height 0. Its cells are `size` deep, and as wide where
    it fails: around the edge of a blunt nose, and under the others."""
    coarse = max(1.0, size)
    if nose == "blunt":
        band = np.r_[widening(9.25, 4, size, 1.5)[::-1], spaced(9.25, 11.25, size)]
    else:
        band = spaced(1.3 * CORE * size, 11.25, size)
    radii = np.r_[band, widening(11.25, 16, size, 1.3), widening(16, 250, 1.5 * coarse, 1.35)]
    return shapes.quarter_disc(CORE, radii, spaced(-12, 0, size))


def perforation(nose: str, speed: float, size: float, folder: Path) -> Scene:
    """A quarter of it, with no friction for the blunt nose and 0.05 for the others."""
    shot = projectile(nose).moved(lambda x, y, z: (x, y, z + 0.01))
    clamped = [*shapes.QUARTER, {"group": "rim", "fix": "xyz"}]
    density = 0.197 / (4 * volume(shot) * MM**3)
    end = {"blunt": 200e-6, "hemisphere": 320e-6, "cone": 360e-6}[nose]
    return {
        "materials": {"shot": TOOL_STEEL | {"density": density}, "plate": WELDOX},
        "bodies": [
            body("shot", shot, folder, velocity=[0, 0, -speed], constraints=shapes.QUARTER),
            body("plate", plate(nose, size), folder, constraints=clamped),
        ],
        "contact": {"friction": 0 if nose == "blunt" else 0.05},
        "time": {"end": end * min(1, 1.15 * LIMITS[nose] / speed) ** 2},
        "output": cases.LEAN_OUTPUT,
    }


def residual_speed(result: Result) -> float:
    return float(-result.history["residual_velocity_z[shot]"][-1])


def ballistic_limit(shots: dict[float, float]) -> tuple[float, float, float]:
    """The fastest shot that was stopped, the limit, and the slowest that was not. A stopped one
    moves with the plate. By Recht and Ipson, the squares of the two speeds are on a line."""
    through = sorted(speed for speed, left in shots.items() if left > 0.1 * speed)
    stopped = max((speed for speed in shots if speed < through[0]), default=0)
    line = np.polyfit([shots[v] ** 2 for v in through[:2]], np.square(through[:2]), 1)
    return stopped, float(np.clip(np.sqrt(line[1]), stopped, through[0])), through[0]


def borvik(report: Report) -> None:
    parts = dict.fromkeys(LIMITS, (0.95, 1.1, 1.2, 1.3)) | {"hemisphere": (0.86, 0.95, 1.1, 1.2)}
    sizes = {"blunt": (0.5, 0.25), "hemisphere": (1, 0.6), "cone": (1, 0.6)}
    scenes = {
        (nose, size, speed): perforation(nose, speed, size, report.work / f"{nose}-{size}")
        for nose, limit in LIMITS.items()
        for size in sizes[nose]
        for speed in (
            *(round(limit * part) for part in parts[nose]),
            RECALLED_SHOTS[nose][0],
        )
    }
    results = report.run_all("borvik", scenes)
    drawing, axes = figure(2, 3, 3.1)
    rows = []
    for column, (nose, limit) in enumerate(LIMITS.items()):
        fast, recalled = RECALLED_SHOTS[nose]
        for size in sizes[nose]:
            shots = {k[2]: residual_speed(r) for k, r in results.items() if k[:2] == (nose, size)}
            stopped, found, through = ballistic_limit(shots)
            rows.append(
                [
                    nose,
                    size,
                    f"{stopped:.0f}; {through:.0f}",
                    f"{found:.0f}",
                    limit,
                    f"{100 * (found / limit - 1):+.0f}%",
                    f"{shots[fast]:.0f}",
                    f"{recalled:.0f} at {fast:.0f}",
                ]
            )
            axes[0, column].plot(
                list(shots), np.maximum(list(shots.values()), 0), "o-", label=f"{size} mm"
            )
        axes[0, column].plot([limit], [0], "k^", label="Measured limit")
        axes[0, column].plot([fast], [recalled], "kx", label="Recalled shot")
        axes[0, column].set(title=nose.capitalize(), xlabel="Impact speed, m/s")
        axes[0, column].legend()
        picture.section(
            axes[1, column], results[nose, sizes[nose][1], fast], (8, 6, 5)[column], 1.5
        )
        axes[1, column].set(xlim=(-26, 26), ylim=(-45, 8), xlabel="mm")
    axes[0, 0].set(ylabel="Residual speed, m/s")
    heading = ["Nose", "Cell, mm", "Stopped; through", "Limit", "Measured", "Error"]
    table("borvik", [*heading, "Residual speed", "Recalled†"], rows)
    save(drawing, "borvik")


def johnson_cook(density: float, young: float, poisson: float, **keys: Any) -> dict[str, Any]:
    constants = {"model": "johnson-cook", "density": density, "young": young, "poisson": poisson}
    return constants | {"room_temperature": 293, "failure_strain": 1.5} | keys


TUNGSTEN = johnson_cook(17600, 364e9, 0.3, A=1506e6, B=177e6, n=0.12, C=0.016, m=1)
TUNGSTEN |= {"melt_temperature": 1723, "specific_heat": 134}
TUNGSTEN |= {"eos": {"sound_speed": 4029, "slope": 1.237, "gamma": 1.54}}
ARMOUR = johnson_cook(7850, 207e9, 0.29, A=792e6, B=510e6, n=0.26, C=0.014, m=1.03)
ARMOUR |= {"melt_temperature": 1793, "specific_heat": 477}
ARMOUR |= {"eos": {"sound_speed": 4578, "slope": 1.33, "gamma": 1.67}}
ROD_LENGTH, ROD_DEPTH = 100, 0.852


def long_rod(across: int, folder: Path, whole: bool = False, **keys: Any) -> Scene:
    """A rod of 100 by 10 at 1,500 m/s, with so many cells across it, on a block of 300 by 250."""
    size, n = 10 / across, max(1, round(across / 4))
    rod = shapes.quarter_disc(
        n, np.linspace(n * size, 5, across // 2 - n + 1), spaced(0, ROD_LENGTH, size)
    )
    wider = math.sqrt(math.pi * 25 * ROD_LENGTH / 4 / volume(rod))  # for the round rod's mass
    rod = rod.moved(lambda x, y, z: (wider * x, wider * y, z + 0.01))
    radii = np.r_[spaced(5, 12, size), widening(12, 150, size, 1.4)]
    heights = np.r_[widening(-115, -250, size, 1.5)[::-1], spaced(-115, 0, size)]
    block = shapes.quarter_disc(across // 2, radii, heights)
    if whole:
        rod, block = shapes.whole_disc(rod), shapes.whole_disc(block)
    keys |= {} if whole else {"constraints": shapes.QUARTER}
    return {
        "materials": {"rod": TUNGSTEN, "block": ARMOUR},
        "bodies": [
            body("rod", rod, folder, velocity=[0, 0, -1500], **keys),
            body("block", block, folder, **keys),
        ],
        "time": {"end": 240e-6},
        "output": cases.LEAN_OUTPUT,
    }


@dataclass
class Crater:
    depths: Array  # in rod lengths, at each frame
    off_axis: float  # of its floor at the end, in rod diameters


def crater(result: Result) -> Crater:
    """Its floor is the lowest face of the block that looks up and was not there at the start."""
    points, cells = result.frames("Points") / MM, result.cells
    in_block = result.dataset("CellData/body") == 1
    nodes = np.unique(cells[in_block])
    start = points[0][nodes]
    rim = nodes[(start[:, 2] > -1e-3) & (np.hypot(start[:, 0], start[:, 1]) > 149.9)]
    depths = []
    for x, eroded in zip(points, result.frames("CellData/eroded"), strict=True):
        faces, _ = geometry.surface(cells[in_block & (eroded == 0)])
        centres, areas = x[faces].mean(axis=1), geometry.area_vectors(x, faces)
        centres = centres[areas[:, 2] > 0.3 * np.linalg.norm(areas, axis=1)]
        depth = x[rim, 2].mean() - centres[:, 2]
        depths.append(depth.max() / ROD_LENGTH)
    floor = centres[depth > depth.max() - 2].mean(axis=0)
    return Crater(np.array(depths, dtype=float), float(np.hypot(*floor[:2]) / 10))


def rod(report: Report) -> None:
    models = {"A quarter, 4": (4, False), "A quarter, 8": (8, False), "Whole, 6": (6, True)}
    scenes = {
        name: long_rod(n, report.work / f"rod-mesh-{n}", whole)
        for name, (n, whole) in models.items()
    }
    removal = {"debris": "remove"}
    scenes["A quarter, 8, debris removed"] = long_rod(
        8, report.work / "rod-mesh-8", erosion=removal
    )
    results = report.run_all("rod", scenes)
    drawing, axes = figure(1, 3, 3.6, width_ratios=[2.4, 1, 1])
    rows = []
    for name, result in results.items():
        found = crater(result)
        depth, creep = found.depths[-1], np.ptp(found.depths[-3:])
        axis = f"{found.off_axis:.2f}" if name.startswith("Whole") else ""
        rows.append(
            [
                name,
                f"{depth:.3f}",
                f"{100 * (depth / ROD_DEPTH - 1):+.0f}%",
                f"{creep:.3f}",
                axis,
                f"{100 * hourglass_share(result):.0f}%",
            ]
        )
        axes[0, 0].plot(1e6 * result.times, found.depths, label=name)
    axes[0, 0].axhline(ROD_DEPTH, c="k", ls="--", label="Lanz and Odermatt")
    axes[0, 0].set(xlabel="Time, µs", ylabel="Depth over the rod's length")
    axes[0, 0].legend()
    for plot, frame in zip(axes[0, 1:], (4, 12), strict=True):
        picture.section(plot, results["A quarter, 8"], frame, 1.5)
        plot.set(xlim=(-25, 25), ylim=(-100, 15), xlabel="mm")
    heading = ["Model, and cells across the rod", "Depth", "Error", "Change in the last 40 µs"]
    table("rod", [*heading, "Off the axis", "Hourglass"], rows)
    save(drawing, "long-rod")
