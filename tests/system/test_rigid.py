"""Rigid bodies against closed forms, and what they keep."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation
from scipy.special import ellipk

from validation import rigid
from validation.cases import ball, box, elastic, move, turn
from validation.rigid import GRAVITY, MOMENTS, SPIN, drift, with_rigid

AXIS, DEGREES = np.array([1.0, -2, 2]), 50
ATTITUDE = Rotation.from_rotvec(AXIS / 3 * DEGREES, degrees=True).as_matrix()
EVERYWHERE = {"min": [-99, -99, -99], "max": [99, 99, 99]}
NO_CONTACT = {"method": "none"}


def assert_keeps_momentum(result, tolerance=1e-10):
    assert drift(result.vector("momentum")) < tolerance
    assert drift(result.vector("angular_momentum") + result.vector("affine_spin")) < tolerance


def imbalance(result):
    return abs(result.history["energy_balance"][-1])


@pytest.mark.parametrize("element", ["hex", "standard"])
def test_a_free_box_tumbles_as_eulers_equations_say(run, element):
    result = run(rigid.tumbler(100, ATTITUDE, AXIS, DEGREES, element=element))
    assert result.history["kinetic_energy"] == pytest.approx(MOMENTS @ SPIN**2 / 2, rel=1e-9)
    assert drift(result.vector("angular_momentum")) < 1e-9
    time = result.history["time"]

    def euler(_, spin):
        return np.cross(MOMENTS * spin, spin) / MOMENTS

    exact = solve_ivp(euler, time[[0, -1]], SPIN, "DOP853", time, rtol=1e-12, atol=1e-12).y.T
    turned = Rotation.from_rotvec(result.vector("rotation", "box"))
    own = turned.inv().apply(result.vector("spin", "box")) @ ATTITUDE
    assert exact[:, 1].min() < -5  # it has flipped
    assert own == pytest.approx(exact, abs=1e-3)


def test_given_inertia_takes_the_place_of_the_meshes(run):
    given = {"mass": 7, "center": [1, 2, 3], "inertia": [4, 5, 6, 1, -0.5, 0.25]}
    loads = [{"force": [14, 0, -7]}, {"torque": [0.1, 0.2, 0.3]}]
    result = run(with_rigid([box("b", 1, 1, material="rigid", loads=loads, **given)], 0.1))
    inertia = np.array([[4, 1, 0.25], [1, 5, -0.5], [0.25, -0.5, 6]])
    assert result.vector("center", "b")[-1] == pytest.approx([1.01, 2, 2.995])
    expected = np.linalg.solve(inertia, [0.01, 0.02, 0.03])
    assert result.vector("spin", "b")[-1] == pytest.approx(expected, rel=2e-3)
    assert result.vector("force", "b")[-1] == pytest.approx([14, 0, -7])
    assert result.vector("torque", "b")[-1] == pytest.approx([0.1, 0.2, 0.3])
    assert result.summary["bodies"]["b"]["mass"] == 7 and imbalance(result) < 1e-9


@pytest.mark.parametrize("method", ["patch", "none"])
def test_a_ball_rolls_at_five_sevenths(run, method):
    result = run(rigid.roller(16) | {"contact": {"method": method}})
    assert rigid.rolling_speed(result) == pytest.approx(5 / 7, rel=0.015)
    assert result.frames("Points")[..., 2].min() > -1e-5
    assert imbalance(result) < 1e-6


@pytest.mark.parametrize("method", ["patch", "apic"])
def test_a_ball_on_a_slab_keeps_momentum_and_its_shape(run, backend, method):
    case = rigid.ball_on_slab(3)
    case["contact"]["method"] = method
    result = run(case, backend=backend)
    assert_keeps_momentum(result)
    assert result.vector("velocity", "ball")[-1, 2] > -2
    assert result.summary["energy"]["contact_friction_work"] < -10 and imbalance(result) < 0.02
    points = result.frames("Points")[
        :, np.unique(result.tets[result.dataset("CellData/body") == 1])
    ]
    spans = np.linalg.norm(points - points[:, ::-1], axis=2)
    assert np.abs(spans - spans[0]).max() < 1e-14


def test_two_rigid_bodies_meet_with_their_own_inertia(run):
    """A corner strikes a face off its centre, and they part there as fast as is set."""
    tip = turn([1, -1, 0], np.degrees(np.arccos(3**-0.5)))
    target = box("target", [2, 2, 1], 1, move(0, 0, -0.5), material="rigid")
    cube = box("cube", 1, 1, tip, move(0.6, 0, 0.75**0.5 + 1e-3), material="rigid")
    result = run(
        with_rigid([target, cube | {"velocity": [0, 0, -1]}], 0.01, contact={"restitution": 0.6})
    )
    impulse = 1.6 / (1 / 1000 + 1 / 4000 + 0.6**2 / (4000 * 5 / 12))
    assert result.vector("velocity", "cube")[-1, 2] == pytest.approx(impulse / 1000 - 1, abs=0.01)
    assert result.vector("spin", "target")[-1, 1] == pytest.approx(
        0.6 * impulse / (4000 * 5 / 12), rel=0.01
    )
    assert_keeps_momentum(result)


@pytest.mark.parametrize("friction", [0.2, 0.7])
@pytest.mark.parametrize("slope", ["wall", "body"])
def test_a_rigid_block_slides_or_stays_on_a_slope(run, friction, slope):
    tilt, angle = turn([0, 1, 0], 30), np.radians(30)
    bodies = [box("block", [1, 1, 0.4], 2, move(0, 0, 0.2), tilt, material="rigid")]
    case = with_rigid(bodies, 0.5, gravity=GRAVITY, contact={"friction": friction})
    if slope == "wall":
        normal = [np.sin(angle), 0, np.cos(angle)]
        case["walls"] = [{"point": [0, 0, 0], "normal": normal, "friction": friction}]
    else:
        held = [{"name": "base", "fix": "xyz", "fix_rotation": "xyz"}]
        bodies.append(
            box("ramp", [6, 3, 1], 3, move(0, 0, -0.5), tilt, material="rigid", constraints=held)
        )
    result = run(case)
    pull = 10 * max(np.sin(angle) - friction * np.cos(angle), 0)
    centre = result.vector("center", "block")
    assert np.linalg.norm(centre[-1] - centre[0]) == pytest.approx(pull / 8, abs=2e-3)
    if slope == "body":
        weight = 10 * 18400 - 400 * pull * np.sin(angle)
        assert result.vector("reaction", "base")[-100:, 2].mean() == pytest.approx(weight, rel=1e-3)


def test_a_body_hinged_on_two_nodes_swings_as_a_pendulum(run):
    pins = [
        {"inside": {"min": [-0.5, y, 0.1], "max": [-0.5, y, 0.1]}, "fix": "xyz"}
        for y in (-0.2, 0.2)
    ]
    door = box("door", [1, 0.4, 0.2], 2, material="rigid", constraints=pins)
    arm, release = np.hypot(0.5, 0.1), np.arctan2(0.5, 0.1)
    period = 4 * np.sqrt((1.04 / 12 + arm**2) / (10 * arm)) * ellipk(np.sin(release / 2) ** 2)
    result = run(with_rigid([door], period, gravity=GRAVITY))
    angle = result.vector("rotation", "door")[:, 1]
    assert angle.max() == pytest.approx(2 * release, rel=1e-3)
    assert result.history["time"][angle.argmax()] == pytest.approx(period / 2, rel=3e-3)
    points = result.frames("Points")
    assert np.sort(np.linalg.norm(points - points[0], axis=2).max(axis=0))[2] < 2e-5
    reaction = sum(result.vector("reaction", f"door.{i}") for i in (0, 1))
    assert np.average(reaction[1:, 2], weights=np.diff(result.history["time"])) == pytest.approx(
        800, rel=1e-3
    )
    assert imbalance(result) < 1e-6


def test_a_body_is_driven_in_translation_and_rotation_by_curves(run, backend):
    axis = np.array([2, -1, 2]) / 3
    drives = [
        {"name": "push", "displacement": {"x": {"smooth": [[0, 0], [1, 2]]}}, "fix": "yz"},
        {"fix_rotation": "xyz"},
        {"direction": axis, "rotation": {"smooth": [[0, 0], [1, 3]]}},
    ]
    case = with_rigid([box("b", rigid.SIDES, 1, material="rigid", constraints=drives)], 1)
    result = run(case | {"contact": NO_CONTACT}, backend=backend)
    s = result.history["time"]
    step = s**3 * (10 - 15 * s + 6 * s**2)
    assert result.vector("center", "b") == pytest.approx(np.outer(step, [2, 0, 0]), abs=1e-12)
    assert result.vector("rotation", "b") == pytest.approx(np.outer(3 * step, axis), abs=1e-4)
    force = 6000 * 2 * 60 * s * (1 - s) * (1 - 2 * s)
    assert result.vector("reaction", "push")[:, 0] == pytest.approx(force, abs=0.01 * force.max())
    assert imbalance(result) < 1e-6


def two_parts(tmp_path):
    """A bar of 41 cubes, the last of which is a part of its own."""
    lines = ["*KEYWORD", "*NODE"]
    square = [(0, 0), (0.05, 0), (0.05, 0.05), (0, 0.05)]
    for i in range(42):
        lines += [f"{4 * i + k + 1},{0.05 * i},{y},{z}" for k, (y, z) in enumerate(square)]
    lines.append("*ELEMENT_SOLID")
    for i in range(41):
        lines.append(",".join(map(str, [i + 1, 1 + (i == 40), *range(4 * i + 1, 4 * i + 9)])))
    path = tmp_path / "bar.k"
    path.write_text("\n".join([*lines, "*END", ""]))
    return [
        {"name": name, "mesh": str(path), "part": part, "element": "hex"}
        for name, part in (("bar", 1), ("head", 2))
    ]


def test_a_rigid_head_on_shared_nodes_slows_as_on_a_dashpot(run, tmp_path, backend):
    bar, head = two_parts(tmp_path)
    bodies = [
        bar | {"material": "solid"},
        head | {"material": "rigid", "mass": 2.5, "velocity": [-0.1, 0, 0]},
    ]
    case = with_rigid(bodies, 0.03)
    case["materials"]["solid"] = case["materials"]["solid"] | {"poisson": 0}
    result = run(case, backend=backend)
    decay = np.exp(-1e5 * 0.05**2 / 2.5 * result.history["time"])
    assert result.vector("velocity", "head")[:, 0] == pytest.approx(-0.1 * decay, abs=0.004)
    assert drift(result.vector("momentum")) < 1e-10 and imbalance(result) < 0.01


def test_a_node_in_two_rigid_bodies_is_refused(run, tmp_path):
    bodies = [body | {"material": "rigid"} for body in two_parts(tmp_path)]
    message = run(with_rigid(bodies, 1), status=2).messages
    assert "is in two rigid bodies, 'bar' and 'head'" in message


def test_a_rigid_body_does_not_limit_the_step(run):
    block = box("block", 1, 4, move(0, 0, -0.5))
    punch = ball("punch", 0.2, 16, move(0, 0, 0.21), material="rigid", velocity=[0, 0, -5])
    alone, both = (run(with_rigid(b, 0.05), "--steps", "0") for b in ([block], [block, punch]))
    assert both.summary["stable_step"] == pytest.approx(alone.summary["stable_step"], rel=0.02)
    assert (
        run(with_rigid([block, punch], 0.05)).summary["steps"] < 0.07 / alone.summary["stable_step"]
    )


def test_planes_of_symmetry_hold_a_rigid_body_too(run):
    held = [{"group": "xmin", "fix": "x"}, {"group": "ymin", "fix": "y"}]
    body = box(
        "b",
        1,
        2,
        material="rigid",
        constraints=held,
        loads=[{"group": "xmax", "total_force": [5, 6, 1000]}],
    )
    result = run(with_rigid([body], 1))
    assert result.vector("velocity", "b")[-1] == pytest.approx([0, 0, 1], abs=1e-12)
    assert np.abs(result.vector("spin", "b")).max() < 1e-12
    assert result.vector("reaction", "b.xmin")[-1] == pytest.approx([-5, 0, 0], abs=1e-6)


def test_a_body_with_no_shape_starts_with_its_nodes_momentum(run, backend):
    """One face of a cube moves across itself, and eight equal masses are then made rigid."""
    start = [{"group": "xmax", "velocity": ATTITUDE @ [0, 2, 0]}]
    held = [{"inside": EVERYWHERE, "to": "spider"}]
    cube = box("cube", 1, 1, turn(AXIS, DEGREES), element="hex", velocities=start, attached=held)
    result = run(with_rigid([{"name": "spider", "material": "rigid"}, cube], 0.5), backend=backend)
    assert result.vector("velocity", "spider")[-1] == pytest.approx(ATTITUDE @ [0, 1, 0])
    assert result.vector("spin", "spider")[-1] == pytest.approx(ATTITUDE @ [0, 0, 1], abs=1e-5)
    assert result.history["strain_energy"].max() < 1e-9
    assert_keeps_momentum(result)


def test_a_far_mass_on_a_bar_swings_as_on_a_spring(run):
    mass, stiffness = 1e5, 1e7
    ends = {"constraints": [{"group": "xmin", "fix": "xyz"}]}
    ends["attached"] = [{"group": "xmax", "to": "bob"}]
    bob = {"name": "bob", "material": "rigid", "mass": mass, "center": ATTITUDE @ [9, 0, 0]}
    bob |= {"velocity": ATTITUDE @ [0.01, 0, 0], "constraints": [{"fix_rotation": "xyz"}]}
    case = with_rigid([box("bar", 1, [4, 1, 1], turn(AXIS, DEGREES), **ends), bob], 0.2)
    case["materials"]["solid"] = elastic(100, stiffness, 0)
    result = run(case)
    speed = result.vector("velocity", "bob") @ ATTITUDE[:, 0]
    exact = 0.01 * np.cos(np.sqrt(stiffness / mass) * result.history["time"])
    assert speed == pytest.approx(exact, abs=5e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": "solid", "mass": 1}, "'mass' is a rigid body's"),
        (
            {"material": "solid", "constraints": [{"group": "xmin", "spin": [0, 0, 1]}]},
            "needs a rigid body",
        ),
        ({"inertia": [1, 1, 1, 2, 0, 0]}, "'inertia' must be above 0"),
        ({"constraints": [{"inside": EVERYWHERE, "fix_rotation": "x"}]}, "takes no 'group'"),
        ({"constraints": [{"displacement": [0, 0, 1]}]}, "must be 0 at time 0"),
        ({"loads": [{"group": "xmin", "non_reflecting": True}]}, "no waves to absorb"),
        ({"erosion": {"inverted": True}}, "cannot be a rigid body's"),
        ({"thickness": 1}, "only a surface"),
    ],
)
def test_what_a_body_cannot_have_is_refused_with_its_line(run, keys, message):
    said = run(with_rigid([box("b", 1, 1, material="rigid") | keys], 1), status=2).messages
    assert message in said and "scene.yaml:" in said


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"attached": [{"group": "xmin", "to": "pad"}]}, "must name a rigid body"),
        ({"attached": [{"group": "xmin"}]}, "needs the key 'to'"),
        ({"attached": [{"group": "xmin", "to": n} for n in "ab"]}, "in two rigid bodies"),
        ({"masses": [{"at": [0, 0, 0], "mass": 1}]}, "is a point of a rigid body"),
    ],
)
def test_what_no_rigid_body_can_carry_is_an_error(run, keys, message):
    tools = [box(n, 1, 1, move(0, 2 + 2 * i, 0), material="rigid") for i, n in enumerate("ab")]
    case = with_rigid([box("pad", 1, 1, **keys), *tools], 0.01)
    assert message in run(case, status=2).messages


@pytest.mark.parametrize(
    ("nodes", "keys", "message"),
    [
        (None, {}, "nodes that are 'attached' to it"),
        ([1], {}, "all at one point"),
        ([1, 2], {"mass": 1}, "needs a 'center'"),
        ([1, 2], {"transform": [move(1, 0, 0)]}, "needs a 'mesh'"),
    ],
)
def test_a_body_with_no_shape_needs_some_extent(run, nodes, keys, message):
    pad = box("pad", 1, 1, attached=[{"nodes": nodes, "to": "spider"}] if nodes else [])
    case = with_rigid([pad, {"name": "spider", "material": "rigid"} | keys], 0.01)
    assert message in run(case, status=2).messages
