"""`precision: mixed`. PRECISION=mixed also runs the other physics tests with it."""

import numpy as np
import pytest

from validation import cases
from validation.cases import Pose, box, elastic, move, turn

MIXED = {"precision": "mixed"}


@pytest.mark.parametrize(
    "pose", [Pose(), Pose(41, 1e-12, 1e5), Pose(41, 1e12, 1e5)], ids=["plain", "tiny", "huge"]
)
def test_mixed_follows_double_in_any_units_and_far_away(run, backend, pose):
    case = pose(cases.blocks(3) | {"time": {"end": 0.02}, "output": {"snapshots": 1}})
    double, mixed = run(case | {"precision": "double"}), run(case | MIXED, backend=backend)
    exact, rounded = (pose.undo(r.frames("PointData/velocity")[-1]) for r in (double, mixed))
    assert double.summary["energy"]["strain_energy"] > 0.05 * double.summary["energy"]["initial"]
    assert 1e-9 < np.abs(rounded - exact).max() < 1e-4 * 70
    stress = double.frames("CellData/stress")[-1]
    assert np.abs(mixed.frames("CellData/stress")[-1] - stress).max() < 1e-3 * np.abs(stress).max()
    assert mixed.energy[-1] == pytest.approx(double.energy[-1], abs=1e-4)


def test_a_strain_of_a_ten_thousandth_keeps_its_energy_and_its_period(run):
    """A held steel bar, whose mean velocity is a triangle wave of period 4 L / c."""
    held = [{"group": "xmin", "fix": "xyz"}]
    bar = box("bar", [1, 0.05, 0.05], [40, 2, 2], turn([1, 2, 3], 30), constraints=held)
    along = cases.rotation([1, 2, 3], 30)[:, 0]
    bar["velocity"] = 0.5 * along
    result = run(cases.scene(elastic(8000, 200e9, 0), [bar], 4e-4) | MIXED)
    assert np.abs(result.history["energy_balance"]).max() < 0.01
    assert result.vector("velocity", "bar")[-1] @ along == pytest.approx(-0.5, rel=0.03)


@pytest.mark.parametrize("material", [cases.COPPER, cases.STEEL], ids=["j2", "johnson-cook"])
def test_metals_flow_as_they_do_in_double(run, backend, material):
    case = cases.taylor(material, 250, 2)
    case["time"] |= {"end": 1e-5, "step": 1e-7}
    double = run(case | {"precision": "double"})
    mixed = run(case | MIXED, backend=backend)
    strain = double.frames("CellData/plastic_strain")[-1]
    assert strain.max() > 0.2
    assert 0 < np.abs(mixed.frames("CellData/plastic_strain")[-1] - strain).max() < 1e-4
    for name in "plastic_work", "strain_energy", "kinetic_energy":
        assert mixed.history[name][-1] == pytest.approx(double.history[name][-1], rel=1e-3)
    assert np.ptp(mixed.vector("momentum")[:, :2]) < 1e-12


HOOKE = {"density": 8000, "young": 200e9, "poisson": 0.3}
SHOCK = {"eos": {"sound_speed": 4578, "slope": 1.33, "gamma": 1.67}}
FAMILIES = {
    "neo-hookean": HOOKE | {"model": "neo-hookean"},
    "viscous neo-hookean": HOOKE | {"model": "neo-hookean", "viscosity": {"linear": 0.1}},
    "elastic": HOOKE | {"model": "elastic"},
    "j2": HOOKE | {"model": "j2", "yield": 3e8, "hardening": 1e9, "kinematic": 1},
    "mie-gruneisen": cases.STEEL | SHOCK,
    "gruneisen": cases.STEEL | {"eos": SHOCK["eos"] | {"model": "gruneisen"}},
    "rubber": {"model": "mooney-rivlin", "density": 8000, "C10": 3e10, "C01": 1e10, "bulk": 4e11},
    "crushable": {"model": "crushable-foam", "density": 8000, "young": 2e11, "crush": [[0, 1e9]]},
    "recoverable": {
        "model": "recoverable-foam",
        "density": 8000,
        "compression": [[0, 0], [1, 2e11]],
    },
    "fluid": {"model": "fluid", "density": 8000, "bulk": 1e9, "tension": 1e9},
}


@pytest.mark.parametrize("element", ["hex", "tet"])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_strain_of_a_millionth_is_as_in_double(run, backend, family, element):
    """A round rod, whose hexes are no boxes, sags under its weight: aslant, and far away."""
    rod = {"cylinder": {"radius": 0.01, "length": 0.1, "cells": [4, 8]}, "material": "solid"}
    rod |= {"element": element, "constraints": [{"group": "zmin", "fix": "xyz"}]}
    rod |= {"transform": [turn([1, 2, 3], 50), move(30, -20, 10)]}
    case = cases.scene(FAMILIES[family], [rod], 1, contact={"method": "none"})
    steps, gravity = (1500, 20) if backend == "cpu" else (60, 400)  # for the same strain
    case |= {"gravity": {"acceleration": [0, 0, -gravity]}, "output": {"snapshots": 1}}
    case["time"] = {"end": steps * 2e-7, "step": 2e-7}
    double, mixed = run(case | {"precision": "double"}), run(case | MIXED, backend=backend)
    for name in "PointData/displacement", "CellData/stress":
        exact, rounded = double.frames(name)[-1], mixed.frames(name)[-1]
        assert np.abs(rounded - exact).max() < 0.01 * np.abs(exact).max()


@pytest.mark.parametrize("element", ["hex", "tet"])
@pytest.mark.parametrize("family", ["neo-hookean", "elastic", "j2"])
def test_a_small_strain_keeps_its_energy_through_a_whole_turn(run, family, element):
    """A spinning bar is stretched by less than a millionth."""
    bar = box("bar", [2, 1, 1], [2, 1, 1], turn([1, 2, 3], 50), element=element, spin=[1, 3, 4])
    case = cases.scene(FAMILIES[family], [bar], 1.25, contact={"method": "none"})
    case["time"]["step"] = 5e-5
    double, mixed = run(case | {"precision": "double"}), run(case | MIXED)
    energy = double.history["strain_energy"]
    assert 1e-15 < energy.max() / 200e9 < 1e-12
    assert mixed.history["strain_energy"] == pytest.approx(energy, abs=0.02 * energy.max())
