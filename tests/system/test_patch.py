"""The default contact method. Overlap is in element edges, by brute force, at every step."""

import json

import numpy as np
import pytest

from validation import cases, paper
from validation.cases import AWKWARD, SOFT, Pose, box, every_step, move
from validation.contact import contact_time
from validation.overlap import overlap
from validation.runner import ROOT, augury, round_off, write_scene

poses = pytest.mark.parametrize("pose", [Pose(), AWKWARD], ids=["plain", "awkward"])


def assert_momentum_holds(result):
    """Relative to what the bodies carry, and for angular momentum about their own middle."""
    bodies = [body["name"] for body in result.summary["scene"]["bodies"]]
    speed = max(np.abs(result.vector("velocity", name)).max() for name in bodies)
    scale = result.history["kinetic_energy"][0] / speed
    points = result.frames("Points")[0]
    linear = result.vector("momentum")
    angular = result.vector("angular_momentum") - np.cross(points.mean(axis=0), linear)
    assert np.abs(linear - linear[0]).max() < 1e-12 * scale
    tolerance = round_off(1e-10, 1e-6)
    assert np.abs(angular - angular[0]).max() < tolerance * scale * np.ptp(points, axis=0).max()


def assert_ledger_closes(result):
    assert np.abs(result.history["energy_balance"]).max() < 0.02


@poses
def test_blocks(run, pose):
    result = run(every_step(pose(cases.blocks(12))))
    assert result.summary["contact"]["method"] == "patch"
    assert result.energy[-1] > 0.985 and result.energy.max() < 1.005
    deepest = overlap(result).max() / (0.25 * pose.unit)
    assert deepest < 0.1
    assert result.summary["max_overlap"] == pytest.approx(deepest, abs=0.03)
    assert not result.history["contact_friction_work"].any()
    assert_momentum_holds(result)
    assert_ledger_closes(result)


def test_the_blocks_converge(run):
    """The reference is a separate node-to-face solver's, whose contact takes 3% of the energy."""
    lean = {"output": {"snapshots": 0}}
    coarse, middle, fine = (
        run(cases.blocks(n) | lean).vector("velocity", "upper")[-1] for n in (12, 24, 32)
    )
    assert np.linalg.norm(middle - fine) < 0.5 * np.linalg.norm(coarse - fine)
    assert np.linalg.norm(fine) == pytest.approx(np.linalg.norm([-19.1, 20.6, 5.7]), rel=0.02)
    assert fine[1] == pytest.approx(20.6, rel=0.01)


def test_blocks_with_friction(run):
    result = run(cases.blocks(20, friction=0.3))
    assert result.vector("velocity", "upper")[-1] == pytest.approx([-14.6, 20.5, 6.8], abs=0.8)
    assert_momentum_holds(result)
    assert_ledger_closes(result)
    forces = result.frames("PointData/contact_force")
    assert np.abs(forces.sum(axis=1)).max() < 1e-10 * np.abs(forces).max()


@poses
@pytest.mark.parametrize(
    ("case", "edge"),
    [(cases.corner(6), 1 / 6), (cases.anvil(6), 1 / 6), (cases.thin(10), 0.2)],
    ids=["corner", "anvil", "thin"],
)
def test_corners_coarse_faces_and_thin_walls(run, case, edge, pose):
    result = run(every_step(pose(case)))
    assert np.abs(result.frames("PointData/contact_force")).max() > 0
    assert overlap(result).max() < 0.1 * edge * pose.unit
    assert result.energy.max() < 1.005
    # The plates' energy ends up in their fastest modes, where central differences err most.
    assert np.abs(result.history["energy_balance"]).max() < (0.06 if edge == 0.2 else 0.02)


@pytest.mark.parametrize(("seed", "pose"), [(4, Pose()), (5, AWKWARD)])
def test_pile(run, seed, pose):
    result = run(every_step(pose(cases.pile(4, seed))))
    assert result.energy[-1] > 0.93 and result.energy.max() < 1.005
    assert overlap(result).max() < 0.1 * 0.25 * pose.unit
    assert_momentum_holds(result)


@poses
def test_what_does_not_touch_is_untouched(run, pose):
    ringing = cases.scene(SOFT, [box("b", [1, 0.1, 1], [6, 1, 6], spin=[3, 20, 1])], 0.1)
    for case in (ringing, cases.near_miss(6)):
        free = run(pose(case) | {"contact": {"method": "none"}})
        assert np.array_equal(run(pose(case)).frames("Points"), free.frames("Points"))


@poses
def test_bars(run, pose):
    result = run(pose(cases.bars(8)))
    assert 0.975 < pose.undo(result.vector("velocity", "upper")[-1])[1] < 1
    assert contact_time(result) == pytest.approx(0.08, rel=0.035)  # a step is 0.9% of it
    during = np.abs(result.history["time"] - 0.05) < 0.03
    force = pose.undo(result.vector("contact_force", "upper")[during].mean(axis=0))
    assert force[1] == pytest.approx(1000 * 100, rel=0.01)  # ρ c v


def test_hertz_converges_from_below(run):
    coarse, fine = (run(AWKWARD(cases.hertz(n))) for n in (10, 20))
    assert (
        contact_time(coarse) < contact_time(fine) < cases.hertz_time() < 1.12 * contact_time(fine)
    )
    assert min(coarse.energy[-1], fine.energy[-1]) > 0.99


def slide(result, pose):
    path = pose.undo(result.vector("center", "block"))
    return (path - path[0]) @ [np.cos(cases.RAMP_ANGLE), -np.sin(cases.RAMP_ANGLE), 0]


@poses
@pytest.mark.parametrize(("friction", "tolerance"), [(0, 0.005), (0.2, 0.005), (0.4, 0.04)])
def test_ramp(run, friction, tolerance, pose):
    result = run(pose(cases.ramp(4, friction=friction)))
    expected = cases.rigid_slide(friction, 0.3, 0.1)
    assert slide(result, pose)[-1] == pytest.approx(expected, rel=tolerance)
    heat = -result.history["contact_friction_work"][-1] / pose.unit**2
    assert heat == pytest.approx(friction * 1e8 * np.cos(cases.RAMP_ANGLE) * expected, rel=0.06)


@poses
def test_a_stuck_block_neither_creeps_nor_sinks(run, pose):
    result = run(pose(cases.ramp(4, rise_time=0.5, friction=0.7) | {"time": {"end": 4}}))
    _, early, _, late = (part.mean() for part in np.array_split(slide(result, pose), 4))
    assert abs(late - early) < 1e-4
    assert overlap(result).max() < 0.005 * 0.25 * pose.unit


def test_a_rough_sphere_ends_up_rolling(run):
    result = run(AWKWARD(cases.rough_sphere(12)))
    speed = AWKWARD.undo(result.vector("velocity", "ball"))[-200:, 0].mean()
    assert speed == pytest.approx(5 / 7 * 7, rel=0.03)


@pytest.mark.parametrize(
    ("speed", "stiffness", "density", "edge"),
    [
        (0.001, 1, 1, 1),
        (0.3, 1, 1, 1),
        (0.3, 1000, 1000, 1),
        (0.3, 1000, 1, 1),
        (0.3, 1, 1000, 1),
        (0.3, 0.001, 0.001, 1),
        (0.3, 1, 0.001, 1),
        (0.3, 1, 1, 10),
        (0.3, 1000, 1000, 10),
        (0.1, 0.001, 0.001, 10),
    ],
)
def test_nothing_passes_through(run, speed, stiffness, density, edge):
    case = Pose(23)(cases.mismatch(speed, stiffness, density, edge))
    result = run(case | {"output": {"snapshots": 60}})
    assert np.abs(result.vector("contact_force", "cube")).max() > 0
    assert overlap(result).max() < 0.1 / max(4, edge)
    assert result.energy.max() < 1.005
    assert_momentum_holds(result)


def test_a_body_meets_itself(run, backend):
    case = cases.example("hairpin")
    case["bodies"][0]["velocity"] = [0, -10, 0]
    case |= {"time": {"end": 0.006 if backend == "cpu" else 0.0025}}

    def depth(result):
        centre = result.frames("Points")[0][result.tets].mean(axis=1)
        return overlap(result, np.where(centre[:, 0] > 0.02, centre[:, 1] > 0, -1)).max() / 0.008

    assert depth(run(case | {"contact": {"method": "none"}})) > 0.4
    assert depth(run(case, backend=backend)) < 0.1


def test_pieces_of_one_mesh_collide(run):
    ball = {
        "name": "both",
        "mesh": str(ROOT / "meshes" / "ball_and_plate.msh"),
        "material": "solid",
    }
    ball |= {
        "velocity": [0, 0, -5],
        "constraints": [{"inside": {"min": [-1, -1, -1], "max": [1, 1, -0.03]}, "fix": "z"}],
    }
    result = run(cases.scene(SOFT, [ball], 0.008))
    above = result.frames("Points")[0][:, 2] > 0
    assert result.frames("PointData/velocity")[-1][above, 2].mean() > 3


def test_friction_by_pair(run):
    case = cases.ramp(4, friction=0.2)
    twin = cases.ramp(4)["bodies"]
    for body in twin:
        body |= {"name": "icy " + body["name"], "transform": [*body["transform"], move(0, 0, 3)]}
    case["bodies"] += twin
    case["contact"]["pairs"] = [{"bodies": ["icy ramp", "icy block"], "friction": 0}]
    result = run(case)
    assert paper.slide(result)[-1] == pytest.approx(cases.rigid_slide(0.2, 0.3, 0.1), rel=0.01)
    icy = np.linalg.norm(np.ptp(result.vector("center", "icy block"), axis=0))
    assert icy == pytest.approx(cases.rigid_slide(0, 0.3, 0.1), rel=0.01)


@pytest.mark.parametrize(("shift", "named"), [(1, False), (0.95, True), (0.85, True), (0, True)])
def test_overlap_at_the_start_is_named_and_never_shot_apart(run, tmp_path, shift, named):
    bodies = [box("far", 1, 1, move(9, 0, 0)), box("a", 1, 4), box("b", 1, 4, move(0, shift, 0))]
    case = Pose(41)(cases.scene(SOFT, bodies, 0.05))
    found = json.loads(augury("check", write_scene(case, tmp_path), "--json").stdout)
    assert [pair["bodies"] for pair in found["overlaps"]] == [["a", "b"]] * named
    result = run(case, "--quiet")
    assert ("bodies 'a' and 'b' overlap at time 0" in result.messages) == named
    assert ("surfaces overlapped by about 0.6" in result.messages) == (shift == 0.85)
    assert np.abs(result.frames("PointData/velocity")).max() < round_off(1e-9, 1e-3)


def test_a_step_that_could_cross_a_cell_is_shortened(run):
    bodies = [box("a", 1, 4), box("b", 1, 4, move(0, 3, 0), velocity=[1000, 0, 0])]
    assert run(cases.scene(SOFT, bodies, 0.01)).history["step_size"][0] == pytest.approx(
        0.125 / 1000
    )
    bodies[0]["velocity"] = [1000, 0, 0]
    assert run(cases.scene(SOFT, bodies, 0.01)).history["step_size"][0] > 0.0005
