"""Measures the CPU's speed and memory. Runs take turns, so that noise hits all alike."""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from validation import cases
from validation.runner import Array, Scene, run

ROUNDS = 3
CELLS, LARGE_CELLS = 44, 94  # a million tets and ten million

Summary = dict[str, Any]
Round = dict[str, float]


def write_gmsh(path: Path, points: Array, tets: Array) -> None:
    with path.open("w") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points)}\n")
        np.savetxt(file, np.c_[1 : len(points) + 1, points], "%d %.17g %.17g %.17g")
        file.write(f"$EndNodes\n$Elements\n{len(tets)}\n")
        np.savetxt(file, np.c_[1 : len(tets) + 1, tets + 1], "%d 4 0 %d %d %d %d")
        file.write("$EndElements\n")


def shuffled(scene: Scene, folder: Path) -> Scene:
    """The same cubes, from a file whose nodes and elements are in random order."""
    cube = scene | {"bodies": [scene["bodies"][0] | {"transform": []}]}
    result = run(cube, folder, "--steps", "0")
    points, random = result.frames("Points")[0], np.random.default_rng(1)
    order = random.permutation(len(points))
    path = folder / "shuffled.msh"
    write_gmsh(path, points[order], random.permutation(np.argsort(order)[result.tets]))
    bodies = [{k: v for k, v in body.items() if k != "box"} for body in scene["bodies"]]
    return scene | {"bodies": [body | {"mesh": str(path)} for body in bodies]}


def apart(scene: Scene, lengths: float) -> Scene:
    lower, upper = scene["bodies"]
    moves = [*upper["transform"], cases.move(*[3 * lengths / 3**0.5] * 3)]
    return scene | {"bodies": [lower, upper | {"transform": moves}]}


def flowing(material: dict[str, Any], speed: float) -> Scene:
    """A million tets that spin fast enough for all of them to flow, with a rim at `speed`."""
    cube = cases.box("cube", 0.03, 55, spin=[0, 0, speed / 0.015])
    output = {"snapshots": 0, "history": 1}
    return cases.scene(material, [cube], 1e-4, contact={"method": "none"}, output=output)


def nanoseconds(summary: Summary) -> float:
    return 1e9 * float(summary["seconds"]["stepping"] / summary["steps"] / summary["elements"])


def measure(baseline: str, scenes: dict[str, tuple[Scene, int]], folder: Path) -> Round:
    output = subprocess.run([baseline, "56", "20"], check=True, capture_output=True).stdout
    figures = {"baseline": float(json.loads(output)["ns_per_element_step"])}
    for name, (scene, threads) in scenes.items():
        summary = run(scene, folder, "--threads", str(threads), "--steps", "100").summary
        phases = summary["phase_seconds"]
        contact = phases["contact_search"] + phases["contact_solve"]
        figures |= {name: nanoseconds(summary), f"{name} share": contact / sum(phases.values())}
    return figures


def speed(name: str) -> Callable[[Round], float]:
    return lambda figures: figures["baseline"] / figures[name]


FIGURES: list[tuple[str, Callable[[Round], float]]] = [
    ("The baseline, in ns per element-step", lambda r: r["baseline"]),
    ("`patch`, one thread, in ns per element-step", lambda r: r["patch"]),
    ("Speed over the baseline: no contact, one thread", speed("none")),
    ("`patch`, one thread", speed("patch")),
    ("`patch`, two threads", speed("two")),
    ("`patch`, two threads, `precision: mixed`", speed("mixed")),
    ("`apic`, one thread", speed("apic")),
    ("`j2`, flowing, one thread", speed("j2")),
    ("`johnson-cook`, flowing, one thread", speed("johnson-cook")),
    ("Contact's share of the `patch` step", lambda r: r["patch share"]),
    ("Time 10,000 lengths apart, over neighbours'", lambda r: r["far"] / r["near"]),
    ("Time numbered at random, over in order", lambda r: r["random"] / r["patch"]),
]


def main() -> None:
    scene = cases.pressed_cubes(CELLS)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scenes = {
            "none": (scene | {"contact": {"method": "none"}}, 1),
            "patch": (scene, 1),
            "random": (shuffled(scene, folder), 1),
            "two": (scene, 2),
            "mixed": (scene | {"precision": "mixed"}, 2),
            "apic": (scene | {"contact": {"method": "apic"}}, 1),
            "j2": (flowing(cases.COPPER, 1000), 1),
            "johnson-cook": (flowing(cases.STEEL, 1500), 1),
            "near": (apart(scene, 2), 1),
            "far": (apart(scene, 1e4), 1),
        }
        rounds = [measure(sys.argv[1], scenes, folder) for _ in range(ROUNDS)]
        large = cases.pressed_cubes(LARGE_CELLS) | {"output": {"snapshots": 2, "history": 1}}
        summary = run(large, folder, "--threads", "1", "--steps", "100").summary

    print("| Figure | Median | Range |\n| --- | --- | --- |")
    for title, figure in FIGURES:
        values = [figure(figures) for figures in rounds]
        middle = statistics.median(values)
        print(f"| {title} | {middle:.3g} | {min(values):.3g} to {max(values):.3g} |")
    ratio = nanoseconds(summary) / statistics.median(figures["patch"] for figures in rounds)
    peak = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / summary["elements"]
    print(f"| Ten million tets: time per tet, over a million's | {ratio:.2f} | |")
    print(f"| Their peak bytes per tet, with snapshots | {peak:.0f} | |")
    print(f"| Their set-up, in seconds | {summary['seconds']['setup']:.0f} | |")


if __name__ == "__main__":
    main()
