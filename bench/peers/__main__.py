"""Runs the two blocks in Augury and in the other solvers that are installed, on one mesh."""

import argparse
import importlib.util
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from validation import cases
from validation.runner import Result, Scene, run

from . import Answer, Problem, calculix


def problem_of(scene: Scene, result: Result) -> Problem:
    material = scene["materials"]["solid"]
    return Problem(
        result.frames("Points")[0],
        result.frames("PointData/velocity")[0],
        result.tets,
        result.dataset("CellData/body"),
        material["density"],
        material["young"],
        material["poisson"],
        scene["time"]["end"],
    )


def solve_here(scene: Scene, folder: Path, threads: int) -> Answer:
    start = time.perf_counter()
    result = run(scene, folder, "--threads", str(threads))
    seconds, summary = time.perf_counter() - start, result.summary
    velocity = result.frames("PointData/velocity")[-1]
    stepping = summary["seconds"]["stepping"]
    return Answer("Augury", threads, summary["steps"], seconds, stepping, velocity)


def answers(scene: Scene, problem: Problem, folder: Path) -> Iterator[Answer]:
    counts = sorted({1, len(os.sched_getaffinity(0))})
    for threads in counts:
        yield solve_here(scene, folder, threads)
    if shutil.which("ccx"):
        yield from (calculix.solve(problem, folder, threads) for threads in counts)
    else:
        print("CalculiX is left out: there is no `ccx`.")
    if importlib.util.find_spec("akantu"):
        from . import akantu_model

        yield akantu_model.solve(problem, folder)
    else:
        print("Akantu is left out: it is not installed.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench.peers", description=__doc__)
    parser.add_argument("--cells", type=int, default=12, help="along a cube's side")
    scene = cases.blocks(parser.parse_args().cells) | {"output": {"snapshots": 1, "history": 1}}
    with tempfile.TemporaryDirectory() as name:
        problem = problem_of(scene, run(scene, Path(name), "--steps", "0"))
        print(f"{len(problem.tets)} tets\n")
        print("| Solver | Threads | Steps | ns per element-step | Seconds to solution", end=" ")
        print("| The upper block's final velocity |\n" + "| --- " * 6 + "|")
        for a in answers(scene, problem, Path(name)):
            ns = 1e9 * a.stepping_seconds / a.steps / len(problem.tets)
            velocity = ", ".join(f"{v:.1f}" for v in problem.mean_velocity(a.velocity, 1))
            print(f"| {a.solver} | {a.threads} | {a.steps} | {ns:.0f} | {a.seconds:.2f}", end=" ")
            print(f"| {velocity} |", flush=True)


if __name__ == "__main__":
    main()
