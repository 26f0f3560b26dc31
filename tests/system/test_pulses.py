"""Loads and drives give their curves' integrals, wherever the steps fall."""

import numpy as np
import pytest
from scipy.integrate import quad

from validation import cases
from validation.cases import box, elastic, move, turn

END, STEP = 0.02, 0.0013
MASS = 1000
MODELS = ["neo-hookean", "rigid"]
EVERYTHING = {"inside": {"min": [-99] * 3, "max": [99] * 3}}


def pulses(key, area):
    """Each has that integral within the run, and is much shorter than a step."""
    width = 2e-6
    high = area / width

    def triangle(start):
        return [[start, 0], [start + width / 2, high], [start + 2 * width, 0]]

    return [
        {key: [[0, 2 * high], [width, 0]]},
        {key: triangle(0)},
        {key: triangle(0.0071)},
        {key: triangle(4.5 * STEP - width)},
        {key: triangle(5 * STEP - width)},
        {key: {"smooth": triangle(0.0033)}},
        {key: high, "start": 0.0123, "end": 0.0123 + width},
        {key: triangle(END - 3 * width)},
        {key: [[END - width, 0], [END + width, 4 * high]]},
    ]


def run_cubes(run, model, each, backend="cpu", **keys):
    """A unit cube for each set of keys, with the given step."""
    material = {"model": "rigid", "density": MASS} if model == "rigid" else elastic(MASS, 1e6)
    bodies = [box(f"b{i}", 1, 1, move(3 * i, 0, 0), element="hex") | k for i, k in enumerate(each)]
    case = cases.scene(material, bodies, END, contact={"method": "none"}, **keys)
    case["time"]["step"] = STEP
    return run(case, backend=backend)


def finals(result, name, count):
    return np.array([result.vector(name, f"b{i}")[-1] for i in range(count)])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("key", "selection", "area"),
    [
        ("pressure", {"group": "ymin"}, 2),
        ("total_force", {"group": "ymax", "direction": [0, 1, 0]}, 2),
        ("gravity", {"direction": [0, 1, 0]}, 2 / MASS),
    ],
)
def test_a_short_load_gives_its_impulse(run, backend, model, key, selection, area):
    each = [{"loads": [pulse | selection]} for pulse in pulses(key, area)]
    result = run_cubes(run, model, each, backend)
    assert MASS * finals(result, "velocity", len(each))[:, 1] == pytest.approx(2, rel=1e-6)
    assert np.abs(result.history["energy_balance"]).max() < 1e-3


def test_a_short_torque_gives_its_impulse(run):
    each = [{"loads": [pulse | {"direction": [0, 0, 1]}]} for pulse in pulses("torque", 2)]
    spins = finals(run_cubes(run, "rigid", each), "spin", len(each))
    assert MASS / 6 * spins[:, 2] == pytest.approx(2, rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("pulse", [p for p in pulses("acceleration", 2) if "start" not in p])
def test_short_gravity_gives_its_impulse_and_its_work(run, model, pulse):
    result = run_cubes(run, model, [{}], gravity=pulse | {"direction": [3, 0, 4]})
    assert result.vector("velocity", "b0")[-1] == pytest.approx([1.2, 0, 1.6], rel=1e-9)
    work, energy = result.history["external_work"], result.history["kinetic_energy"]
    assert work == pytest.approx(energy, rel=1e-9, abs=1e-9)


def test_gravity_rises_within_a_step(run, backend):
    rise, top = 0.6 * STEP, 1.7 * STEP
    gravity = {"direction": [0, 1, 0], "acceleration": {"smooth": [[0, 9], [top, 1]]}}
    result = run_cubes(run, "neo-hookean", [{}], backend, gravity=gravity | {"rise_time": rise})

    def value(t):
        r, s = min(t / rise, 1), min(t / top, 1)
        return (3 * r**2 - 2 * r**3) * (9 - 8 * (10 * s**3 - 15 * s**4 + 6 * s**5))

    expected = quad(value, 0, END, points=[rise, top])[0]
    assert result.vector("velocity", "b0")[-1, 1] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("model", MODELS)
def test_short_damping_leaves_its_exponential(run, model):
    each = [{"velocity": [0, 1, 0], "loads": [pulse]} for pulse in pulses("damping", 3)]
    whole = each[:-2]  # The last two fall in the kick within which the run ends.
    result = run_cubes(run, model, whole)
    assert finals(result, "velocity", len(whole))[:, 1] == pytest.approx(np.exp(-3), rel=1e-9)
    assert np.abs(result.history["energy_balance"]).max() < 1e-9


def driven(model, *constraints):
    return {"constraints": [c | ({} if model == "rigid" else EVERYTHING) for c in constraints]}


@pytest.mark.parametrize("model", MODELS)
def test_a_short_acceleration_gives_its_speed(run, backend, model):
    along = {"direction": [0, 3, 4]}
    each = [driven(model, pulse | along) for pulse in pulses("acceleration", 5)]
    first, second = {"end": 0.0077, "acceleration": 100}, {"start": 0.0077}
    second["acceleration"] = (5 - 0.77) / (END - 0.0077)
    each.append(driven(model, first | along, second | along))
    speeds = finals(run_cubes(run, model, each, backend), "velocity", len(each))
    assert speeds == pytest.approx(np.tile([0, 3, 4], (len(each), 1)), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_a_driven_body_travels_the_integral_of_its_speed(run, backend, model):
    along = {"direction": [0, 0.6, 0.8]}
    each = [driven(model, {"fix": "xyz"}, pulse | along) for pulse in pulses("velocity", 0.5)]
    ramp = {"displacement": [[0, 0], [1, 0.5 / 0.0061]], "start": 0.0021, "end": 0.0082}
    each.append(driven(model, {"fix": "xyz"}, ramp | along))
    result = run_cubes(run, model, each, backend)
    places = finals(result, "center", len(each))[:, 1:]
    assert places == pytest.approx(np.tile([0.3, 0.4], (len(each), 1)), rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_a_body_coasts_on_after_a_short_drive_or_a_release(run, model):
    brief = {"velocity": {"y": 2}, "start": 0.0041, "end": 0.0042}
    each = [driven(model, brief)]
    for release in np.linspace(3, 4, 5) * STEP:
        push = {"gravity": [0, 2e6, 0], "start": release, "end": release + 1e-6}
        each.append(driven(model, {"fix": "y", "end": release}) | {"loads": [push]})
    result = run_cubes(run, model, each)
    assert finals(result, "velocity", len(each))[:, 1] == pytest.approx(2, rel=1e-9)


def test_a_wall_travels_the_integral_of_its_speed(run):
    speed = {"z": [[0.005, 0], [0.0051, 4e3], [0.0052, 0]]}
    wall = {"point": [0, 0, -0.5], "normal": [0, 0, 1], "velocity": speed}
    result = run_cubes(run, "rigid", [{"constraints": [{"fix": "xyz"}]}], walls=[wall])
    assert result.vector("wall_position", "wall0")[-1, 2] == pytest.approx(-0.1, rel=1e-9)


def test_a_long_curve_keeps_its_digits_after_a_huge_area(run):
    """All of the huge part but a sliver lies before the load starts."""
    times = np.linspace(0.01, END, 5001)
    values = np.random.default_rng(1).random(len(times))
    curve = [[0, 1e30], [0.001, 0], *np.stack([times, values], axis=1)]
    load = {"direction": [0, 1, 0], "gravity": curve, "start": 0.01}
    result = run_cubes(run, "rigid", [{"loads": [load], "transform": [turn([1, 2, 3], 40)]}])
    expected = np.sum(np.diff(times) * (values[1:] + values[:-1]) / 2)
    assert result.vector("velocity", "b0")[-1, 1] == pytest.approx(expected, rel=1e-11)
