"""What only grazes an edge goes by: over a seam, or into a hole that it just fits."""

import pytest

from validation import cases
from validation.cases import SOFT, box, move
from validation.energy import AXES, TILT, UP, along_up
from validation.rigid import with_rigid

X = AXES[:, 0]
HELD = {
    "solid": [{"group": "zmin", "fix": "xyz"}],
    "rigid": [{"fix": "xyz", "fix_rotation": "xyz"}],
}
KINDS = [("solid", "hex"), ("solid", "tet"), ("rigid", "hex")]


def seam(material, element, step, gravity, **keys):
    """A cube slides at 2 from one slab on to another, which is higher by `step`."""
    same = {"material": material, "element": element}
    slabs = [
        box(name, [1, 1, 0.25], [4, 4, 1], move(x, 0, z - 0.125), TILT, **same)
        | {"constraints": HELD[material]}
        for name, x, z in (("first", -0.5, 0), ("second", 0.5, step))
    ]
    cube = box("cube", 0.4, 2, move(-0.31, 0.03, 0.2), TILT, velocity=2 * X, **same)
    keys["gravity"] = {"acceleration": -gravity * UP, "rise_time": 0.04}
    return with_rigid([cube, *slabs], 0.35, **keys)


@pytest.mark.parametrize(("material", "element"), KINDS)
@pytest.mark.parametrize("step", [0, -1e-6, -2e-4, -3e-3])
@pytest.mark.parametrize("friction", [0, 0.2])
def test_a_cube_slides_over_a_seam(run, material, element, step, friction):
    result = run(seam(material, element, step, 10, contact={"friction": friction}))
    expected = 2 - friction * 10 * (0.35 - 0.02)
    assert result.vector("velocity", "cube")[-1] @ X == pytest.approx(expected, abs=0.03)


def test_a_heavy_cube_slides_over_a_tied_seam(run, backend):
    """It presses the slabs by a hundredth of their thickness."""
    case = seam("solid", "hex", 0, 250, ties=[{"bodies": ["first", "second"]}])
    result = run(case, backend=backend)
    assert result.vector("velocity", "cube")[-1] @ X == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize(("material", "element"), KINDS)
def test_a_real_step_stops_it(run, material, element):
    result = run(seam(material, element, 0.004, 10))
    assert result.vector("velocity", "cube")[-1] @ X < 1


@pytest.mark.parametrize("element", ["hex", "tet"])
@pytest.mark.parametrize("clearance", [0, 1e-5, 1e-3, 4e-3, -0.004])
@pytest.mark.parametrize("shape", ["square", "round"])
def test_a_punch_enters_a_slot_unless_it_is_too_wide(run, element, clearance, shape):
    pose = move(0, 0, 0.52), TILT
    rod = cases.solid("punch", pose, cylinder={"radius": 0.5, "length": 1, "cells": [4, 4]})
    punch = box("punch", 1, 4, *pose) if shape == "square" else rod
    jaws = [
        box(name, [1, 2, 1], [4, 7, 4], move(side * (1 + clearance), 0, -0.5), TILT)
        | {"constraints": HELD["solid"]}
        for name, side in (("left", -1), ("right", 1))
    ]
    case = cases.scene(SOFT, [punch | {"velocity": -2 * UP}, *jaws], 0.3)
    speed = along_up(run(cases.on_elements(case, element)), "velocity", "punch")[-1]
    assert speed == pytest.approx(-2, rel=1e-3) if clearance >= 0 else speed > -1.9
