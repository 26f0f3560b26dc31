"""Strips of few layers of hexes against beam theory: their moments, stresses and failure."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from test_backends import assert_same_run
from test_checkpoint import assert_same_bits

from validation import cases, runner
from validation.cases import box, turn
from validation.runner import round_off

LENGTH, DEPTH, YOUNG, YIELD, END = 0.024, 0.003, 200e9, 300e6, 3e-3
ELASTIC = {"density": 780, "young": YOUNG, "poisson": 0.3}
LINEAR = ELASTIC | {"model": "j2", "yield": YIELD, "hardening": 3e9}
POWER = ELASTIC | {"model": "johnson-cook", "A": YIELD, "B": 700e6, "n": 0.3}
WARMING = {"m": 1, "room_temperature": 300, "melt_temperature": 1800, "specific_heat": 4500}
SLANT = 35
PLASTIC_MOMENT = YIELD * DEPTH**3 / 4


def bent_strip(material, layers, strains):
    """A grip turns one end about y, so that the surface's strain goes through `strains`. The strip
    is square, its own axes are not x, y and z, and it lies aslant."""
    turns = [turn([0, 0, 1], 90), turn([0, 1, 0], SLANT)]
    strip = box("strip", [DEPTH, LENGTH, DEPTH], [1, 8, layers], *turns, element="hex")
    strip |= {"constraints": [{"group": "ymax", "fix": "xyz"}]}
    strip |= {"attached": [{"group": "ymin", "to": "grip"}]}
    times = np.linspace(0, END, len(strains) + 1)
    angles = np.c_[times, 2 * LENGTH / DEPTH * np.r_[0, strains]]
    drive = {"fix": "y", "fix_rotation": "xz", "rotation": {"y": {"smooth": angles}}}
    grip = {"name": "grip", "material": "rigid", "constraints": [drive]}
    case = cases.scene(material, [strip], END, contact={"method": "none"})
    case["bodies"].append(grip)
    case["materials"]["rigid"] = {"model": "rigid"}
    return case | {"output": {"snapshots": 40, "history": 40}}


def middle(result):
    """The cells of the strip's middle half."""
    centres = result.frames("Points")[0][result.cells].mean(axis=1)
    return np.linalg.norm(centres, axis=1) < LENGTH / 4


def surface_strains(result):
    """In each frame, from how far the sections at the ends of that half have turned."""
    points = result.frames("Points")
    along = points[0] @ cases.rotation([0, 1, 0], SLANT)[:, 0]
    across = points[0] @ cases.rotation([0, 1, 0], SLANT)[:, 2]
    angles = []
    for place in -LENGTH / 4, LENGTH / 4:
        section = np.abs(along - place) < 1e-9
        normal = np.einsum("n,fnk->fk", across[section], points[:, section])
        angles.append(np.unwrap(np.arctan2(normal[:, 0], normal[:, 2])))
    return (angles[1] - angles[0]) * DEPTH / LENGTH


def moments(result):
    return -result.history["torque_y[grip]"]


def beam_moment(flow_stress, strain):
    def stress(e):
        if YOUNG * e <= flow_stress(0):
            return YOUNG * e
        return flow_stress(brentq(lambda p: p + flow_stress(p) / YOUNG - e, 0, e))

    return DEPTH**3 / 2 * quad(lambda z: stress(strain * z) * z, 0, 1)[0]


def assert_has_moments(result, flow_stress):
    """Just after first yield a plate is still elastic, and is up to a tenth too strong."""
    time = result.history["time"]
    strains = np.interp((time[1:] + time[:-1]) / 2, result.times, surface_strains(result))
    ratios = moments(result)[1:] / [beam_moment(flow_stress, strain) for strain in strains]
    assert ratios[strains > 0.012] == pytest.approx(1, abs=0.03)
    assert ratios[strains > 0.002].max() < 1.13


HARDENING = {
    "linear": (LINEAR, lambda p: YIELD + 3e9 * p),
    "kinematic": (LINEAR | {"kinematic": 1}, lambda p: YIELD + 3e9 * p),
    "power": (POWER, lambda p: YIELD + 700e6 * p**0.3),
}


@pytest.mark.parametrize(
    ("law", "layers"), [*((law, n) for law in HARDENING for n in (1, 2)), ("linear", 4)]
)
def test_a_hardening_strip_has_its_moment_stress_and_strain(run, law, layers):
    material, flow_stress = HARDENING[law]
    result = run(bent_strip(material, layers, [0.05]))
    assert_has_moments(result, flow_stress)
    strain = surface_strains(result)[-1]
    plastic = strain - flow_stress(strain) / YOUNG
    stress = result.frames("CellData/von_mises_max")[-1][middle(result)].max()
    assert stress == pytest.approx(flow_stress(plastic), rel=0.03)
    mean = result.frames("CellData/plastic_strain")[-1][middle(result)].mean()
    assert mean == pytest.approx(plastic / 2, rel=0.04)
    assert result.history["hourglass_energy"].max() < 0.05 * result.history["external_work"][-1]
    assert np.abs(result.history["energy_balance"]).max() < round_off(0.002, 0.01)


@pytest.mark.parametrize("layers", [1, 2])
def test_a_strip_sees_its_rate(run, layers):
    """With the factor 1 + (ε̇/C)^(1/p), the overstress's moment has the part 2p/(2p + 1).
    Two layers see the rate only at their centres."""
    result = run(bent_strip(LINEAR | {"hardening": 0, "rate": {"C": 40, "p": 5}}, layers, [0.05]))
    rate = np.diff(surface_strains(result))[20] / np.diff(result.times)[20]
    expected = PLASTIC_MOMENT * (1 + 10 / 11 * (rate / 40) ** 0.2)
    assert moments(result)[21] == pytest.approx(expected, rel=0.03 if layers == 1 else 0.05)


@pytest.mark.parametrize("kinematic", [0, 1])
def test_a_strip_that_is_bent_back_has_hardened_by_its_rule(run, kinematic):
    result = run(bent_strip(LINEAR | {"kinematic": kinematic}, 1, [0.03, -0.03]))
    strains, elastic = surface_strains(result), 1.7 * YIELD / YOUNG
    there, back = strains.max() - elastic, -strains[-1] - elastic
    travelled = back if kinematic else 2 * there + back
    expected = PLASTIC_MOMENT + 3e9 * travelled * DEPTH**3 / 6
    assert -moments(result).min() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("layers", [1, 2])
def test_tension_lowers_the_plastic_moment(run, layers):
    """A cube is stretched by half of its surface's bending strain. Its neutral axis is then
    a quarter of the depth from the middle, so N = Np / 2 and M = 3/4 Mp."""
    constraints = [{"group": "xmin", "fix": "x"}]
    for z in np.linspace(-1, 1, layers + 1):
        row = {"min": [DEPTH / 4, -1, z * DEPTH / 2], "max": [1, 1, z * DEPTH / 2]}
        travel = {"x": {"smooth": [[0, 0], [END / 10, 0.03 * DEPTH * (z + 0.5)]]}}
        constraints.append({"name": f"z{z:g}", "inside": row, "displacement": travel})
    cell = box("cell", DEPTH, [1, 1, layers], element="hex", constraints=constraints)
    case = cases.scene(LINEAR | {"hardening": 0}, [cell], END / 10, contact={"method": "none"})
    history = run(case | {"output": {"history": 10}}).history
    forces = {z: history[f"reaction_x[z{z:g}]"][7] for z in np.linspace(-1, 1, layers + 1)}
    assert sum(forces.values()) == pytest.approx(YIELD * DEPTH**2 / 2, rel=0.04)
    moment = DEPTH / 2 * (forces[1] - forces[-1])
    assert moment == pytest.approx(0.75 * PLASTIC_MOMENT, rel=0.04)


def test_bending_warms_a_strip(run):
    result = run(bent_strip(POWER | WARMING, 1, [0.05]))
    energy = result.summary["energy"]
    rise = result.frames("CellData/temperature")[-1].mean() - 300
    heat = 780 * LENGTH * DEPTH**2 * 4500 * rise
    assert heat == pytest.approx(
        0.9 * (energy["external_work"] - energy["strain_energy"]), rel=0.02
    )


FRACTURE = {"damage": {"D1": 0.02, "D2": 0.04, "D3": -2}}
FAILURES = {  # with the strain at the surface that each allows
    "strain": (LINEAR | {"failure_strain": 0.04}, 0.042),
    "damage": (POWER | FRACTURE, 0.003 + 0.02 + 0.04 * np.exp(-2 / 3)),
    "softening": (LINEAR | {"failure_strain": 0.04, "softening": {"displacement": 2e-5}}, 0.042),
    "whole strain": (LINEAR | {"failure": {"principal_strain": 0.04}}, 0.04),
    "flow stress": (LINEAR | {"failure": {"von_mises": YIELD + 3e9 * 0.04}}, 0.042),
    "brittle": (ELASTIC | {"model": "elastic", "failure": {"principal_stress": 2e9}}, 0.01),
}


@pytest.mark.parametrize(
    ("way", "layers"), [*((way, 1) for way in FAILURES), ("strain", 2), ("damage", 2)]
)
def test_a_strip_breaks_when_its_surface_reaches_the_limit(run, way, layers):
    """The clamps raise the strain beside them a little."""
    material, limit = FAILURES[way]
    result = run(bent_strip(material, layers, [1.3 * limit]))
    worn = result.frames("CellData/softening" if way == "softening" else "CellData/eroded")
    last_whole = np.argmax(worn.any(axis=1)) - 1
    assert 0.8 * limit < surface_strains(result)[last_whole] < 1.02 * limit
    assert result.summary["eroded_elements"] > 0


def test_the_damage_field_is_that_of_the_surface(run):
    result = run(bent_strip(FAILURES["strain"][0], 1, [0.025]))
    damage = result.frames("CellData/damage")[-1][middle(result)]
    assert damage == pytest.approx((surface_strains(result)[-1] - 0.0025) / 0.04, rel=0.05)


def bent_bar(material, cells, strain, diagonal):
    """As the strip, but with its section turned by 45° if `diagonal`. `strain` is the greatest."""
    case = bent_strip(material, cells, [strain / np.sqrt(1 + diagonal)])
    strip = case["bodies"][0]
    strip["box"]["cells"][0] = cells
    strip["transform"].insert(0, turn([0, 1, 0], 45 * diagonal))
    case["materials"] = {k: m | {"density": 7800} for k, m in case["materials"].items()}
    return case


def greatest_fibre_strains(result):
    """In each frame and cell, of the edges that run along the bar: the most stretch or squeeze."""
    points = result.frames("Points")[:, result.cells]
    edges = points[:, :, [3, 2, 7, 6]] - points[:, :, [0, 1, 4, 5]]
    lengths = np.linalg.norm(edges, axis=3)
    return np.abs(np.log(lengths / lengths[0])).max(axis=2)


@pytest.mark.parametrize(("cells", "diagonal"), [(1, True), (2, True), (6, False), (6, True)])
@pytest.mark.parametrize("way", ["strain", "damage"])
def test_a_bar_wears_by_its_outermost_fibre(run, way, cells, diagonal):
    """Six cells are too many for a wall. The fracture strain here does not see the triaxiality."""
    limit = {"failure_strain": 0.1} if way == "strain" else {"damage": {"D1": 0.1}}
    result = run(bent_bar(POWER | {"B": 3e9, "n": 1} | limit, cells, 0.05, diagonal))
    strain = greatest_fibre_strains(result)[-1][middle(result)].max()
    damage = result.frames("CellData/damage")[-1][middle(result)].max()
    assert damage == pytest.approx((strain - (YIELD + 3e9 * strain) / YOUNG) / 0.1, rel=0.05)


@pytest.mark.parametrize(("cells", "diagonal"), [(1, True), (6, False)])
@pytest.mark.parametrize("way", ["strain", "softening", "whole strain", "brittle"])
def test_a_bar_breaks_when_its_outermost_fibre_reaches_the_limit(run, way, cells, diagonal):
    material, limit = FAILURES[way]
    result = run(bent_bar(material, cells, 1.15 * limit, diagonal) | {"output": {"snapshots": 80}})
    worn = result.frames("CellData/softening" if way == "softening" else "CellData/eroded")
    last_whole = np.argmax(worn.any(axis=1)) - 1
    assert greatest_fibre_strains(result)[last_whole].max() == pytest.approx(limit, rel=0.1)


def test_a_thin_disc_of_skew_hexes_sags_as_kirchhoffs_does(run):
    """Its rim is clamped, and its cells are six times as wide as they are thick."""
    radius, depth, pressure = 0.05, 0.001, 100
    rigidity = YOUNG * depth**3 / (12 * (1 - 0.3**2))
    frequency = 10.22 / radius**2 * np.sqrt(rigidity / (ELASTIC["density"] * depth))
    disc = cases.solid("disc", (), cylinder={"radius": radius, "length": depth, "cells": [16, 1]})
    disc |= {"element": "hex", "constraints": [{"group": "side", "fix": "xyz"}]}
    disc |= {"loads": [{"group": "zmax", "pressure": pressure}]}
    case = cases.scene(ELASTIC | {"model": "elastic"}, [disc], 10 / frequency)
    result = run(case | {"damping": 2 * frequency, "contact": {"method": "none"}})
    sag = np.abs(result.frames("PointData/displacement")[-1]).max()
    assert sag == pytest.approx(pressure * radius**4 / (64 * rigidity), rel=0.07)


@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize("model", ["neo-hookean", "elastic"])
def test_an_elastic_strip_shows_its_greatest_stress(run, layers, model):
    result = run(bent_strip(ELASTIC | {"model": model}, layers, [1e-3]))
    stress = YOUNG * surface_strains(result)[-1]
    greatest, central = (
        result.frames(f"CellData/{name}")[-1][middle(result)]
        for name in ("von_mises_max", "von_mises")
    )
    assert greatest == pytest.approx(stress, rel=0.02)
    assert central == pytest.approx(stress * (1 - 1 / layers), abs=0.02 * stress)
    assert result.history["hourglass_energy"].max() < 0.05 * result.history["external_work"][-1]


def test_a_tet_has_one_stress(run):
    case = bent_strip(LINEAR, 1, [0.01])
    case["bodies"][0]["element"] = "standard"
    result = run(case, "--steps", "500")
    stress = result.frames("CellData/von_mises")
    assert stress.any() and np.array_equal(result.frames("CellData/von_mises_max"), stress)


@pytest.mark.parametrize("layers", [2, 8])
def test_a_point_load_still_counts_as_hourglassing(run, layers):
    top = layers * DEPTH / 2
    node = {"inside": {"min": [-1e-6, -1e-6, top - 1e-6], "max": [1e-6, 1e-6, 1]}}
    held = [node | {"velocity": {"z": -20}}, {"group": "zmin", "fix": "xyz"}]
    size, cells = [8 * DEPTH, 8 * DEPTH, 2 * top], [8, 8, layers]
    block = box("block", size, cells, element="hex", constraints=held)
    history = run(cases.scene(cases.COPPER, [block], 6e-5, contact={"method": "none"})).history
    assert history["hourglass_energy"][-1] > 0.25 * history["external_work"][-1]


def test_half_of_a_wall_beside_a_mirror_bends_as_the_whole_does(run):
    """A bar six cells across is too thick to be a wall, though its quarter has three."""
    whole = box("bar", [6e-3, 6e-3, 8e-3], [6, 6, 8], element="hex", velocity=[0, 0, -200])
    mirrors = [{"group": "xmin", "fix": "x"}, {"group": "ymin", "fix": "y"}]
    quarter = box("bar", [3e-3, 3e-3, 8e-3], [3, 3, 8], element="hex", velocity=[0, 0, -200])
    foot = [{"group": "zmin", "fix": "xyz"}]
    energies = []
    for bar in whole | {"constraints": foot}, quarter | {"constraints": foot + mirrors}:
        case = cases.scene(cases.COPPER, [bar], 5e-6, contact={"method": "none"})
        case["time"]["step"] = 2e-8
        energies.append(run(case).summary["energy"]["hourglass_energy"])
    assert energies[0] == pytest.approx(4 * energies[1], rel=round_off(1e-6, 1e-2))


@pytest.mark.cuda
@pytest.mark.parametrize("way", ["damage", "whole strain"])
def test_cuda_bends_as_the_cpu_does(run, way):
    case = bent_strip(FAILURES[way][0], 2, [0.05])
    case["bodies"][0]["velocity"] = [0, 0, 300]
    cpu, cuda = (run(case, "--steps", "60", backend=name) for name in ("cpu", "cuda"))
    assert cpu.frames("CellData/plastic_strain").max() > 0.005
    assert_same_run(cpu, cuda, 300)


def test_a_resume_changes_no_bit_of_a_bent_strip(run, tmp_path):
    case = bent_strip(LINEAR | {"kinematic": 0.5, "failure_strain": 0.04}, 1, [0.05])
    whole = run(case)
    runner.run(case, tmp_path / "parts", "--steps", str(whole.summary["steps"] // 2))
    runner.run(case, tmp_path / "parts", "--resume")
    assert whole.summary["eroded_elements"] > 0
    assert_same_bits(whole.folder, tmp_path / "parts")
