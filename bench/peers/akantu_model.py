"""Akantu: its lumped explicit scheme, finite-strain elasticity and penalty contact.

Its neo-Hookean material is not implemented in the wheel.
"""

import time
from importlib.metadata import version
from pathlib import Path

import akantu
import numpy as np

from . import SIDES, Answer, Problem

PENALTY = 1  # times E over an element's edge
SAFETY = 0.5  # of the step that Akantu calls stable


def gmsh_text(problem: Problem) -> str:
    """With a group for each body's surface, whose faces go anticlockwise from outside."""
    elements = [
        (2, body + 1, problem.tets[tet, SIDES[side][::-1]])
        for body in (0, 1)
        for tet, side in problem.surface(body)
    ] + [(4, 3, tet) for tet in problem.tets]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", "3"]
    lines += ['2 1 "skin0"', '2 2 "skin1"', '3 3 "rubber"', "$EndPhysicalNames"]
    lines += ["$Nodes", str(len(problem.points))]
    lines += [f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(problem.points, 1)]
    lines += ["$EndNodes", "$Elements", str(len(elements))]
    for number, (kind, group, nodes) in enumerate(elements, 1):
        lines.append(f"{number} {kind} 2 {group} {group} " + " ".join(map(str, nodes + 1)))
    return "\n".join([*lines, "$EndElements", ""])


def settings(problem: Problem) -> str:
    """With a tight projection tolerance, it finds no contact between these triangles."""
    return f"""material elastic [
  finite_deformation = true
  name = rubber
  rho = {problem.density}
  E = {problem.young}
  nu = {problem.poisson}
]
contact_detector [
  type = explicit
  master = skin0
  slave = skin1
  projection_tolerance = 1
  max_iterations = 100
  extension_tolerance = 1e-5
]
contact_resolution penalty_linear [
  name = smooth
  mu = 0
  epsilon_n = {PENALTY * problem.young / problem.edge}
  is_master_deformable = true
]
"""


def solve(problem: Problem, folder: Path) -> Answer:
    """Akantu runs in parallel only under MPI, which its wheel leaves out."""
    (folder / "blocks.msh").write_text(gmsh_text(problem))
    (folder / "blocks.dat").write_text(settings(problem))
    start = time.perf_counter()
    akantu.parseInput(str(folder / "blocks.dat"))
    mesh = akantu.Mesh(3)
    mesh.read(str(folder / "blocks.msh"))
    coupler = akantu.CouplerSolidContact(mesh)
    solid, contact = coupler.getSolidMechanicsModel(), coupler.getContactMechanicsModel()
    coupler.initFull(_analysis_method=akantu._explicit_lumped_mass)
    selector = akantu.PhysicalSurfaceSelector(mesh)
    contact.getContactDetector().setSurfaceSelector(selector)
    solid.getVelocity()[:] = problem.velocity
    steps = int(np.ceil(problem.end / (SAFETY * solid.getStableTimeStep())))
    coupler.setTimeStep(problem.end / steps)
    stepping = time.perf_counter()
    for _ in range(steps):
        coupler.solveStep()
    end = time.perf_counter()
    velocity = np.array(solid.getVelocity())
    return Answer(f"Akantu {version('akantu')}", 1, steps, end - start, end - stepping, velocity)
