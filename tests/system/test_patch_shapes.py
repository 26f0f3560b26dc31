"""The default contact method on curved, graded and slender parts."""

import numpy as np
import pytest
from test_patch import assert_momentum_holds

from validation import cases, shapes
from validation.cases import SOFT, Pose, box, elastic, every_step, move, turn
from validation.overlap import overlap
from validation.runner import round_off

poses = pytest.mark.parametrize("pose", [Pose(), cases.AWKWARD], ids=["plain", "awkward"])
span = np.linspace


def meshed(name, mesh, *transform, **keys):
    return {"name": name, "mesh": mesh, "material": "solid", "transform": list(transform)} | keys


def rod(name, radius, length, cells, *transform, **keys):
    shape = {"radius": radius, "length": length, "cells": cells}
    return {"name": name, "cylinder": shape, "material": "solid", "transform": [*transform]} | keys


def held(group):
    return [{"group": group, "fix": "xyz"}]


def nodes_of(result, body):
    return np.unique(result.cells[result.dataset("CellData/body") == body])


def assert_untouched(run, case):
    free = run(case | {"contact": {"method": "none"}})
    assert np.array_equal(run(case).frames("Points"), free.frames("Points"))


@poses
def test_rods_that_cross_between_their_nodes_collide(run, pose):
    bodies = [
        rod("a", 0.05, 1.2, [2, 3], turn([0, 1, 0], 90)),
        rod("b", 0.05, 1.2, [2, 3], turn([1, 0, 0], 90), move(0, 0, 0.102), velocity=[0, 0, -2]),
    ]
    result = run(every_step(pose(cases.scene(SOFT, bodies, 0.06))))
    assert -2 <= pose.undo(result.vector("velocity", "a")[-1])[2] < -0.9
    assert overlap(result).max() < 0.002 * pose.unit and result.energy.max() < 1.005


@poses
def test_a_thin_lip_stops_on_its_own_body(run, tmp_path, pose):
    def fold(along, across, depth):
        """A strip of cells 0.1 long and 0.03 thick, whose two arms are 0.04 apart."""
        angle, radius = np.pi * np.clip(along, 0, 0.4) / 0.4, 0.02 + depth
        straight = np.maximum(-along, 0) + np.maximum(along - 0.4, 0)
        return straight - radius * np.sin(angle), across, -radius * np.cos(angle)

    lines = span(-0.6, 0.9, 16), span(0, 0.2, 3), span(0, 0.03, 2)
    mesh = shapes.bent_grid(tmp_path / "clip.inp", lines, fold)
    case = cases.scene(
        SOFT, [meshed("clip", mesh, velocity=[0, 0, -3], constraints=held("umin"))], 0.04
    )

    def least_gap(result):
        x = pose.undo(result.frames("Points") - result.frames("Points")[0].mean(axis=0))
        x -= [x[0, :, 0].max() - 0.6, 0, x[0, :, 2].max() - 0.05]
        tip, base = (np.all(np.abs(x[0][:, ::2] - [0.5, z]) < 1e-4, axis=1) for z in (0.02, -0.02))
        return (x[:, tip, 2].mean(axis=1) - x[:, base, 2].mean(axis=1)).min()

    assert least_gap(run(every_step(pose(case)) | {"contact": {"method": "none"}})) < -0.02
    assert abs(least_gap(run(every_step(pose(case))))) < 0.003


@poses
def test_a_pin_with_clearance_is_untouched(run, tmp_path, pose):
    hub = shapes.tube(tmp_path / "hub.inp", span(0.3, 0.6, 3), 16, span(-0.2, 0.2, 3))
    pin = rod("pin", 0.29, 0.8, [4, 5], move(0, 0, 0.62), velocity=[0, 0, -10])
    bodies = [meshed("hub", hub, constraints=held("umax")), pin]
    assert_untouched(run, pose(cases.scene(SOFT, bodies, 0.1, contact={"friction": 0.3})))


@poses
def test_a_press_fit_opens_by_its_interference(run, tmp_path, pose):
    hub = shapes.tube(tmp_path / "hub.inp", span(0.3, 0.6, 3), 16, span(-0.1, 0.1, 3))
    heights, taper = span(0, 1.2, 7), np.array([0.95, 1, 1, 1, 1, 1, 1])
    pin = shapes.tube(tmp_path / "pin.inp", span(0.1, 0.304, 2), 16, heights, taper)
    bodies = [
        meshed("hub", hub, constraints=held("umax")),
        meshed("pin", pin, move(0, 0, 0.1), material="hard", velocity=[0, 0, -3]),
    ]
    case = cases.scene(SOFT | {"viscosity": {"linear": 0.3}}, bodies, 0.3)
    case["materials"]["hard"] = elastic(1e7, 1e11)
    result = run(pose(case))
    x = result.frames("Points")[:, nodes_of(result, 0)]
    radius = np.linalg.norm(pose.undo(x - x[0].mean(axis=0))[..., :2], axis=-1)
    assert radius[-1, radius[0] < 0.301] - 0.3 == pytest.approx(0.004, rel=0.03)


@poses
def test_a_thin_ring_does_not_touch_its_own_far_side(run, tmp_path, pose):
    ring = shapes.tube(tmp_path / "ring.inp", span(0.49, 0.5, 2), 20, span(0, 0.3, 3))
    body = meshed("ring", ring, velocity=[2, 0, 0], constraints=held("wmin"))
    assert_untouched(run, pose(cases.scene(SOFT, [body], 0.02)))


@poses
@pytest.mark.parametrize(
    ("above", "below", "ratio", "tolerance"), [(4, 4, 1, 0.01), (5, 5, 5, 0.01), (7, 6, 1, 0.1)]
)
def test_a_uniform_pressure_crosses_unchanged(run, tmp_path, pose, above, below, ratio, tolerance):
    def block(name, cells, low, **keys):
        lines = shapes.graded(1, cells, ratio), shapes.graded(1, cells, ratio), span(0, 0.4, 3)
        return meshed(
            name, shapes.bent_grid(tmp_path / f"{name}.inp", lines), move(0, 0, low), **keys
        )

    load = {"group": "wmax", "pressure": [[0, 0], [0.3, 1e4 / pose.unit]]}
    bodies = [block("a", above, 0, loads=[load]), block("b", below, -0.4, constraints=held("wmin"))]
    material = elastic(1000, 1e7, 0) | {"viscosity": {"linear": 0.5}}
    stress = run(pose(cases.scene(material, bodies, 0.6))).frames("CellData/stress")[-1]
    up = cases.rotation([3, -1, 2], pose.degrees)[:, 2]
    across = stress @ np.r_[up * up, 2 * up * np.roll(up, -1)]
    assert -across * pose.unit == pytest.approx(1e4, rel=tolerance)


@poses
def test_a_heavy_ball_on_foam_gains_no_energy(run, pose):
    bodies = [
        box("foam", [1, 0.5, 1], [6, 3, 6], move(0, -0.25, 0), constraints=cases.HELD),
        cases.ball("ball", 0.3, 4, move(0.02, 0.301, 0.03), material="lead", velocity=[0, -1, 0]),
    ]
    case = cases.scene(elastic(1000, 1e7, 0.05), bodies, 0.4)
    case["materials"]["lead"] = elastic(1e6, 1e10)
    result = run(pose(case))
    assert pose.undo(result.vector("velocity", "ball")[-1])[1] > 0.9
    assert result.energy.max() < 1.005


@pytest.mark.parametrize("contact", [{}, {"iterations": 1}])
def test_no_size_of_a_neighbour_hides_a_contact(run, contact):
    bodies = [
        box("a", 0.01, 2, velocity=[1, 0, 0]),
        box("b", 0.01, 2, move(0.0101, 0, 0)),
        box("ground", [300, 30, 300], [3, 1, 3], move(0, -15.02, 0)),
    ]
    result = run(Pose(41)(cases.scene(SOFT, bodies, 6e-4, contact=contact)))
    assert Pose(41).undo(result.vector("velocity", "b")[-1])[0] > 0.85


def crumbling_cube(part):
    """The whole has `part` 2, and its quarter 1."""
    planes = [{"group": f"{axis}min", "fix": axis} for axis in "xy"] * (part == 1)

    def body(name, half, low, high, **keys):
        cells = [part * half, part * half, high - low]
        aside = (2 - part) * half / 2
        shift = move(aside * 1e-3, aside * 1e-3, (low + high) * 0.5e-3 + (low == 0) * 2e-5)
        return box(name, 1e-3 * np.array(cells), cells, shift, constraints=planes, **keys)

    cube = body("cube", 3, 0, 4, material="weak", velocity=[0, 0, -350])
    case = cases.scene(elastic(7800, 2e11), [cube, body("block", 7, -4, 0)], 15e-6)
    case["materials"]["weak"] = cases.COPPER | {"yield": 1e8, "failure_strain": 0.1}
    return case


def test_debris_stays_out_of_solids_and_inside_planes_of_symmetry(run):
    whole, quarter = (run(crumbling_cube(part)) for part in (2, 1))
    speeds = [result.vector("velocity", "block")[-1, 2] for result in (whole, quarter)]
    assert speeds[1] == pytest.approx(speeds[0], rel=0.05)
    assert quarter.summary["eroded_elements"] > 150
    x = quarter.frames("Points")
    assert x[..., :2].min() > -round_off(1e-12, 1e-9)
    for result in whole, quarter:
        assert overlap(result, inside=1, with_edges=False).max() < 0.1e-3


def random_shape(chance, path):
    size = chance.uniform(0.6, 1, 3)
    lines = tuple(shapes.graded(side, 5, chance.uniform(1, 5)) for side in size)
    makers = [
        lambda: {"box": {"size": size, "cells": np.ceil(6 * size)}},
        lambda: {"sphere": {"radius": size[0] / 2, "cells": 4}},
        lambda: {"cylinder": {"radius": size[0] / 2, "length": size[1], "cells": [4, 5]}},
        lambda: {"cylinder": {"radius": 0.12, "length": 1.2, "cells": [2, 6]}},
        lambda: {"box": {"size": size * [1, 0.08, 1], "cells": [5, 1, 5]}},
        lambda: {"mesh": shapes.bent_grid(path, lines)},
        lambda: {"mesh": shapes.tube(path, span(0.25, 0.4, 2), 14, span(-0.3, 0.3, 4))},
    ]
    return chance.choice(makers)()


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("element", ["tet", "hex"])
def test_random_shapes_poses_and_speeds(run, tmp_path, seed, element):
    chance = np.random.default_rng(seed)
    towards = chance.normal(size=3)
    towards /= np.linalg.norm(towards)
    speed = 10 ** chance.uniform(0.3, 1)

    def body(name, side):
        centre = side * 0.9 * towards + chance.uniform(-0.03, 0.03, 3)
        pose = [turn(chance.normal(size=3), chance.uniform(0, 180)), move(*centre)]
        motion = {"velocity": -side * speed * towards, "spin": chance.normal(size=3) * speed / 2}
        shape = random_shape(chance, tmp_path / f"{name}.inp")
        return cases.solid(name, pose, element=element) | motion | shape

    contact = {"friction": chance.choice([0, 0.2, 0.8])}
    case = cases.scene(SOFT, [body("a", 1), body("b", -1)], 0.9 / speed + 0.03, contact=contact)
    result = run(case | {"output": {"snapshots": 300}})
    assert np.abs(result.vector("contact_force", "a")).max() > 0
    # The oracle's two triangles cut across a warped face, which adds to the depth that it finds.
    assert overlap(result).max() < (0.1 if element == "tet" else 0.12) / 6
    assert result.energy.max() < 1.005
    assert_momentum_holds(result)
