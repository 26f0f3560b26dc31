"""Taylor bars, a shock, a perforation and a crushed tube."""

import numpy as np

from . import cases, picture
from .report import Report, table
from .runner import Array, Result


def bar_shape(result: Result) -> tuple[float, float]:
    """The final length, and the foot's mean radius, in mm."""
    bar = np.unique(result.cells[result.dataset("CellData/body") == 0])
    start, end = 1000 * result.frames("Points")[[0, -1]][:, bar]
    rim = (start[:, 2] < 1e-6) & (np.hypot(start[:, 0], start[:, 1]) > 3.199)
    radius = np.linalg.norm(end[rim, :2] - end[rim, :2].mean(axis=0), axis=1)
    return float(np.ptp(end[:, 2])), float(radius.mean())


def worst_balance(result: Result) -> float:
    return float(np.abs(result.history["energy_balance"]).max())


def hourglass_share(result: Result) -> float:
    """Of the internal energy, at the end."""
    energy = result.summary["energy"]
    return float(energy["hourglass_energy"] / (energy["plastic_work"] + energy["strain_energy"]))


def taylor(report: Report) -> None:
    scenes = {
        "Copper, refined": cases.taylor(cases.COPPER, 227, 12 if report.fine else 10),
        "Copper, on a meshed anvil": cases.taylor_on_anvil(),
        "Copper": cases.taylor(cases.COPPER, 227),
        "Copper, `element: standard`": cases.taylor(cases.COPPER, 227, element="standard"),
        "Copper, hexes": cases.taylor(cases.COPPER, 227, element="hex"),
        "Copper, hexes, refined": cases.taylor(cases.COPPER, 227, 10, element="hex"),
        "Steel, hexes": cases.taylor(cases.STEEL, 287, element="hex"),
        "Steel, hexes, refined": cases.taylor(cases.STEEL, 287, 10, element="hex"),
        "Steel": cases.taylor(cases.STEEL, 287),
    }
    results = report.run_all("taylor", scenes)
    rows = (
        [
            name,
            np.count_nonzero(result.dataset("CellData/body") == 0),
            result.summary["steps"],
            *(f"{size:.2f}" for size in bar_shape(result)),
            f"{result.frames('CellData/plastic_strain')[-1].max():.2f}",
            f"{100 * worst_balance(result):.2f}%",
            f"{100 * hourglass_share(result):.1f}%" if "hexes" in name else "",
        ]
        for name, result in sorted(results.items())
    )
    table(
        "taylor",
        [
            "Case",
            "Elements",
            "Steps",
            "Length",
            "Foot radius",
            "Peak plastic strain",
            "Ledger",
            "Hourglass",
        ],
        rows,
    )
    view = picture.camera([0.3, -1, 0.3], [0, 0, 1])
    picture.draw(
        results["Copper, hexes, refined"], "taylor", [0, 1, 2, 4], view, "plastic_strain", 3.6
    )


def shock_state(result: Result, speed: float) -> tuple[float, float]:
    """The shock's speed through the material, and the pressure behind it."""
    late = result.history["time"] > result.times[1]
    momentum = result.vector("velocity", "left")[late, 0]
    front = -np.polyfit(result.history["time"][late], momentum, 1)[0] / speed * 10e-3
    depth = np.abs(result.frames("Points")[0][result.tets, 0].mean(axis=1))
    behind = (depth > 2e-3) & (depth < 6e-3)
    return float(front), float(result.frames("CellData/pressure")[-1][behind].mean())


def jump_conditions(speed: float) -> tuple[float, float]:
    front = 3940 + 1.49 * speed
    return front, 8930 * front * speed


def shock(report: Report) -> None:
    speeds = (250, 500, 1000)
    results = report.run_all("shock", {speed: cases.plate_impact(speed) for speed in speeds})
    rows = []
    for speed, result in results.items():
        (front, pressure), exact = shock_state(result, speed), jump_conditions(speed)
        pressures = f"{pressure / 1e9:.2f}", f"{exact[1] / 1e9:.2f}"
        rows.append(
            [
                speed,
                f"{front:.0f}",
                f"{exact[0]:.0f}",
                *pressures,
                f"{100 * worst_balance(result):.2f}%",
            ]
        )
    table(
        "shock",
        [
            "Particle speed",
            "Shock speed",
            "Jump condition",
            "Pressure, GPa",
            "Jump condition",
            "Ledger",
        ],
        rows,
    )


def far_half(result: Result) -> Array:
    return np.asarray(result.frames("Points")[0][result.cells, 1].mean(axis=1) > 0)


def perforation(report: Report) -> None:
    speeds = (200, 300, 400, 600, 900)
    results = report.run_all("perforation", {speed: cases.perforation(speed) for speed in speeds})
    rows = []
    for speed, result in results.items():
        momentum = result.vector("momentum")
        drift = np.abs(momentum - momentum[0]).max() / np.abs(momentum[0]).max()
        ball, plate = (
            f"{-result.vector('velocity', name)[-1, 2]:.0f}" for name in ("ball", "plate")
        )
        rows.append(
            [
                speed,
                ball,
                plate,
                result.summary["eroded_elements"],
                f"{drift:.0e}",
                f"{100 * worst_balance(result):.2f}%",
            ]
        )
    table(
        "perforation",
        ["Impact speed", "Ball at the end", "Plate", "Eroded tets", "Momentum drift", "Ledger"],
        rows,
    )
    view = picture.camera([0.15, -1, 0.35], [0, 0, 1])
    picture.draw(
        results[600], "perforation", [3, 7, 14], view, "plastic_strain", 2.4, far_half(results[600])
    )


def tube(report: Report) -> None:
    result = report.run_all("tube", {0: cases.example("tube")})[0]
    view = picture.camera([0.15, -1, 0.25], [0, 0, 1])
    picture.draw(result, "tube", [0, 8, 14, 20], view, "plastic_strain", 3.4, far_half(result))
