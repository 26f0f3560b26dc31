"""Plasticity, shocks, erosion and mass scaling against known answers."""

import numpy as np
import pytest
from test_output import read_with_vtk
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

from validation import cases, geometry, metals
from validation.cases import COPPER, STEEL, box, elastic, move, turn
from validation.overlap import overlap

NO_CONTACT = {"method": "none"}
SYMMETRY = [{"group": f"{axis}min", "fix": axis} for axis in "xyz"]


def pulled(material, strain, end=2e-4, **keys):
    """A 1 mm cube in uniaxial stress."""
    speed = 1e-3 * np.expm1(strain) / (0.95 * end)
    pull = {"group": "xmax", "velocity": {"x": [[0, 0], [0.1 * end, speed]]}}
    cube = box("cube", 1e-3, 1, constraints=[*SYMMETRY, pull], **keys)
    return cases.scene(material, [cube], end, contact=NO_CONTACT)


@pytest.mark.parametrize("element", ["standard", "nodal-pressure"])
@pytest.mark.parametrize(
    "hardening", [100e6, [[0, 400e6], [0.05, 405e6], [1, 500e6]]], ids=["linear", "table"]
)
def test_uniaxial_tension_follows_the_hardening_curve(run, element, hardening):
    result = run(pulled(COPPER | {"hardening": hardening}, 0.4, element=element))
    strain = 0.4 - 440e6 / 117e9  # to first order in the elastic strain
    assert result.frames("CellData/plastic_strain")[-1] == pytest.approx(strain, rel=5e-3)
    stress = result.frames("CellData/stress")[-1].mean(axis=0)
    assert stress == pytest.approx([400e6 + 100e6 * strain, 0, 0, 0, 0, 0], abs=4e6)
    work = 1e-9 * strain * (400e6 + 50e6 * strain)
    assert result.history["plastic_work"][-1] == pytest.approx(work, rel=5e-3)
    assert result.history["external_work"][-1] == pytest.approx(work, rel=1e-2)


def test_plastic_work_heats_the_metal(run):
    result = run(pulled(STEEL, 0.4))
    rise = 0.9 * result.history["plastic_work"][-1] / (7830e-9 * 460)
    assert rise > 100
    assert result.frames("CellData/temperature")[-1] == pytest.approx(20 + rise, rel=1e-3)


@pytest.mark.parametrize(
    ("failure", "strain"),
    [
        ({"failure_strain": 0.2}, 0.2),
        ({"damage": {"D1": 0.1, "D2": 0.4, "D3": -3}}, 0.1 + 0.4 / np.e),
    ],
    ids=["strain", "damage"],
)
def test_elements_erode_at_their_fracture_strain(run, failure, strain):
    result = run(pulled(STEEL | failure, 0.4))
    before = result.history["plastic_work"][np.argmax(result.history["eroded_elements"] > 0)]
    intact = run(pulled(STEEL, strain + 1.3e9 / 206.9e9)).history["plastic_work"][-1]
    assert before == pytest.approx(intact, rel=0.03)
    assert result.history["eroded_energy"][-1] > 0
    assert abs(result.history["energy_balance"][-1]) < 0.01


def test_copper_taylor_bar_on_a_wall_and_on_an_anvil(run):
    on_wall, on_anvil = run(cases.taylor(COPPER, 227)), run(cases.taylor_on_anvil())
    length, radius = metals.bar_shape(on_wall)
    assert 21.2 < length < 21.65 and 7.0 < radius < 7.45
    assert metals.bar_shape(on_anvil) == pytest.approx((length, radius), rel=0.02)
    assert max(metals.worst_balance(on_wall), metals.worst_balance(on_anvil)) < 0.01
    assert on_wall.history["step_size"][-5] < 0.3 * on_wall.history["step_size"][0]
    limit = on_wall.summary["limiting_element"]["element"]
    assert on_wall.frames("Points")[0][on_wall.tets[limit - 1], 2].max() < 3e-3  # in the foot
    assert f"(bar, element {limit})" in on_wall.messages


def test_steel_taylor_bar(run):
    result = run(cases.taylor(STEEL, 287))
    length, radius = metals.bar_shape(result)
    assert length == pytest.approx(26.55, rel=0.015)
    assert 2 * radius == pytest.approx(11.22, rel=0.05)
    assert metals.worst_balance(result) < 0.01


@pytest.mark.parametrize("speed", [250, 1000])
def test_a_shock_obeys_the_jump_conditions(run, speed):
    result = run(cases.plate_impact(speed))
    assert metals.shock_state(result, speed) == pytest.approx(
        metals.jump_conditions(speed), rel=0.01
    )
    assert metals.worst_balance(result) < 0.01


def test_nearly_incompressible_rubber_does_not_lock(run):
    def sag(poisson, **keys):
        held = [{"group": "xmin", "fix": "xyz"}]
        beam = box("beam", [5, 1, 1], [15, 3, 3], constraints=held, **keys)
        gravity = {"acceleration": [0, -0.1, 0], "rise_time": 3}
        case = cases.scene(
            elastic(1000, 1e7, poisson), [beam], 3, contact=NO_CONTACT, gravity=gravity
        )
        return -run(case).frames("PointData/displacement")[-1][:, 1].min()

    # A beam's sag does not depend on Poisson's ratio. Three cells through the depth are stiff.
    beam_theory = 100 * 5**4 / (8 * 1e7 / 12)
    assert 0.7 * beam_theory < sag(0.495) < beam_theory
    assert sag(0.495) == pytest.approx(sag(0.3), rel=0.1)
    assert sag(0.495, element="standard") < 0.6 * sag(0.495)


def coarse_perforation(speed):
    case = cases.perforation(speed)
    case["bodies"][0]["sphere"]["cells"] = 4
    case["bodies"][1]["box"] = {"size": [30e-3, 30e-3, 3e-3], "cells": [18, 18, 2]}
    return case


def test_a_ball_goes_through_a_plate_only_above_the_ballistic_limit(run):
    exits = []
    for speed in (150, 550, 700, 1000):
        result = run(coarse_perforation(speed))
        exits.append(
            -result.vector("velocity", "ball")[-1, 2] + result.vector("velocity", "plate")[-1, 2]
        )
        momentum = result.vector("momentum")
        assert np.abs(momentum - momentum[0]).max() < 1e-12 * np.abs(momentum).max()
        assert metals.worst_balance(result) < 0.02
        assert result.energy.max() < 1.005
        # No node of the plate, attached or free, gets far into the ball.
        assert overlap(result, inside=0, with_edges=False).max() < 0.1 * 30e-3 / 18
    assert exits[0] < 0 < exits[1] < exits[2] < exits[3] < 1000


def test_vtk_hides_eroded_cells(run):
    result = run(coarse_perforation(900), "--steps", "150")
    grid = read_with_vtk(result)
    eroded = vtk_to_numpy(grid.GetCellData().GetArray("eroded")) == 1
    assert eroded.sum() == result.summary["eroded_elements"] > 20
    skin = vtkGeometryFilter()
    skin.SetInputData(grid)
    skin.Update()
    assert not vtk_to_numpy(skin.GetOutput().GetCellData().GetArray("eroded")).any()


@pytest.mark.parametrize("method", ["patch", "apic"])
def test_a_body_that_erodes_entirely_still_hits_things(run, backend, method):
    """It bursts from its own spin, and its nodes then strike a slab."""
    burst = box("burst", 1, 1, turn([1, 2, 3], 20), move(0, 0, 1.2), material="weak")
    burst |= {"velocity": [0, 0, -20], "spin": [0, 0, 3]}
    case = cases.scene(
        cases.SOFT, [burst, box("slab", [3, 3, 1], [4, 4, 2], move(0, 0, -0.5))], 0.13
    )
    case["materials"]["weak"] = elastic(10, 1e5) | {
        "model": "j2",
        "yield": 1e-3,
        "failure_strain": 1e-9,
    }
    result = run(case | {"contact": {"method": method}}, backend=backend)
    assert result.summary["eroded_elements"] == 6 and result.summary["time"] == 0.13
    assert result.vector("velocity", "burst")[-1, 2] > -2
    assert result.vector("momentum")[-1, 2] == pytest.approx(-200, rel=1e-12)


def test_a_model_with_no_elements_left_runs_to_its_end(run):
    cube = box("b", 1, 1, velocity=[1, 0, 0], erosion={"min_step": 1})
    result = run(cases.scene(cases.SOFT, [cube], 0.1))
    assert result.summary["eroded_elements"] == 6
    assert result.vector("center", "b")[-1, 0] == pytest.approx(0.1)


def test_inverted_elements_can_erode(run):
    block = box(
        "b", 1, 2, velocity=[0, -5000, 0], constraints=cases.HELD, erosion={"inverted": True}
    )
    result = run(cases.scene(cases.SOFT, [block], 0.002, contact=NO_CONTACT))
    alive = result.frames("CellData/eroded")[-1] == 0
    assert 0 < alive.sum() < 48
    assert geometry.volumes(result.frames("Points")[-1], result.tets[alive]).min() > 0


def test_a_factor_of_mass_only_stretches_time(run):
    """With four times the inertia and half the speed, a shock heats and erodes a metal alike."""
    metal = {"model": "johnson-cook", "density": 8000, "young": 2e11, "poisson": 0.3}
    metal |= {"A": 3e8, "B": 2e8, "n": 0.3, "m": 1, "specific_heat": 400, "failure_strain": 0.3}
    metal |= {"room_temperature": 300, "melt_temperature": 1500}
    metal |= {"eos": {"sound_speed": 4500, "slope": 1.5, "gamma": 2}}

    def struck(slowness, **keys):
        block = box("b", 1, 3, velocity=[0, -400 / slowness, 0], constraints=cases.HELD)
        return run(cases.scene(metal | keys, [block], 4e-4 * slowness, contact=NO_CONTACT))

    plain, scaled = struck(1), struck(2, mass_factor=4)
    for field in "Points", "CellData/temperature", "CellData/eroded":
        assert scaled.frames(field) == pytest.approx(plain.frames(field), rel=1e-5, abs=1e-6)
    assert plain.summary["eroded_elements"] and scaled.summary["added_mass"] == pytest.approx(24000)
    for key in "mass", "eroded_mass":
        assert scaled.summary["bodies"]["b"][key] == pytest.approx(
            plain.summary["bodies"]["b"][key]
        )


def test_mass_scaling_holds_the_step_and_reports_the_mass(run):
    case = cases.scene(cases.SOFT, [box("b", 1, 2, velocity=[1, 0, 0], element="tet")], 0.05)
    natural = run(case).history["step_size"][0]
    result = run(case, "--set", f"time.mass_scaling={2 * natural}")
    assert result.history["step_size"][0] == pytest.approx(2 * natural)
    assert result.summary["added_mass"] == pytest.approx(
        3 * 1000
    )  # twice the step, four times the mass
    assert "300.00% of the model's own mass" in result.messages

    bar = run(cases.taylor(COPPER, 227), "--set", "time.mass_scaling=2.5e-8")
    assert bar.history["step_size"][:-3].min() > 0.999 * 2.5e-8
    assert bar.history["added_mass"][0] == 0 < bar.history["added_mass"][-1]
    assert metals.worst_balance(bar) < 0.01
