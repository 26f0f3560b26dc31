"""Bodies gain no energy, contact gives back what it takes, and a run that gains stops."""

import re

import numpy as np
import pytest

from validation import cases, energy
from validation.cases import SOFT, box, elastic, move
from validation.energy import AXES, TILT, UP, along_up, floor, gain, taken
from validation.rigid import with_rigid


@pytest.mark.parametrize("material", energy.RUBBERS)
@pytest.mark.parametrize("element", ["hex", "tet"])
def test_a_ringing_rubber_cube_gains_nothing(run, material, element):
    result = run(energy.ringing_cube(material, element, 0.8))
    assert result.summary["steps"] > 10000
    assert result.history["strain_energy"].max() > 0.1 * result.history["total_energy"][0]
    assert gain(result) < 0.03


@pytest.mark.parametrize("layers", [1, 2])
@pytest.mark.parametrize("gap", [0.0041, 0.0043, 0.0046])
def test_a_thin_plate_rebounds_from_a_wall(run, layers, gap):
    result = run(energy.plate_on_wall(layers, gap=gap))
    assert 0.94 < along_up(result, "velocity", "plate")[-1] / 3000 <= 1
    assert gain(result) < 0.01 and 0 <= taken(result) < 0.015
    assert result.history["kinetic_energy"].min() >= 0


@pytest.mark.parametrize("element", ["hex", "tet"])
def test_plates_of_one_layer_keep_their_energy(run, backend, element):
    case = energy.clapping_plates(element)
    case["time"]["end"] /= 4 if backend == "cuda" else 1
    result = run(case, backend=backend)
    assert along_up(result, "velocity", "upper")[-1] > 1
    assert gain(result) < 0.01 and abs(taken(result)) < 0.015


@pytest.mark.parametrize("element", ["hex", "tet"])
def test_blocks_keep_their_energy(run, element):
    result = run(cases.AWKWARD(cases.on_elements(cases.blocks(6), element)))
    assert gain(result) < 0.01 and abs(taken(result)) < 0.015


def rigid_brick(name, height, **keys):
    return box(name, [0.4, 0.3, 0.2], 2, move(0, 0, height), TILT, material="rigid", **keys)


@pytest.mark.parametrize("restitution", [0, 0.3, 0.8, None])
@pytest.mark.parametrize("end", [0.2, 0.213, 30])
def test_a_rigid_brick_rebounds_from_a_wall_as_set(run, restitution, end):
    contact = {} if restitution is None else {"restitution": restitution}
    brick = rigid_brick("brick", 0.2, velocity=-2 * UP)
    result = run(with_rigid([brick], end, walls=[floor(0)], contact=contact))
    speed = along_up(result, "velocity", "brick")[-1]
    assert speed / 2 == pytest.approx(contact.get("restitution", 0.99), abs=0.01)
    assert along_up(result, "center", "brick").min() > 0.1 - 1e-3
    assert result.summary["verdict"]["result"] == "pass"


@pytest.mark.parametrize("restitution", [0, 0.5, 1])
def test_rigid_bricks_exchange_speeds_as_set(run, backend, restitution):
    bodies = [rigid_brick("a", 0, velocity=UP), rigid_brick("b", 0.2033, mass=72)]
    case = with_rigid(bodies, 0.01, contact={"restitution": restitution})
    case["time"]["step"] = 5e-4
    result = run(case, backend=backend)
    a, b = (along_up(result, "velocity", name)[-1] for name in "ab")
    assert b - a == pytest.approx(restitution, abs=0.03)
    assert 24 * a + 72 * b == pytest.approx(24)


def clamp(depth, **contact):
    """A bar of length 2 between jaws that are each `depth` too near."""
    held = {"material": "rigid", "constraints": [{"fix": "xyz", "fix_rotation": "xyz"}]}
    bodies = [box("bar", [1, 1, 2], [2, 2, 4], TILT, element="hex")] + [
        box(name, [1.7, 1.7, 0.4], [3, 3, 1], move(0, 0, side * (1.2 - depth)), TILT, **held)
        for name, side in (("top", 1), ("base", -1))
    ]
    return with_rigid(bodies, 0.5, damping=300, contact=contact)


@pytest.mark.parametrize("depth", [3e-4, 0.004])
def test_an_overlap_at_the_start_is_named_and_free_of_stress(run, depth):
    result = run(clamp(depth))
    depths = [float(d) for d in re.findall(r"warning: .* by a depth of ([^;]+);", result.messages)]
    assert depths == pytest.approx([depth, depth], rel=0.01)
    assert np.abs(result.vector("contact_force", "top")).max() < 1e-6 * SOFT["young"] * depth


@pytest.mark.parametrize("depth", [3e-4, 0.004])
def test_an_interference_is_pushed_out_by_external_work(run, depth):
    result = run(clamp(depth, interference=0.1))
    force, history = SOFT["young"] * depth, result.history
    assert along_up(result, "contact_force", "top")[-1] == pytest.approx(force, rel=0.01)
    assert history["strain_energy"][-1] == pytest.approx(force * depth, rel=0.02)
    assert abs(history["contact_normal_work"][-1]) < 0.01 * history["external_work"][-1]
    assert result.summary["verdict"]["result"] == "pass"


def test_a_run_that_gains_energy_stops_and_says_where(run, backend):
    """A step just past the limit feeds the stiff body's fastest mode, slowly."""
    stiff = box("stiff", [1, 1, 1], 1, move(5, 0, 0), material="stiff", element="hex")
    stiff |= {"velocities": [{"group": "zmax", "velocity": [0, 0, 1e-4]}]}
    case = cases.scene(SOFT, [box("soft", 1, 2, velocity=[0.01, 0, 0]), stiff], 1)
    case["materials"]["stiff"] = elastic(1000, 1e9, 0)
    case["time"]["step"] = 1.0001e-3
    result = run(case | {"contact": {"method": "none"}}, backend=backend, status=1)
    assert re.search(r"energy has grown by .* of body 'stiff', near \[[45]\.", result.messages)
    assert result.summary["time"] < 1 and result.summary["verdict"]["result"] == "fail"


def test_a_step_that_has_collapsed_ends_the_run_early_with_a_remedy_that_works(run):
    case = cases.taylor(cases.COPPER, 1700, 2, element="hex")
    case["time"]["end"] = 3e-4
    result = run(case, status=1)
    assert "time step collapsed" in result.messages and result.summary["steps"] < 20000
    assert "erosion: {min_step_fraction: 0.05}" in result.messages
    case["bodies"][0]["erosion"] = {"min_step_fraction": 0.05}
    assert run(case).summary["finished"]


@pytest.mark.parametrize("end", [0.1, 1.3, 9])
def test_peak_forces_do_not_depend_on_the_history(run, end):
    """A bar that strikes at 1 presses with ρ c v A, or 4,000, for 0.02."""
    bar = box("bar", [0.2, 0.2, 1], [1, 1, 12], TILT, element="hex", velocity=-UP)
    anvil = box("anvil", 0.5, 1, move(3, 0, -0.76), TILT, material="rigid")
    anvil["constraints"] = [{"name": "bolt", "fix": "xyz", "fix_rotation": "xyz"}]
    other = bar | {"name": "other", "transform": [move(3, 0.01, 0), TILT]}
    case = with_rigid([bar, other, anvil], end, output={"history": 3, "snapshots": 0})
    case["materials"]["solid"] = elastic(1000, 1e7, 0)
    summary = run(case | {"walls": [floor(-0.51, size=[1, 1], along=AXES[:, 0])]}).summary
    on_wall, on_anvil = summary["walls"]["floor"], summary["constraints"]["bolt"]
    assert on_wall["peak_force"] == pytest.approx(summary["bodies"]["bar"]["peak_contact_force"])
    for peak, time in (
        (on_wall["peak_force"], on_wall["peak_time"]),
        (on_anvil["peak_reaction"], on_anvil["peak_time"]),
        (summary["bodies"]["other"]["peak_contact_force"], summary["bodies"]["other"]["peak_time"]),
    ):
        assert 0.9 < peak / 4000 < 1.5 and 0.009 < time < 0.031


def test_a_peak_is_the_greatest_force_of_any_step(run, backend):
    """With equal steps, each row's mean is that of two steps' forces."""
    bar = box("bar", [0.2, 0.2, 1], [1, 1, 6], element="hex", velocity=[0, 0, -1])
    bar["constraints"] = [{"name": "base", "group": "zmin", "fix": "xyz"}]
    case = cases.scene(elastic(1000, 1e7, 0), [bar], 0.03)
    case["time"]["step"] = 1e-3
    means = run(cases.every_step(case)).vector("reaction", "base")[1:, 2]
    forces = [0.0]
    for mean in means:
        forces.append(2 * mean - forces[-1])
    sparse = run(case | {"output": {"history": 1}}, backend=backend).summary["constraints"]["base"]
    assert sparse["peak_reaction"] == pytest.approx(np.abs(forces).max())


@pytest.mark.parametrize("end", [1, 200])
def test_rigid_bodies_alone_follow_a_fall_whatever_the_end(run, end):
    """With a restitution of a half, the bounces end after three times the first fall."""
    case = with_rigid([rigid_brick("brick", 0.55)], end, walls=[floor(0)])
    case |= {"gravity": {"acceleration": -10 * UP}, "contact": {"restitution": 0.5}}
    result = run(case | {"output": {"history": 500 * end, "snapshots": 0}}, "--steps", "3000")
    time, height = result.history["time"], along_up(result, "center", "brick") - 0.1
    assert height[time > 0.31].max() == pytest.approx(0.45 / 4, rel=0.03)
    assert time[np.argmax(height * (time > 0.31))] == pytest.approx(0.45, rel=0.03)
    assert height.min() > -1e-4 and np.abs(height[time > 0.99]).max() < 1e-3


def test_rigid_bodies_alone_follow_a_load_that_swings_faster_than_the_end_suggests(run):
    """A force that starts and stops it 400 times takes it F T² / (8 m) further each time."""
    wave = [
        [(i + part) * 1e-3, f] for i in range(400) for part, f in ((0, 0), (0.25, 1), (0.75, -1))
    ]
    brick = rigid_brick("brick", 0, loads=[{"direction": UP, "force": [*wave, [0.4, 0]]}])
    travel = along_up(run(with_rigid([brick], 50)), "center", "brick")[-1]
    assert travel == pytest.approx(400 * 1e-6 / (8 * 24), rel=0.03)


def stack(material, masses, end, **keys):
    bodies = [
        box(f"b{i}", 0.1 - 0.004 * i, 1 + i % 2, material=material, element="hex")
        | ({"mass": mass} if mass else {})
        for i, mass in enumerate(masses)
    ]
    for i, body in enumerate(bodies):
        height = sum(below["box"]["size"] for below in bodies[:i]) + body["box"]["size"] / 2
        body["transform"] = [cases.turn([0, 0, 1], 13 * i), move(0, 0, height), TILT]
    gravity = {"acceleration": -10 * UP, "rise_time": 0.1}
    return with_rigid(bodies, end, walls=[floor(0, friction=0.4)], gravity=gravity, **keys)


@pytest.mark.parametrize("masses", [[1, 1, 1, 1], [1, 100]])
def test_a_rigid_stack_stays_at_rest(run, masses):
    result = run(stack("rigid", masses, 1, contact={"friction": 0.4}))
    assert np.abs(result.vector("velocity", "b1")).max() < 1e-3
    assert along_up(result, "wall_force", "floor")[-1] == pytest.approx(10 * sum(masses), rel=0.01)
    assert result.summary["verdict"]["result"] == "pass"


def test_a_tall_rigid_column_stands(run):
    cubes = [box(f"b{i}", 0.1, 1, move(0, 0, 0.1 * i), TILT, material="rigid") for i in range(12)]
    keys = {"gravity": {"acceleration": -10 * UP}, "contact": {"friction": 0.5}}
    result = run(
        cases.on_elements(with_rigid(cubes, 1.5, walls=[floor(-0.05, friction=0.5)], **keys), "hex")
    )
    assert np.ptp(result.vector("center", "b11"), axis=0).max() < 1e-3
    assert result.summary["verdict"]["result"] == "pass"


def test_a_rigid_body_that_is_pressed_on_a_wall_gains_nothing(run):
    brick = rigid_brick("brick", 0.1, loads=[{"force": -1000 * UP, "start": 0.2}])
    result = run(with_rigid([brick], 1, walls=[floor(0)]))
    assert along_up(result, "wall_force", "floor")[-1] == pytest.approx(1000, rel=1e-3)
    assert result.summary["verdict"]["result"] == "pass"


def test_a_ball_stops_bouncing_at_the_default_restitution(run):
    """Its bounces add up to (1 + e) / (1 - e) times the first fall, which is 8.9."""
    body = cases.ball("ball", 0.05, 4, move(0, 0, 0.06), TILT, material="rigid")
    result = run(with_rigid([body], 12, walls=[floor(0)], gravity={"acceleration": -10 * UP}))
    flying = result.history["time"][along_up(result, "center", "ball") > 0.05 + 1e-5]
    assert 6 < flying[-1] < 9


def test_a_wall_that_jerks_throws_a_ball_at_its_greatest_speed(run):
    wall = floor(0, velocity={"z": [[0.1, 0], [0.1005, 2], [0.101, 0]]}) | {"normal": [0, 0, 1]}
    body = cases.ball("ball", 0.05, 4, move(0, 0, 0.05), material="rigid")
    result = run(with_rigid([body], 1, walls=[wall]))
    assert result.vector("velocity", "ball")[-1, 2] == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize("friction", [0, 0.2])
@pytest.mark.parametrize("size", [0.3, 0.5, 0.8])
def test_a_sudden_load_on_one_hex_on_another_gains_nothing(run, size, friction):
    """All the energy is in the nodes that touch, and their few impulses settle as one."""
    base = box("base", 1, 1, move(0, 0, -0.5), TILT, constraints=[{"group": "zmin", "fix": "xyz"}])
    top = box(
        "top", size, 1, move(0, 0, size / 2), TILT, loads=[{"group": "zmax", "pressure": 1e6}]
    )
    material = {"model": "elastic", "density": 8000, "young": 2e9, "poisson": 0}
    case = cases.scene(material, [base, top], 0.3, contact={"friction": friction})
    result = run(cases.on_elements(case, "hex"))
    assert result.history["contact_normal_work"].max() < 0.01 * result.summary["energy"]["scale"]


def test_an_elastic_stack_stays_at_rest(run):
    result = run(stack("solid", [0, 0, 0], 3, contact={"friction": 0.4}))
    weight = 10 * sum(body["mass"] for body in result.summary["bodies"].values())
    assert result.summary["steps"] > 5000
    assert result.summary["walls"]["floor"]["peak_force"] == pytest.approx(weight, rel=0.05)
    assert result.summary["verdict"]["result"] == "pass"


def shim():
    """A light rigid plate between an elastic cube and the floor needs many rounds."""
    cube = box("cube", 1, 2, move(0, 0, 0.601), TILT, element="hex", velocity=-UP)
    plate = box("shim", [1.2, 1.2, 0.1], 1, move(0, 0, 0.05), TILT, material="rigid")
    return with_rigid([cube, plate], 0.04, walls=[floor(0)], output={"snapshots": 2})


def test_a_light_rigid_body_that_is_squeezed_adds_no_energy(run):
    result = run(shim())
    assert along_up(result, "velocity", "cube")[-1] > 0.8 and gain(result) < 0.01


def test_a_short_drive_of_a_rigid_body_is_no_gain(run):
    drive = {"direction": UP, "velocity": [[0, 0], [1e-6, 50], [2e-6, 0]]}
    result = run(with_rigid([rigid_brick("brick", 0, constraints=[drive])], 0.01))
    assert along_up(result, "center", "brick")[-1] == pytest.approx(5e-5)
    assert result.summary["verdict"]["result"] == "pass"
