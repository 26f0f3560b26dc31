"""Softening, coupled damage, spall and debris against closed forms."""

import numpy as np
import pytest
from test_metals import pulled
from test_patch import assert_momentum_holds

from validation import ballistics, beams, cases, metals
from validation.beams import MILD_STEEL, YIELD, YOUNG
from validation.cases import COPPER, box, elastic, move, turn

ELEMENTS = ["hex", "nodal-pressure", "standard"]


def pull_over_stretch(result):
    """The true stress, by the work on the 1 mm cube, and its logarithmic strain."""
    strain = np.log1p(np.ptp(result.frames("Points")[:, :, 0], axis=1) / 1e-3 - 1)
    return result.frames("CellData/stress")[:, :, 0].mean(axis=1), strain


@pytest.mark.parametrize(
    "softening", [{"displacement": 5e-5}, {"energy": 5e-5 * YIELD / 2}], ids=str
)
def test_stress_falls_in_a_line_over_the_displacement(run, softening):
    material = MILD_STEEL | {"failure_strain": 0.02, "softening": softening}
    result = run(pulled(material, 0.09, element="hex") | {"output": {"snapshots": 60}})
    stress, strain = pull_over_stretch(result)
    plastic = strain - stress / YOUNG
    expected = YIELD * np.clip(1 - (plastic - 0.02) * 1e-3 / 5e-5, 0, 1)
    assert stress[8:] == pytest.approx(expected[8:], abs=0.03 * YIELD)
    assert result.frames("CellData/softening")[8:, 0] == pytest.approx(
        1 - expected[8:] / YIELD, abs=0.03
    )
    assert result.summary["eroded_elements"] == 1
    assert abs(result.history["energy_balance"][-1]) < 0.005


@pytest.mark.parametrize(("element", "tolerance"), [("hex", 0.05), ("nodal-pressure", 0.25)])
def test_a_bar_takes_its_fracture_energy_on_any_mesh(run, element, tolerance):
    results = [run(beams.softening_bar(n, element=element)) for n in (1, 2, 4)]
    assert [beams.work_to_break(r) for r in results] == pytest.approx([1] * 3, abs=tolerance)
    assert max(map(metals.worst_balance, results)) < 0.02


def test_coupled_damage_follows_borviks_law(run):
    """With a constant fracture strain, D = Dc p / pf and r = p (1 - D/2)."""
    material = ballistics.WELDOX | {
        "heat_fraction": 0,
        "damage": {"D1": 0.5, "D4": -0.015, "critical": 0.3},
    }
    result = run(pulled(material, 0.5, element="hex") | {"output": {"snapshots": 50}})
    stress, _ = pull_over_stretch(result)
    p = result.frames("CellData/plastic_strain")[:, 0]
    rate = 1 + np.gradient(p, result.times) / 5e-4
    damage = 0.3 * p / (0.5 * rate**-0.015)
    law = (1 - damage) * (490e6 + 807e6 * (p * (1 - damage / 2)) ** 0.73) * rate**0.0114
    steady = (p > 0.1) & (p < 0.37)
    assert stress[steady] == pytest.approx(law[steady], rel=0.005)
    assert p[-1] == pytest.approx(0.5 * rate[20] ** -0.015, rel=0.005)
    assert result.summary["eroded_elements"] == 1


def flyer(spall, element):
    """A copper plate strikes one twice as thick, whose middle then bears 2.7 GPa of tension."""
    held = [{"inside": {"min": [-1] * 3, "max": [1] * 3}, "fix": "yz"}]
    keys = {"constraints": held, "element": element}
    bodies = [
        box(
            "flyer", [2e-3, 5e-5, 5e-5], [40, 1, 1], move(-1e-3, 0, 0), velocity=[150, 0, 0], **keys
        ),
        box("target", [4e-3, 5e-5, 5e-5], [80, 1, 1], move(2e-3, 0, 0), **keys),
    ]
    probes = [{"name": "back", "point": [4e-3, 0, 0]}]
    material = COPPER | {"yield": 1e6, "hardening": 0, "spall": spall}
    return cases.scene(material, bodies, 3e-6, probes=probes, output={"snapshots": 40})


@pytest.mark.parametrize("element", ELEMENTS)
def test_the_back_face_pulls_back_by_twice_the_tension_over_the_impedance(run, element):
    result = run(flyer({"tension": 1e9, "fails": False}, element))
    late = np.abs(result.history["time"] - 2.5e-6) < 0.2e-6
    pull_back = 150 - result.history["probe_velocity_x[back]"][late].mean()
    assert pull_back == pytest.approx(2e9 / np.sqrt(8930 * 130e9), rel=0.03)
    assert result.frames("CellData/pressure").min() > -1.01e9
    assert metals.worst_balance(result) < 0.01


@pytest.mark.parametrize("element", ELEMENTS)
def test_a_scab_as_thick_as_the_flyer_spalls_off(run, element):
    result = run(flyer({"tension": 1e9}, element))
    depth = result.frames("Points")[0][result.cells, 0].mean(axis=1)
    assert depth[result.frames("CellData/eroded")[-1] > 0] == pytest.approx(2e-3, abs=0.3e-3)
    assert result.history["probe_velocity_x[back]"][-100:].mean() == pytest.approx(150, rel=0.05)
    assert not run(flyer({"tension": 4e9}, element)).summary["eroded_elements"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"softening": {"energy": 1}}, "'softening' begins when a criterion is met"),
        ({"failure_strain": 1, "softening": {"energy": 1, "displacement": 1}}, "energy"),
        ({"spall": {"tension": -1}}, "'tension' must be"),
    ],
)
def test_bad_damage_is_refused(run, keys, message):
    assert message in run(pulled(COPPER | keys, 0.1), status=2).messages


DUST = COPPER | {"yield": 1e3, "hardening": 0, "failure_strain": 1e-6}


@pytest.mark.parametrize("element", ["hex", "nodal-pressure"])
def test_debris_in_a_die_keeps_its_volume(run, element):
    """A cube falls to dust, and a heavy punch drives that against the floor."""
    sides = [{"point": -0.0045 * way, "normal": way} for way in np.r_[np.eye(3), -np.eye(3)[:2]]]
    dust = box(
        "dust", 6e-3, 6, turn([1, 2, 3], 12), material="dust", spin=[0, 0, 300], element=element
    )
    punch = box(
        "punch", [9e-3, 9e-3, 2e-3], 1, move(0, 0, 5.2e-3), velocity=[0, 0, -20], element="hex"
    )
    scene = cases.scene(elastic(1e5, 1e11), [dust, punch], 6e-4, walls=sides)
    scene["materials"]["dust"] = DUST
    result = run(scene)
    assert result.summary["bodies"]["dust"]["eroded_mass"] == pytest.approx(8930 * 216e-9)
    height = result.history["center_z[punch]"].min() - 1e-3 + 4.5e-3
    assert height == pytest.approx(216e-9 / 81e-6, rel=0.3)
    assert result.energy.max() < 1.001


def clouds(debris="keep", **keys):
    """Two cubes of dust, which fall apart before they meet."""
    spun = {"spin": [100, 200, 300], "element": "hex", "erosion": {"debris": debris, "min_step": 1}}
    bodies = [
        box("left", 4e-3, 4, move(-3.5e-3, 0, 0), velocity=[60, 0, 0], **spun),
        box(
            "right",
            4e-3,
            4,
            turn([1, 2, 3], 30),
            move(3.5e-3, 5e-4, 0),
            velocity=[-40, 0, 0],
            **spun,
        ),
    ]
    return cases.scene(DUST, bodies, 1e-4, **keys)


def test_clouds_of_debris_stop_each_other_and_keep_both_momenta(run):
    result = run(clouds())
    assert result.summary["eroded_elements"] == 128
    assert_momentum_holds(result)
    assert result.vector("velocity", "left")[-1, 0] < 25
    assert (
        np.diff(result.history["kinetic_energy"]).max() < 1e-4 * result.history["kinetic_energy"][0]
    )


def test_removed_debris_is_in_the_ledger_and_nothing_acts_on_it(run):
    walls = [{"point": [0, 0, -4e-3], "normal": [0, 0, 1]}]
    result = run(clouds("remove", gravity={"acceleration": [0, 0, -1e3]}, walls=walls))
    history, mass = result.history, 2 * 8930 * 64e-9
    assert history["removed_mass"][-1] == pytest.approx(mass) == result.summary["removed_mass"]
    assert history["kinetic_energy"][-1] == 0 == history["contact_normal_work"][-1]
    assert history["removed_energy"][-1] == pytest.approx(history["kinetic_energy"][0], rel=1e-3)
    gone = history["removed_mass"] > 0.9999 * mass
    assert np.ptp(result.vector("removed_momentum")[gone], axis=0).max() == 0
    assert (result.vector("momentum") + result.vector("removed_momentum"))[:, 0] == pytest.approx(
        10 * mass
    )
    assert metals.worst_balance(result) < 1e-6


def test_removal_in_a_perforation_passes_the_momentum_check(run):
    scene = cases.perforation(900) | {"time": {"end": 1e-5}}
    scene["bodies"][1] |= {"element": "hex", "erosion": {"debris": "remove"}}
    result = run(scene)
    assert result.summary["removed_mass"] > 0
    assert 'grade0"><h3>Momentum drift' in (result.folder / "report.html").read_text()
    assert metals.worst_balance(result) < 0.01


def test_the_long_rod_comes_to_rest_near_its_depth(run, tmp_path):
    """Four cells across it are the coarsest that give a crater; `make validate` has finer ones."""
    depths = ballistics.crater(run(ballistics.long_rod(4, tmp_path))).depths
    assert depths[-1] == pytest.approx(ballistics.ROD_DEPTH, rel=0.2)
    assert np.ptp(depths[-4:]) < 0.01
