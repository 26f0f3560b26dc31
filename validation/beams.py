"""Beams of few layers against beam theory, and bars that soften until they break."""

import math
from typing import Any

import numpy as np

from . import cases
from .report import Report, figure, save, table
from .runner import Result, Scene

LENGTH, DEPTH, YOUNG, DENSITY, YIELD = 0.1, 0.01, 200e9, 7850, 200e6
MILD_STEEL = {"model": "j2", "density": DENSITY, "young": YOUNG, "poisson": 0.3, "yield": YIELD}
BEAM_FREQUENCY = 1.8751**2 * math.sqrt(YOUNG * DEPTH**2 / 12 / DENSITY) / LENGTH**2


def beam(material: dict[str, Any], layers: int, flatness: int, end: float, **keys: Any) -> Scene:
    """It is ten times as long as it is deep, and its cells are `flatness` times as long."""
    cells = [round(10 * layers / flatness), max(1, round(layers / flatness)), layers]
    body = cases.box("beam", [LENGTH, DEPTH, DEPTH], cells, **{"element": "hex"} | keys)
    probes = [{"name": "tip", "point": [LENGTH / 2, 0, 0]}]
    output = {"snapshots": 1, "history": 400}
    return cases.scene(
        material, [body], end, probes=probes, output=output, contact={"method": "none"}
    )


def cantilever(layers: int, flatness: int = 1, **keys: Any) -> Scene:
    """Under sudden gravity, for a period and a half."""
    held = [{"group": "xmin", "fix": "xyz"}]
    material = cases.elastic(DENSITY, YOUNG)
    case = beam(material, layers, flatness, 3 * math.pi / BEAM_FREQUENCY, constraints=held, **keys)
    return case | {"gravity": {"acceleration": [0, 0, -100]}}


def relative_frequency(result: Result) -> float:
    """Over Euler and Bernoulli's. The tip passes its mean once each half period."""
    time, height = result.history["time"], result.history["probe_position_z[tip]"]
    offset = height - (height.max() + height.min()) / 2
    at = np.flatnonzero(offset[1:] * offset[:-1] < 0)
    crossing = time[at] + np.diff(time)[at] * offset[at] / (offset[at] - offset[at + 1])
    return float(2 * math.pi / (crossing[2] - crossing[0]) / BEAM_FREQUENCY)


def thrown_beam(layers: int, **keys: Any) -> Scene:
    """Half of a simply supported beam, which is given a uniform speed. If it is rigid-plastic, its
    middle stops at m V² L² / (3 M) for the half length L (Symonds), which here is two depths."""
    speed = math.sqrt(2 * DEPTH * 3 * (YIELD * DEPTH**3 / 4) / (DENSITY * DEPTH**2 * LENGTH**2))
    held = [{"group": "xmin", "fix": "z"}, {"group": "xmax", "fix": "x"}]
    return beam(MILD_STEEL, layers, 1, 2e-3, constraints=held, velocity=[0, 0, speed], **keys)


def relative_deflection(result: Result) -> float:
    return float(np.ptp(result.history["probe_position_z[tip]"]) / (2 * DEPTH))


def bending(report: Report) -> None:
    meshes = [(1, 1), (2, 1), (4, 1), (2, 5), (4, 5)]
    kinds = {"hex": "hex", "tet": "nodal-pressure"}
    scenes = {
        (problem, kind, layers, flatness): cantilever(layers, flatness, element=element)
        if problem == "elastic"
        else thrown_beam(layers, element=element)
        for problem in ("elastic", "plastic")
        for kind, element in kinds.items()
        for layers, flatness in meshes
        if problem == "elastic" or flatness == 1
    }
    results = report.run_all("bending", scenes)
    rows = []
    for problem, title, measure in (
        ("elastic", "A cantilever's frequency", relative_frequency),
        ("plastic", "A plastic beam's deflection", relative_deflection),
    ):
        for kind, name in ("hex", "hexes"), ("tet", "tets"):
            found = (results.get((problem, kind, *mesh)) for mesh in meshes)
            rows.append([f"{title}, {name}", *(f"{measure(r):.3f}" if r else "" for r in found)])
    heading = ["Over beam theory", "1 layer", "2", "4", "2, flat 5 to 1", "4, flat 5 to 1"]
    table("bending", heading, rows)


FRACTURE_ENERGY, BAR_SIDE = 20e3, 2e-3


def softening_bar(n: int, **keys: Any) -> Scene:
    """A bar of n by n cells is pulled slowly. It does not harden, so the first cells to soften
    unload the rest."""
    material = MILD_STEEL | {"failure_strain": 1e-4, "softening": {"energy": FRACTURE_ENERGY}}
    pull = {"name": "pull", "group": "xmax", "velocity": {"x": [[0, 0], [5e-5, 0.5]]}}
    held = [{"group": "xmin", "fix": "x"}, pull]
    size, cells = [3 * BAR_SIDE, BAR_SIDE, BAR_SIDE], [3 * n, n, n]
    body = cases.box("bar", size, cells, **{"element": "hex", "constraints": held} | keys)
    return cases.scene(material, [body], 1e-3, contact={"method": "none"}, output={"history": 400})


def work_to_break(result: Result) -> float:
    """For each unit of the bar's section, over the fracture energy."""
    return float(result.history["external_work"][-1] / BAR_SIDE**2 / FRACTURE_ENERGY)


def softening(report: Report) -> None:
    sizes, kinds = (1, 2, 4), {"Hexes": "hex", "Tets": "nodal-pressure"}
    scenes = {
        (name, n): softening_bar(n, element=kind) for name, kind in kinds.items() for n in sizes
    }
    results = report.run_all("softening", scenes)
    rows = ([name, *(f"{work_to_break(results[name, n]):.3f}" for n in sizes)] for name in kinds)
    table("softening", ["Work over the fracture energy", "1 cell across", "2", "4"], rows)
    drawing, axes = figure(1, 1)
    for n in sizes:
        history = results["Hexes", n].history
        pulled = 0.5 * np.maximum(history["time"] - 2.5e-5, 0)
        stress = history["reaction_x[pull]"] / BAR_SIDE**2
        axes[0, 0].plot(1e3 * pulled, stress / 1e6, lw=1, label=f"{n} by {n} hexes")
    axes[0, 0].plot([0, 2e3 * FRACTURE_ENERGY / YIELD], [YIELD / 1e6, 0], "k--", label="The law")
    axes[0, 0].set(xlabel="Displacement, mm", ylabel="Force over section, MPa", xlim=(0, 0.3))
    axes[0, 0].legend()
    save(drawing, "softening")
