"""Forces, drives, supports in any direction, point masses and dampers, against closed forms."""

import numpy as np
import pytest
from test_rigid import EVERYWHERE, imbalance

from validation import cases, ties
from validation.cases import SOFT, box, elastic, move, turn
from validation.rigid import GRAVITY, with_rigid

ALL = {"inside": EVERYWHERE}
SKEW = np.array([2, 3, 6]) / 7
MATERIALS = ["solid", "rigid"]


def cube(material, end, keys=None, **own):
    """Of mass 1,000, and stiff enough to move as one."""
    case = with_rigid(
        [box("b", 1, 1, material=material, element="hex", **own)], end, **(keys or {})
    )
    case["time"]["step"] = 1e-3
    return case


def velocity(result):
    return result.vector("velocity", "b")


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize(
    "load",
    [{"force": 250 * SKEW}, {"total_force": 2000, "direction": SKEW}],
    ids=["each", "total"],
)
def test_a_force_acts_from_its_start_to_its_end(run, backend, material, load):
    result = run(
        cube(material, 0.1, loads=[ALL | load | {"start": 0.0203, "end": 0.0707}]), backend=backend
    )
    assert velocity(result)[-1] == pytest.approx(2 * 0.0504 * SKEW, rel=1e-9)
    assert np.abs(velocity(result)[result.history["time"] < 0.0195]).max() < 1e-15
    assert imbalance(result) < 1e-6


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize(
    ("drive", "path"),
    [
        (
            {"displacement": {"smooth": [[0, 0], [1, 2]]}},
            lambda t: 2 * t**3 * (10 - 15 * t + 6 * t**2),
        ),
        ({"acceleration": [[0, 0], [1, 6]]}, lambda t: t**3),
        ({"velocity": {"table": [[0, 0], [0.1, 0.2]], "extrapolate": True}}, lambda t: t**2),
        ({"velocity": 3, "start": 0.2, "end": 0.5}, lambda t: 3 * np.maximum(t - 0.2, 0)),
        ({"displacement": [[0, 5], [1, 6]], "start": 0.4004}, lambda t: np.maximum(t - 0.4004, 0)),
    ],
    ids=["displacement", "acceleration", "extrapolated", "released", "late"],
)
def test_a_drive_leads_along_any_direction(run, material, drive, path):
    held = [ALL | drive | {"direction": 7 * SKEW}]
    across = np.array([3, -2, 0])
    result = run(cube(material, 1, constraints=held, velocity=across))
    time = result.history["time"]
    expected = np.outer(path(time), SKEW) + np.outer(time, across)
    assert result.vector("center", "b") == pytest.approx(expected, abs=2e-6)
    assert imbalance(result) < 1e-6


@pytest.mark.parametrize("material", MATERIALS)
def test_two_skew_supports_make_a_rail_and_share_its_reaction(run, backend, material):
    normals = np.array([[0, 0.6, 0.8], [0.6, 0, 0.8]])
    held = [ALL | {"name": f"n{i}", "fix": normal} for i, normal in enumerate(normals)]
    gravity = np.array([1, 2, -10])
    result = run(
        cube(material, 0.1, {"gravity": {"acceleration": gravity}}, constraints=held),
        backend=backend,
    )
    rail = np.cross(*normals) / np.linalg.norm(np.cross(*normals))
    assert velocity(result)[-1] == pytest.approx(0.1 * (gravity @ rail) * rail)
    shares = np.linalg.solve(np.c_[normals.T, rail], -1000 * gravity)
    for i in 0, 1:
        assert result.vector("reaction", f"n{i}")[-1] == pytest.approx(
            shares[i] * normals[i], abs=1e-6
        )
    assert imbalance(result) < 1e-6


@pytest.mark.parametrize("material", MATERIALS)
def test_a_later_constraint_holds_while_it_lasts(run, material):
    held = [ALL | {"fix": "xyz"}, ALL | {"velocity": {"y": 2}, "start": 0.02, "end": 0.05}]
    result = run(cube(material, 0.1, constraints=held))
    assert result.vector("center", "b")[-1] == pytest.approx([0, 0.06, 0], abs=1e-12)


def test_a_skew_support_yields_to_neither_contact_nor_walls(run):
    tilt = turn([1, 2, 0], 35)
    normal = np.array([0.6, 0, 0.8])
    guided = box("b", 1, 3, constraints=[ALL | {"fix": normal}], velocity=[0, -1, 0])
    other = box("c", 1, 3, tilt, move(0, 0.2, 1.4), velocity=[0, 0, -5])
    walls = [{"point": [0, -0.52, 0], "normal": [0, 1, 0], "friction": 0.4}]
    for method in "patch", "apic":
        contact = {"method": method, "friction": 0.3}
        result = run(cases.scene(SOFT, [guided, other], 0.1, walls=walls, contact=contact))
        assert np.abs(result.frames("PointData/displacement")[:, :64] @ normal).max() < 1e-13
        assert result.vector("velocity", "c")[-1, 2] > -4.5


def test_a_group_has_its_own_starting_velocity_and_spin(run):
    groups = [
        {"group": "xmax", "spin": [2, 0, 0], "velocity": [1, 0, 0]},
        {"group": "xmin", "spin": [0, 0, 3], "center": [-1, 0, 0]},
    ]
    result = run(
        cases.scene(
            SOFT, [box("b", 1, 2, element="hex", velocity=[0, 0, 7], velocities=groups)], 0.01
        )
    )
    points, start = result.frames("Points")[0], result.frames("PointData/velocity")[0]
    for x, expected in [
        (0.5, np.cross([2, 0, 0], points) + [1, 0, 0]),
        (0, np.tile([0, 0, 7], (27, 1))),
        (-0.5, np.cross([0, 0, 3], points + [1, 0, 0])),
    ]:
        assert start[points[:, 0] == x] == pytest.approx(expected[points[:, 0] == x], abs=1e-12)


@pytest.mark.parametrize("material", MATERIALS)
def test_gravity_follows_a_curve(run, material):
    gravity = {"direction": SKEW, "acceleration": [[0, 0], [1, 6]]}
    result = run(cube(material, 1, {"gravity": gravity}))
    expected = np.outer(result.history["time"] ** 3, SKEW)
    assert result.vector("center", "b") == pytest.approx(expected, abs=2e-6)
    assert imbalance(result) < 1e-4


def test_a_point_mass_on_a_bar_rings_at_its_frequency(run):
    """For equal masses, x tan x = 1 gives ω L / c = 0.8603."""
    bar = box(
        "b", [1, 0.1, 0.1], [20, 1, 1], element="hex", constraints=[{"group": "xmin", "fix": "x"}]
    )
    bar["masses"] = [{"group": "xmax", "total_mass": 6}, {"group": "xmax", "mass": 1}]
    case = cases.scene(elastic(1000, 1e7, 0), [bar], 0.75, gravity={"acceleration": [10, 0, 0]})
    result = run(case | {"probes": [{"name": "tip", "point": [0.5, 0, 0]}]})
    tip, time = result.vector("probe_position", "tip")[:, 0] - 0.5, result.history["time"]
    rising = time[1:][np.diff(np.sign(tip - 1.5e-3)) > 0]
    assert 2 * np.pi / np.diff(rising).mean() == pytest.approx(86.03, rel=0.005)
    assert result.summary["bodies"]["b"]["mass"] == pytest.approx(20) and imbalance(result) < 0.01


@pytest.mark.parametrize("material", MATERIALS)
@pytest.mark.parametrize("where", ["body", "scene"])
def test_mass_damping_takes_speed_and_spin_at_its_rate(run, backend, material, where):
    own, keys = ({"loads": [{"damping": 20}]}, {}) if where == "body" else ({}, {"damping": 20})
    result = run(cube(material, 0.1, keys, velocity=SKEW, spin=[0, 0, 1], **own), backend=backend)
    decay, history = np.exp(-20 * result.history["time"]), result.history
    assert velocity(result) == pytest.approx(np.outer(decay, SKEW), abs=2e-4)
    energy = history["kinetic_energy"][0]
    assert history["damping_work"] == pytest.approx(energy * (1 - decay**2), abs=1e-3 * energy)
    assert np.abs(history["external_work"]).max() < 1e-9 * energy and imbalance(result) < 1e-3


@pytest.mark.parametrize("material", MATERIALS)
def test_damping_bears_none_of_a_resting_bodys_weight(run, material):
    floor = {"point": [0, 0, -0.5], "normal": [0, 0, 1]}
    result = run(cube(material, 0.5, {"damping": 200, "walls": [floor], "gravity": GRAVITY}))
    assert result.vector("wall_force", "wall0")[-1, 2] == pytest.approx(1e4, rel=1e-6)


@pytest.mark.parametrize("element", ["hex", "standard"])
@pytest.mark.parametrize("direction", [0, 1], ids=["pressure", "shear"])
def test_a_plane_wave_leaves_by_an_end_that_does_not_reflect(run, element, direction):
    result = run(ties.wave_at_end(element, direction))
    assert ties.left_in_first_body(result) < 0.02
    energy = result.summary["energy"]
    assert energy["damping_work"] == pytest.approx(energy["external_work"], rel=0.01)
    assert imbalance(result) < 0.01
