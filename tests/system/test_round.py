"""Round walls meet facets and edges, and generated rigid spheres are exactly round."""

import json

import numpy as np
import pytest
from test_patch import assert_momentum_holds

from validation import cases, runner
from validation.cases import SOFT, ball, box, move
from validation.energy import AXES, TILT, UP, along_up, floor, gain
from validation.rigid import with_rigid

X, Y = AXES[:, 0], AXES[:, 1]
HELD = [{"fix": "xyz", "fix_rotation": "xyz"}]
NARROW = {
    "pole": {"cylinder": {"radius": 0.02, "axis": X + 0.3 * Y}},
    "wire": {"cylinder": {"radius": 1e-5, "axis": X + 0.3 * Y}},
    "sphere": {"sphere": {"radius": 0.02}},
    "stud": {"cylinder": {"radius": 0.01, "axis": UP, "length": 0.04}},
    "pin": {"cylinder": {"radius": 0.02, "axis": Y, "length": 0.05}},
}


@pytest.mark.parametrize("shape", NARROW)
@pytest.mark.parametrize("element", ["hex", "tet"])
def test_a_wall_narrower_than_a_facet_stops_a_cube(run, shape, element):
    cube = box("cube", 1, 3, move(0.02, 0.03, 0.53), TILT, element=element, velocity=-UP)
    result = run(cases.scene(SOFT, [cube], 0.15, walls=[{"point": [0, 0, 0]} | NARROW[shape]]))
    speed = along_up(result, "velocity", "cube")[-1]
    assert speed > 0.85 and gain(result) < 0.01
    impulse = along_up(result, "wall_force", "wall0")[1:] @ np.diff(result.history["time"])
    assert impulse == pytest.approx(1000 * (speed + 1))


def test_a_narrow_wall_with_mass_hands_on_its_momentum(run, backend):
    wall = {"point": -0.53 * UP, "mass": 300, "velocity": 2 * UP, "friction": 0.3} | NARROW["pole"]
    cube = box("cube", 1, 3, move(0.02, 0.03, 0), TILT, element="hex")
    result = run(cases.scene(SOFT, [cube], 0.06, walls=[wall]), backend=backend)
    assert result.vector("momentum") @ UP == pytest.approx(600, rel=1e-10)
    assert along_up(result, "wall_velocity", "wall0")[-1] < -0.5 and gain(result) < 0.01


def sphere(name, place, radius=0.1, cells=2, **keys):
    return ball(name, radius, cells, move(*place), TILT, material="rigid", **keys)


FLOORS = {
    "wall": lambda: {"walls": [floor(0, friction=0.4)]},
    "wall without contact": lambda: {
        "walls": [floor(0, friction=0.4)],
        "contact": {"method": "none"},
    },
    "mesh": lambda: {"contact": {"friction": 0.4}},
}


@pytest.mark.parametrize("kind", FLOORS)
def test_a_ball_slips_and_then_rolls_on_for_ten_turns(run, kind):
    bodies = [sphere("ball", [0, 0, 0.1], velocity=1.4 * X)]
    if kind == "mesh":
        slab = box("slab", [8, 1, 0.2], [17, 3, 1], move(3.5, 0.13, -0.1), TILT, material="rigid")
        bodies.append(slab | {"constraints": HELD})
    result = run(with_rigid(bodies, 6.3, gravity={"acceleration": -10 * UP}, **FLOORS[kind]()))
    assert result.vector("velocity", "ball")[-1] == pytest.approx(X, abs=0.003)
    assert result.vector("spin", "ball")[-1] == pytest.approx(10 * Y, abs=0.03)
    assert along_up(result, "center", "ball") == pytest.approx(0.1, abs=1e-4)
    mass = 1000 * 4 / 3 * np.pi * 1e-3
    assert result.summary["bodies"]["ball"]["mass"] == pytest.approx(mass)
    assert along_up(result, "contact_force", "ball")[1:].mean() == pytest.approx(
        10 * mass, rel=0.01
    )


def test_a_faceted_sphere_is_its_mesh(run):
    body = sphere("ball", [0, 0, 0])
    body["sphere"]["faceted"] = True
    mass = run(with_rigid([body], 1)).summary["bodies"]["ball"]["mass"]
    assert 0.5 < mass / (1000 * 4 / 3 * np.pi * 1e-3) < 0.9


def test_billiard_balls_part_at_a_right_angle(run, backend):
    bodies = [sphere("cue", [-0.18, 0.1, 0], velocity=X), sphere("object", [0, 0, 0])]
    case = with_rigid(bodies, 0.02, contact={"restitution": 1})
    case["time"]["step"] = 4e-4
    result = run(case, backend=backend)
    line = np.sqrt(0.75) * X - 0.5 * Y
    assert result.vector("velocity", "object")[-1] == pytest.approx(np.sqrt(0.75) * line, abs=0.005)
    assert np.abs(result.vector("spin", "object")).max() < 1e-9
    assert_momentum_holds(result)


@pytest.mark.parametrize("end", [0.1, 40])
def test_a_glancing_impact_rebounds_whatever_the_end(run, end):
    bodies = [sphere("cue", [-0.17, 0.17, 0], velocity=X), sphere("object", [0, 0, 0])]
    along = np.sqrt(1 - 0.85**2)
    speed = np.linalg.norm(run(with_rigid(bodies, end)).vector("velocity", "object")[-1])
    assert speed == pytest.approx(1.99 / 2 * along, rel=0.01)


def test_one_facet_rebounds_from_many_pegs(run):
    pegs = [
        {"point": AXES @ [x, y, -0.03], "sphere": {"radius": 0.03}}
        for x in np.linspace(-0.4, 0.4, 6)
        for y in np.linspace(-0.4, 0.4, 6)
    ]
    cube = box("cube", 1, 1, move(0, 0, 0.51), TILT, material="rigid", element="hex", velocity=-UP)
    result = run(with_rigid([cube], 0.03, walls=pegs))
    assert along_up(result, "velocity", "cube")[-1] == pytest.approx(0.99, abs=0.02)


def test_a_coarse_ball_presses_a_slab_as_a_fine_one_does(run):
    def rebound(cells):
        slab = box("slab", [1, 1, 0.3], [8, 8, 3], move(0, 0, -0.15), TILT, element="hex")
        body = sphere("ball", [0.03, 0.01, 0.302], 0.3, cells, velocity=X - 2 * UP)
        result = run(with_rigid([slab, body], 0.05, contact={"friction": 0.3}))
        assert_momentum_holds(result)
        assert gain(result) < 0.01
        return result.vector("velocity", "ball")[-1]

    assert rebound(2) == pytest.approx(rebound(8), abs=1e-3) and rebound(2) @ UP > 0


def test_round_off_does_not_choose_what_a_ball_over_a_node_touches(run):
    def velocities(aside):
        slab = box("slab", [1, 1, 0.3], [4, 4, 2], move(0, 0, -0.15), TILT, element="hex")
        body = sphere("ball", [aside, aside, 0.302], 0.3, velocity=-2 * UP)
        result = run(with_rigid([slab, body], 0.01, contact={"friction": 0.3}))
        assert along_up(result, "velocity", "ball")[-1] > -1.9
        return result.frames("PointData/velocity")

    assert velocities(1e-12) == pytest.approx(velocities(0), abs=1e-8)


def test_rules_for_pairs_hold_for_balls(run):
    bodies = [sphere(name, [0.25 * i, 0, 0]) for i, name in enumerate("abc")]
    bodies[0]["velocity"] = X
    contact = {"pairs": [{"bodies": ["a", "b"], "touch": False}]}
    result = run(with_rigid(bodies, 0.5, contact=contact))
    speeds = [result.vector("velocity", name)[-1] @ X for name in "abc"]
    assert speeds == pytest.approx([0, 0, 1], abs=0.01)


def field_of_pegs(count):
    """A cube over each peg, of which every third moves."""
    places = [np.array([i % 7, i // 7, 0]) * 1.5 for i in range(count)]
    bodies = [
        box(f"b{i}", 1, 2, move(*place), TILT, element="hex", velocity=-UP)
        for i, place in enumerate(places)
    ]
    walls = [
        {"point": AXES @ (place + [0.1, 0.07, -0.705]), "sphere": {"radius": 0.2}}
        | ({"velocity": UP} if i % 3 == 0 else {})
        for i, place in enumerate(places)
    ]
    return cases.scene(SOFT, bodies, 0.08, walls=walls, output={"snapshots": 1, "history": 4})


def test_each_of_many_walls_acts_as_it_would_alone(run, backend):
    count = 20 if backend == "cuda" else 75
    few, many = run(field_of_pegs(2)), run(field_of_pegs(count), backend=backend)
    for i in range(count):
        twin = int(i % 3 > 0)
        assert many.vector("velocity", f"b{i}")[-1] == pytest.approx(
            few.vector("velocity", f"b{twin}")[-1], abs=0.02
        )


@pytest.mark.parametrize("kind", ["walls", "pairs"])
def test_memory_grows_in_proportion_to_walls_and_pairs(tmp_path, kind):
    def memory(count):
        case = field_of_pegs(count)
        if kind == "pairs":
            pairs = [{"bodies": [f"b{i}", f"b{i + 1}"], "friction": 0.1} for i in range(count - 1)]
            case |= {"walls": [], "contact": {"scope": "pairs", "pairs": pairs}}
        done = runner.augury("check", runner.write_scene(case, tmp_path), "--json")
        return json.loads(done.stdout)["memory_bytes"]

    assert memory(1600) < 4.2 * memory(400)
