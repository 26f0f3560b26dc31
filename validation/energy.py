"""Scenes in which nothing should gain or lose energy. They lie along no axis."""

from typing import Any

import numpy as np

from .cases import box, elastic, move, rotation, scene, turn
from .report import Report, table
from .runner import Array, Result, Scene

TILT = turn([3, -1, 2], 41)
AXES = rotation([3, -1, 2], 41)
UP = AXES[:, 2]

RUBBERS = {
    "neo-hookean": elastic(1200, 8e6, 0.42),
    "elastic": {"model": "elastic", "density": 1200, "young": 8e6, "poisson": 0.42},
    "mooney-rivlin": {"model": "mooney-rivlin", "density": 1200, "C10": 9e5, "C01": 2e5}
    | {"poisson": 0.485},
}


def floor(height: float, **keys: Any) -> dict[str, Any]:
    return {"name": "floor", "point": height * UP, "normal": UP} | keys


def ringing_cube(material: str, element: str, end: float) -> Scene:
    """It strikes a wall hard enough to strain it by a tenth or more, and flies off."""
    speed = 9 if material == "mooney-rivlin" else 13
    cube = box("cube", 0.03, 4, TILT, element=element, velocity=-speed * UP)
    output = {"snapshots": 0, "history": 400}
    case = scene(RUBBERS[material], [cube], end, walls=[floor(-0.0151)], output=output)
    return case | {"contact": {"method": "none"}}


def plate_on_wall(layers: int, element: str = "hex", gap: float = 0.004) -> Scene:
    """In millimetres, tonnes and seconds. It arrives at 3,000."""
    plate = box("plate", [12, 12, 1.5], [4, 4, layers], TILT, element=element, velocity=-3000 * UP)
    return scene(elastic(2.7e-9, 7e4, 0), [plate], 2e-5, walls=[floor(-0.75 - gap)])


def clapping_plates(element: str = "hex") -> Scene:
    """Two plates of one layer, whose meshes do not match, meet flat at ±2."""
    bodies = [
        box(name, [1, 1, 0.1], [n, n, 1], turn([0, 0, 1], angle), move(0, 0, side * 0.0513), TILT)
        | {"element": element, "velocity": -2 * side * UP}
        for name, n, angle, side in (("lower", 6, 0, -1), ("upper", 7, 12, 1))
    ]
    return scene(elastic(1000, 1e9), bodies, 0.01)


def gain(result: Result) -> float:
    return float(result.energy.max() - 1)


def taken(result: Result) -> float:
    """By contact, over the energy at the start."""
    return float(-result.history["contact_normal_work"][-1] / result.history["total_energy"][0])


def along_up(result: Result, name: str, body: str) -> Array:
    return np.asarray(result.vector(name, body) @ UP)


def gains_and_rebounds(report: Report) -> None:
    elements, layers = ("hex", "tet"), (1, 2, 4)
    cubes = report.run_all(
        "ringing", {(m, e): ringing_cube(m, e, 8) for m in RUBBERS for e in elements}
    )
    table(
        "ringing",
        ["Material", "Element", "Steps", "Greatest gain"],
        ([f"`{m}`", f"`{e}`", r.summary["steps"], f"{gain(r):.1%}"] for (m, e), r in cubes.items()),
    )
    plates = report.run_all("rebound", {n: plate_on_wall(n) for n in layers})
    speeds = (along_up(result, "velocity", "plate")[-1] / 3000 for result in plates.values())
    rows = [
        ["Speed of rebound", *(f"{speed:.3f}" for speed in speeds)],
        ["Energy that the wall took", *(f"{taken(result):.1%}" for result in plates.values())],
    ]
    table("rebound", ["Layers", *map(str, layers)], rows)
