"""Elastic bodies against closed forms."""

import numpy as np
import pytest

from validation import cases, geometry
from validation.cases import box, elastic, move, turn
from validation.runner import round_off

NO_CONTACT = {"method": "none"}


def crossings(time, signal):
    i = np.flatnonzero(np.sign(signal[:-1]) * np.sign(signal[1:]) < 0)
    return time[i] + (time[i + 1] - time[i]) * signal[i] / (signal[i] - signal[i + 1])


@pytest.mark.parametrize(("length", "density", "young"), [(2, 1000, 1e7), (2000, 7.8e-9, 2.1e5)])
def test_a_held_bar_rings_with_the_closed_form_period(run, length, density, young):
    speed = np.sqrt(young / density)
    period = 4 * length / speed
    axis = np.array([2, 1, 2]) / 3  # where the turn takes x
    bar = box(
        "bar",
        [length, length / 20, length / 20],
        [40, 2, 2],
        turn([0, -2, 1], np.degrees(np.arccos(2 / 3))),
        velocity=1e-4 * speed * axis,
        constraints=[{"group": "xmin", "fix": "xyz"}],
    )
    result = run(cases.scene(elastic(density, young, 0), [bar], 3 * period, contact=NO_CONTACT))
    still = crossings(result.history["time"], result.vector("velocity", "bar") @ axis)
    assert len(still) == 6
    assert 2 * np.diff(still).mean() == pytest.approx(period, rel=2e-3)
    assert result.energy == pytest.approx(1, abs=5e-3)


def test_a_wave_in_uniaxial_strain_has_the_closed_form_speed_and_stress(run, backend):
    density, young, poisson, impact = 1000, 1e7, 0.3, 0.01
    speed = np.sqrt(young * (1 - poisson) / (1 + poisson) / (1 - 2 * poisson) / density)
    held = [
        {"group": "xmin", "fix": "x"},
        {"inside": {"min": [0, -1, -1], "max": [1, 1, 1]}, "fix": "yz"},
    ]
    bar = box("bar", [1, 0.02, 0.02], [50, 1, 1], move(0.5, 0, 0), constraints=held)
    scene = cases.scene(elastic(density, young), [bar], 0.7 / speed, contact=NO_CONTACT)
    bar["velocity"] = [-impact, 0, 0]
    result = run(scene, backend=backend)
    # The front stops the bar as it goes, so the momentum falls at the wave speed.
    time, velocity = result.history["time"], result.vector("velocity", "bar")[:, 0]
    assert np.polyfit(time, velocity, 1)[0] / impact == pytest.approx(speed, rel=2e-3)
    behind = result.frames("Points")[0][result.tets, 0].mean(axis=1) < 0.5
    stress = result.frames("CellData/stress")[-1][behind].mean(axis=0)
    along = -density * speed * impact
    assert stress[:3] == pytest.approx(along * np.array([1, 3 / 7, 3 / 7]), rel=0.02)


@pytest.mark.parametrize("rise_time", [0, 0.1])
def test_free_fall_follows_gravity(run, backend, rise_time):
    gravity = {"acceleration": [0, -50, 0], "rise_time": rise_time}
    scene = cases.scene(elastic(1000, 1e7), [box("b", 1, 1)], 0.3, gravity=gravity)
    result = run(scene | {"contact": NO_CONTACT}, backend=backend)
    assert result.vector("center", "b")[-1, 1] == pytest.approx(
        -cases.rigid_slide(0, 0.3, rise_time), rel=2e-4
    )
    assert result.history["external_work"][-1] == pytest.approx(
        500 * (50 * (0.3 - rise_time / 2)) ** 2, rel=1e-3
    )
    assert abs(result.history["energy_balance"][-1]) < 1e-3


def test_spin_is_about_the_centre_of_mass_and_keeps_its_momentum(run):
    spin = np.array([3, -2, 6])
    brick = box("b", [1, 2, 0.5], [2, 4, 2], move(5, 6, 7), velocity=[1, 0, 0], spin=spin)
    result = run(cases.scene(elastic(1000, 1e7), [brick], 1, contact=NO_CONTACT))
    arm = result.frames("Points")[0] - [5, 6, 7]
    assert result.frames("PointData/velocity")[0] == pytest.approx(np.cross(spin, arm) + [1, 0, 0])
    momentum = result.vector("angular_momentum")
    assert np.abs(momentum - momentum[0]).max() < round_off(1e-12, 1e-6) * np.abs(momentum).max()


def test_the_automatic_step_follows_the_deformed_mesh(run):
    held = [{"group": "ymin", "fix": "y"}]
    block = box("b", [1, 4, 1], [2, 8, 2], velocity=[0, -45, 0], constraints=held)
    result = run(cases.scene(elastic(1000, 1e7), [block], 0.16, contact=NO_CONTACT))
    step = result.history["step_size"][:-3]
    assert step.min() < 0.75 * step[0]
    assert step[step.argmin() :].max() > 1.1 * step.min()
    assert result.energy.max() < 1.05
    assert min(geometry.volumes(x, result.tets).min() for x in result.frames("Points")) > 0


def test_output_does_not_change_the_answer(run):
    few = run(cases.blocks(3) | {"output": {"snapshots": 1, "history": 1}})
    many = run(cases.blocks(3) | {"output": {"snapshots": 17}})
    assert (len(few.times), len(many.times)) == (2, 18)
    assert np.array_equal(few.frames("Points")[-1], many.frames("Points")[-1])


def test_transforms_apply_in_order(run):
    moves = [{"scale": [2, -1, 1]}, move(0, 3, 0), turn([0, 0, 1], 90), {"scale": 10}]
    result = run(cases.scene(elastic(1, 1), [box("b", 1, 2, *moves)], 1), "--steps", "0")
    points = result.frames("Points")[0]
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx([-35, -10, -5, -25, 10, 5])
    assert geometry.volumes(points, result.tets).min() > 0


def test_a_varying_step_does_not_pump_up_a_ringing_body(run):
    cap = [{"inside": {"min": [-1, -1, -1], "max": [1, -0.5, 1]}, "fix": "xyz"}]
    ball = cases.ball("b", 0.6, 4, velocity=[3, -10, 1], constraints=cap)
    result = run(cases.scene(cases.SOFT, [ball], 3, contact=NO_CONTACT))
    assert np.ptp(result.history["step_size"][:-3]) > 0
    assert result.energy.max() < 1.1
