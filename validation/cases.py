"""Scenes with known answers. `n` is the number of cells along a unit or a cube's side."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

from .runner import ROOT, Array, Scene

RAMP_ANGLE = math.radians(30)
RAMP_GRAVITY = 100.0
LEAN_OUTPUT = {"snapshots": 12, "history": 400, "precision": "single", "fields": ["plastic_strain"]}


def elastic(density: float, young: float, poisson: float = 0.3) -> dict[str, Any]:
    return {"model": "neo-hookean", "density": density, "young": young, "poisson": poisson}


def move(x: float, y: float, z: float) -> dict[str, Any]:
    return {"translate": [x, y, z]}


def turn(axis: Sequence[float], degrees: float) -> dict[str, Any]:
    return {"rotate": {"axis": list(axis), "degrees": degrees}}


def solid(name: str, transform: Sequence[object], **keys: Any) -> dict[str, Any]:
    """A body that is cut into tets, as in the paper, unless the keys say otherwise."""
    own = {"name": name, "material": "solid", "element": "tet", "transform": list(transform)}
    return own | keys


def box(name: str, size: object, cells: object, *transform: object, **keys: Any) -> dict[str, Any]:
    return solid(name, transform, box={"size": size, "cells": cells}) | keys


def scene(material: dict[str, Any], bodies: list[dict[str, Any]], end: float, **keys: Any) -> Scene:
    return {"materials": {"solid": material}, "bodies": bodies, "time": {"end": end}} | keys


def blocks(n: int, **contact: Any) -> Scene:
    """The paper's two cubes, which meet at an angle."""
    bodies = [
        box("lower", 3, n, velocity=[0, 35, 0]),
        box("upper", 3, n, move(0, 3.8, 0), turn([1, 0, 0], 22), velocity=[-15, -35, -15]),
    ]
    return scene(elastic(2700, 1e8), bodies, 0.1, contact=contact)


def with_paper_settings(case: Scene, edge: float) -> Scene:
    """A grid of two element edges, and a fixed step of 1e-4 edges."""
    case["contact"]["grid_size"] = 2 * edge
    case["time"]["step"] = 1e-4 * edge
    return case


def ramp(n: int, rise_time: float = 0.1, **contact: Any) -> Scene:
    """The paper's unit cube on a slope of 30 degrees."""
    tilt = turn([0, 0, 1], -math.degrees(RAMP_ANGLE))
    cells = [4 * n, max(1, n // 4), round(1.5 * n)]
    bodies = [
        box("ramp", [4, 0.25, 1.5], cells, move(2, -0.125, 0), tilt, constraints=HELD),
        box("block", 1, n, move(0.77, 0.5, 0.03), tilt),
    ]
    gravity = {"acceleration": [0, -RAMP_GRAVITY, 0], "rise_time": rise_time}
    return scene(elastic(1e6, 1e10), bodies, 0.3, gravity=gravity, contact=contact)


def rigid_slide(friction: float, time: float, rise_time: float) -> float:
    """How far a rigid block slides. Once gravity has risen as 3s² - 2s³, its double integral is
    that of a sudden load which starts at half the rise time, plus a fortieth of its square."""
    pull = max(0.0, math.sin(RAMP_ANGLE) - friction * math.cos(RAMP_ANGLE))
    return RAMP_GRAVITY * pull * ((time - rise_time / 2) ** 2 / 2 + rise_time**2 / 40)


def pressed_cubes(n: int) -> Scene:
    """Two cubes that are driven together face to face, for timing."""
    bodies = [
        box("lower", 3, n, move(0, -1.5, 0), velocity=[0, 5, 0]),
        box("upper", 3, n, move(0.01, 1.5, 0.02), velocity=[0, -5, 0]),
    ]
    return scene(elastic(2700, 1e8), bodies, 0.1, output={"snapshots": 0, "history": 1})


def ball(name: str, radius: float, n: int, *transform: object, **keys: Any) -> dict[str, Any]:
    return solid(name, transform, sphere={"radius": radius, "cells": n}) | keys


SOFT = elastic(1000, 1e7)
HELD = [{"group": "ymin", "fix": "xyz"}]


def bars(n: int) -> Scene:
    """Two bars of length 4 and wave speed 100, end to end at ±1: contact lasts 0.08."""
    bodies = [
        box("lower", [1, 4, 1], [n, 4 * n, n], move(0, -2.01, 0), velocity=[0, 1, 0]),
        box("upper", [1, 4, 1], [n, 4 * n, n], move(0, 2.01, 0), velocity=[0, -1, 0]),
    ]
    return scene(elastic(1000, 1e7, 0), bodies, 0.16)


def hertz(n: int) -> Scene:
    bodies = [
        ball("lower", 1, n, move(0, -1.005, 0), velocity=[0, 1, 0]),
        ball("upper", 1, n, turn([0, 1, 0], 37), move(0, 1.005, 0), velocity=[0, -1, 0]),
    ]
    return scene(SOFT, bodies, 0.15)


def hertz_time() -> float:
    """2.868 (m² / (R E*² v))^(1/5), with the reduced mass, radius and modulus."""
    mass, radius, modulus, speed = 1000 * 4 / 3 * math.pi / 2, 0.5, 1e7 / 2 / (1 - 0.3**2), 2
    return float(2.868 * (mass**2 / (radius * modulus**2 * speed)) ** 0.2)


def corner(n: int) -> Scene:
    """A cube falls on its corner."""
    on_corner = [turn([0, 0, 1], 45), turn([1, 0, 0], -math.degrees(math.atan(0.5**0.5)))]
    bodies = [
        box("slab", [3, 1, 3], [3 * n, n, 3 * n], move(0, -0.5, 0), constraints=HELD),
        box("cube", 1, n, *on_corner, move(0.03, 0.88, 0.02), velocity=[0, -12, 0]),
    ]
    return scene(SOFT, bodies, 0.12)


def anvil(n: int, anvil_cells: int = 2) -> Scene:
    """A cube falls on a slab whose faces are far larger than its own."""
    bodies = [
        box("anvil", [3, 1, 3], [anvil_cells, 1, anvil_cells], move(0, -0.5, 0)),
        box("cube", 1, n, turn([1, 0, 0], 11.5), move(0.33, 0.62, 0.21), velocity=[0, -5, 0]),
    ]
    return scene(SOFT, bodies, 0.12)


def thin(n: int) -> Scene:
    """Three plates, each 0.3 of an edge thick, clap together."""
    thickness = 0.3 * 2 / n
    bodies = [
        box(
            f"plate{i}",
            [2, thickness, 2],
            [n, 1, n],
            move(0, (i - 1) * (thickness + 0.12), 0),
            turn([1, 0, 0], 2.9 * i),
            turn([0, 1, 0], 23 * i),
            velocity=[0, 3 - 3 * i, 0],
        )
        for i in range(3)
    ]
    return scene(SOFT, bodies, 0.2)


def pile(n: int, seed: int) -> Scene:
    """27 cubes and balls, turned at random, fall towards their middle."""
    chance = np.random.default_rng(seed)
    bodies = []
    for i, place in enumerate(1.8 * (np.indices((3, 3, 3)).reshape(3, -1).T - 1)):
        pose = turn(chance.normal(size=3).tolist(), chance.uniform(0, 180)), move(*place)
        velocity = -2 * place + chance.uniform(-1, 1, 3)
        body = ball(f"b{i}", 0.6, n, *pose) if chance.random() < 0.3 else box(f"b{i}", 1, n, *pose)
        bodies.append(body | {"velocity": velocity})
    return scene(SOFT, bodies, 0.6)


def near_miss(n: int) -> Scene:
    """Two rough cubes pass a tenth of an edge apart."""
    bodies = [
        box("lower", 1, n, velocity=[3, 0, 0]),
        box("upper", 1, n, move(1.3, 1 + 0.1 / n, 0.1), velocity=[-3, 0, 0]),
    ]
    return scene(SOFT, bodies, 0.45, contact={"friction": 0.5})


def rough_sphere(n: int) -> Scene:
    """A ball is launched without spin on a rough floor. It should roll by time 0.3."""
    everywhere = [{"group": side, "fix": "xyz"} for side in ("ymin", "ymax")]
    bodies = [
        box("floor", [5, 0.5, 1.5], [10, 1, 3], move(1.5, -0.25, 0), constraints=everywhere),
        ball("ball", 0.5, n, turn([1, 2, 3], 40), move(0, 0.5, 0), velocity=[7, 0, 0]),
    ]
    gravity = {"acceleration": [0, -50, 0], "rise_time": 0.1}
    return scene(elastic(1000, 1e7), bodies, 0.4, gravity=gravity, contact={"friction": 0.3})


def rotation(axis: Sequence[float], degrees: float) -> Array:
    k = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis))
    angle = math.radians(degrees)
    return np.asarray(np.eye(3) + math.sin(angle) * k + (1 - math.cos(angle)) * k @ k)


@dataclass(frozen=True)
class Pose:
    """The same case turned off the grid's axes, in other units of length, or far away."""

    degrees: float = 0
    unit: float = 1  # new lengths in an old one; mass and time keep theirs
    distance: float = 0

    def __call__(self, case: Scene) -> Scene:
        case = copy.deepcopy(case)
        matrix = self.unit * rotation([3, -1, 2], self.degrees)
        far = self.unit * self.distance * np.array([0.6, -0.64, 0.48])
        for body in case["bodies"]:
            body["transform"] += [turn([3, -1, 2], self.degrees), {"scale": self.unit}, move(*far)]
            body["velocity"] = matrix @ body.get("velocity", [0, 0, 0])
            body["spin"] = matrix @ body.get("spin", [0, 0, 0]) / self.unit
        for material in case["materials"].values():
            material["density"] /= self.unit**3
            if "young" in material:
                material["young"] /= self.unit
        if "gravity" in case:
            case["gravity"]["acceleration"] = matrix @ case["gravity"]["acceleration"]
        return case

    def undo(self, vectors: Array) -> Array:
        """For velocities and displacements."""
        return np.asarray(vectors @ rotation([3, -1, 2], self.degrees) / self.unit)


AWKWARD = Pose(degrees=41, unit=1000, distance=1500)


def mismatch(speed: float, stiffness: float, density: float, edge: int) -> Scene:
    """A tilted cube meets a slab at `speed` times the slower wave speed. The other arguments are
    the slab's stiffness, density and element size over the cube's."""
    n = max(4, edge)
    cells = [max(1, round(side * n / edge)) for side in (2, 1, 2)]
    velocity = 100 * speed * min(1, math.sqrt(stiffness / density))
    pose = turn([1, 0, 0.4], 9), move(0.1, 0.61 + 0.002, 0.05)
    bodies = [
        box("slab", [2, 1, 2], cells, move(0, -0.5, 0), material="slab"),
        box("cube", 1, n, *pose, velocity=[0, -velocity, 0]),
    ]
    case = scene(SOFT, bodies, 0.06 / velocity + 0.04 * 100 * speed / velocity)
    case["materials"]["slab"] = elastic(1000 * density, 1e7 * stiffness)
    return case


def every_step(case: Scene) -> Scene:
    return case | {"output": {"snapshots": 10**6, "history": 10**9}}


def example(name: str) -> Scene:
    folder = ROOT / "examples"
    case: Scene = yaml.safe_load((folder / f"{name}.yaml").read_text())
    for body in case["bodies"]:
        if "mesh" in body:
            body["mesh"] = str(folder / body["mesh"])
    return case


COPPER = {
    "model": "j2",
    "density": 8930,
    "young": 117e9,
    "poisson": 0.35,
    "yield": 400e6,
    "hardening": 100e6,
}
STEEL = {"model": "johnson-cook", "density": 7830, "young": 206.9e9, "poisson": 0.3}
STEEL |= {"A": 806e6, "B": 614e6, "n": 0.168, "C": 0.0089, "m": 1.1, "reference_rate": 1}
STEEL |= {
    "room_temperature": 20,
    "melt_temperature": 1540,
    "specific_heat": 460,
    "heat_fraction": 0.9,
}


def taylor(material: dict[str, Any], speed: float, n: int = 6, **keys: Any) -> Scene:
    """A rod of 32.4 by 6.4 mm strikes a smooth wall. With n = 6 it has 6,480 tets."""
    rod = {"radius": 3.2e-3, "length": 32.4e-3, "cells": [n, 5 * n]}
    bar = solid("bar", [move(0, 0, 16.2e-3)], cylinder=rod, velocity=[0, 0, -speed]) | keys
    walls = [{"point": [0, 0, 0], "normal": [0, 0, 1]}]
    return scene(
        material, [bar], 80e-6, walls=walls, contact={"method": "none"}, output={"snapshots": 4}
    )


def taylor_on_anvil() -> Scene:
    """The copper rod on a meshed anvil, which is a hundred times stiffer and denser."""
    case = taylor(COPPER, 227)
    held = [{"group": "zmin", "fix": "xyz"}]
    anvil = box("anvil", [20e-3, 20e-3, 2e-3], [10, 10, 1], move(1e-4, 3e-4, -1e-3))
    case["bodies"].append(anvil | {"material": "anvil", "constraints": held})
    case["materials"]["anvil"] = elastic(100 * 8930, 100 * 117e9)
    return case | {"walls": [], "contact": {}}


SHOCKED_COPPER = COPPER | {
    "yield": 90e6,
    "hardening": 0,
    "eos": {"sound_speed": 3940, "slope": 1.49, "gamma": 2},
}


def plate_impact(speed: float, n: int = 100) -> Scene:
    """Two copper plates 10 mm thick meet at ±speed, in uniaxial strain."""
    held = [{"inside": {"min": [-1, -1, -1], "max": [1, 1, 1]}, "fix": "yz"}]
    size = [10e-3, 20e-3 / n, 20e-3 / n]
    bodies = [
        box(
            name,
            size,
            [n, 2, 2],
            move(side * 5e-3, 0, 0),
            velocity=[-side * speed, 0, 0],
            constraints=held,
        )
        for name, side in (("left", -1), ("right", 1))
    ]
    return scene(SHOCKED_COPPER, bodies, 8e-3 / (3940 + 1.49 * speed), output={"snapshots": 4})


def on_elements(case: Scene, element: str) -> Scene:
    return case | {"bodies": [body | {"element": element} for body in case["bodies"]]}


def perforation(speed: float) -> Scene:
    case = on_elements(example("perforation"), "tet")
    case["bodies"][0]["velocity"] = [0, 0, -speed]
    return case
