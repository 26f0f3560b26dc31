"""CalculiX: explicit dynamics with C3D4 elements and penalty contact."""

import os
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from . import Answer, Problem

# In version 2.20, surface-to-surface contact takes over ten times as long, and ten times this
# penalty crashes.
CONTACT = "NODE TO SURFACE"
PENALTY = 1  # times E over an element's edge


def mesh_cards(problem: Problem) -> Iterator[str]:
    yield "*NODE, NSET=ALL"
    for number, point in enumerate(problem.points, 1):
        yield f"{number}, " + ", ".join(f"{x:.12e}" for x in point)
    yield "*ELEMENT, TYPE=C3D4, ELSET=SOLID"
    for number, tet in enumerate(problem.tets + 1, 1):
        yield f"{number}, " + ", ".join(map(str, tet))
    for body in (0, 1):
        yield f"*SURFACE, NAME=SKIN{body}, TYPE=ELEMENT"
        yield from (f"{tet + 1}, S{side + 1}" for tet, side in problem.surface(body))
    yield "*INITIAL CONDITIONS, TYPE=VELOCITY"
    for (node, axis), value in np.ndenumerate(problem.velocity):
        yield f"{node + 1}, {axis + 1}, {value:.12e}"


def deck(problem: Problem) -> str:
    shear = problem.young / (2 + 2 * problem.poisson)
    bulk = problem.young / (3 - 6 * problem.poisson)
    cards = "\n".join(mesh_cards(problem))
    return f"""{cards}
*MATERIAL, NAME=RUBBER
*HYPERELASTIC, NEO HOOKE
{shear / 2:e}, {2 / bulk:e}
*DENSITY
{problem.density:e}
*SOLID SECTION, ELSET=SOLID, MATERIAL=RUBBER
*SURFACE INTERACTION, NAME=SMOOTH
*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR
{PENALTY * problem.young / problem.edge:e}, {1e-6 * problem.young:e}
*CONTACT PAIR, INTERACTION=SMOOTH, TYPE={CONTACT}
SKIN1, SKIN0
*STEP, NLGEOM, INC=10000000
*DYNAMIC, EXPLICIT, ALPHA=0
{problem.end / 100:e}, {problem.end:e}
*NODE PRINT, NSET=ALL, FREQUENCY=10000000
V
*END STEP
"""


def solve(problem: Problem, folder: Path, threads: int) -> Answer:
    (folder / "blocks.inp").write_text(deck(problem))
    start = time.perf_counter()
    log = subprocess.run(
        ["ccx", "blocks"],
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": str(threads)},
        check=True,
        capture_output=True,
        text=True,
    ).stdout
    seconds = time.perf_counter() - start
    rows = (folder / "blocks.dat").read_text().split("\n")[-len(problem.points) - 1 : -1]
    step = float(re.findall(r"SELECTED time increment:\s*(\S+)", log)[-1])
    version = re.findall(r"Version (\S+?),", log)[0]
    steps = int(np.ceil(problem.end / step))
    return Answer(f"CalculiX {version}", threads, steps, seconds, seconds, np.loadtxt(rows)[:, 1:])
