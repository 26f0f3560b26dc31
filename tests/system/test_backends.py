"""The backends, threads and instruction sets agree."""

import subprocess

import numpy as np
import pytest

from validation import cases, runner
from validation.cases import box, elastic, move, turn
from validation.energy import AXES, TILT, UP
from validation.rigid import drift, with_rigid

METHODS = ["patch", "apic", "pic"]


def touching_blocks(n, **contact):
    """In contact from the first steps, with gravity, spin and a constraint as well."""
    scene = cases.blocks(n, friction=0.3, **contact)
    lower, upper = scene["bodies"]
    lower["constraints"] = [{"group": "ymin", "fix": "xz"}]
    upper["transform"].append(move(0, -0.15, 0))
    upper["spin"] = [1, 2, 3]
    return scene | {"gravity": {"acceleration": [10, -100, 0], "rise_time": 0.01}}


def assert_same_run(a, b, speed):
    assert a.times == pytest.approx(b.times, rel=1e-9)
    velocity = "PointData/velocity"
    assert np.abs(a.frames(velocity) - b.frames(velocity)).max() < 1e-8 * speed
    for field in ["Points", "PointData/contact_force", "CellData/stress"]:
        assert (
            np.abs(a.frames(field) - b.frames(field)).max() <= 1e-7 * np.abs(a.frames(field)).max()
        )
    for name, column in a.history.items():
        assert b.history[name] == pytest.approx(column, abs=1e-7 * max(speed, np.abs(column).max()))


def steps_in_contact(result, body):
    return np.count_nonzero(np.linalg.norm(result.vector("contact_force", body), axis=1))


@pytest.mark.cuda
@pytest.mark.parametrize("method", METHODS)
def test_cuda_matches_the_cpu(run, method):
    scene = touching_blocks(4, method=method, iterations=2)
    scene["time"] = {"end": 0.03, "safety": 0.2}
    scene["output"] = {"snapshots": 3}
    cpu, cuda = run(scene), run(scene, backend="cuda")
    assert cuda.summary["backend"] == "cuda"
    assert steps_in_contact(cpu, "upper") >= 50
    assert_same_run(cpu, cuda, 70)


@pytest.mark.cuda
@pytest.mark.parametrize("method", ["patch", "apic"])
def test_a_real_mesh_hits_a_plate_alike_on_both_backends(run, outside_meshes, method):
    ball = {"name": "ball", "mesh": str(outside_meshes / "ipc_sphere_41.msh"), "material": "solid"}
    ball |= {"transform": [turn([1, 2, 3], 40), move(0, 0.5, 0)], "velocity": [1, -10, 0]}
    held = [{"group": "ymin", "fix": "xyz"}]
    plate = box("plate", [1, 0.2, 1], [10, 2, 10], move(0, -0.1, 0), constraints=held)
    scene = cases.scene(elastic(1000, 1e7), [ball, plate], 1, output={"history": 10**6})
    scene["contact"] = {"method": method}
    cpu, cuda = (run(scene, "--steps", "70", backend=name) for name in ("cpu", "cuda"))
    assert steps_in_contact(cpu, "ball") >= 50
    assert_same_run(cpu, cuda, 10)


@pytest.mark.cuda
def test_cuda_matches_the_cpu_on_coarse_faces_with_friction_pairs(run):
    scene = cases.anvil(3, anvil_cells=1) | {"time": {"end": 0.025, "safety": 0.18}}
    scene["contact"] = {"pairs": [{"bodies": ["cube", "anvil"], "friction": 0.3}]}
    cpu = run(scene)
    assert steps_in_contact(cpu, "cube") >= 40
    assert_same_run(cpu, run(scene, backend="cuda"), 5)


@pytest.mark.cuda
@pytest.mark.parametrize("material", ["solid", "rigid"])
def test_cuda_matches_the_cpu_where_one_facet_bears_a_crowd(run, material):
    pad = box("pad", [1, 1, 0.1], [9, 9, 1], move(0.03, 0.02, 0.05), TILT, element="hex")
    platen = box("platen", [1.2, 1.2, 0.2], 1, move(0, 0, -0.1), TILT, element="hex")
    bodies = [pad | {"velocity": 0.3 * AXES[:, 0] - UP}, platen | {"material": material}]
    scene = with_rigid(bodies, 1, contact={"friction": 0.2}, output={"history": 10**6})
    cpu, cuda = (run(scene, "--steps", "4", backend=name) for name in ("cpu", "cuda"))
    assert steps_in_contact(cpu, "pad") >= 3
    assert drift(cuda.vector("momentum")) < 1e-13
    assert_same_run(cpu, cuda, 1)


@pytest.mark.cuda
def test_cuda_gives_the_same_bits_twice(run):
    first, second = (run(touching_blocks(3), "--steps", "12", backend="cuda") for _ in range(2))
    assert (first.folder / "history.csv").read_bytes() == (
        second.folder / "history.csv"
    ).read_bytes()


@pytest.mark.parametrize("method", METHODS)
def test_any_thread_count_gives_the_same_bits(run, method):
    scene = touching_blocks(20, method=method)
    results = [run(scene, "--steps", "40", "--threads", str(count)) for count in (1, 2, 3, 7)]
    assert [result.summary["threads"] for result in results] == [1, 2, 3, 7]
    assert steps_in_contact(results[0], "upper") > 2
    for name in ("history.csv", "result.vtkhdf"):
        assert len({(result.folder / name).read_bytes() for result in results}) == 1


@pytest.mark.parametrize("instructions", ["avx2", "avx512"])
def test_instruction_sets_agree(run, monkeypatch, instructions):
    monkeypatch.setenv("AUGURY_SIMD", "portable")
    portable = run(touching_blocks(5), "--steps", "50")
    monkeypatch.setenv("AUGURY_SIMD", instructions)
    try:
        wide = run(touching_blocks(5), "--steps", "50")
    except RuntimeError as error:
        assert "as the processor allows" in str(error)
        pytest.skip(f"this processor has no {instructions}")
    assert wide.summary["hardware"]["device"].endswith(instructions)
    assert_same_run(portable, wide, 70)


@pytest.mark.parametrize("method", ["patch", "apic"])
def test_a_grid_that_outgrows_its_memory_loses_nothing(run, backend, method):
    """Nine far-apart copies of a collision need more memory than is first set aside."""

    def pair(k):
        there = move(4096 * k, -512 * k, 0)
        return [
            box(f"a{k}", 1, 1, there, velocity=[0, 1, 0]),
            box(f"b{k}", 1, 1, move(0.1, 1.005, 0.2), there, velocity=[0, -1, 0]),
        ]

    def final_velocity(pairs):
        bodies = [body for k in range(pairs) for body in pair(k)]
        contact = {"method": method} | ({"grid_size": 1} if method == "apic" else {})
        scene = cases.scene(elastic(1000, 1e7), bodies, 1, contact=contact)
        return run(scene, "--steps", "5", backend=backend).vector("velocity", f"b{pairs - 1}")[-1]

    alone = final_velocity(1)
    assert alone[1] > -0.9
    assert final_velocity(9) == pytest.approx(alone, abs=1e-9)


def test_cuda_without_a_device_is_an_error_and_auto_says_why(tmp_path, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    command = [runner.PROGRAM, "run", runner.write_scene(cases.blocks(1), tmp_path), "-o"]
    done = subprocess.run(
        [*command, tmp_path / "a", "--backend", "cuda"], capture_output=True, text=True
    )
    assert done.returncode == 2 and "cannot use the cuda backend" in done.stderr
    assert not (tmp_path / "a").exists()
    done = subprocess.run([*command, tmp_path / "b"], capture_output=True, text=True)
    assert done.returncode == 0 and "backend: cpu" in done.stderr and "CUDA" in done.stderr


def small_perforation(method):
    """Everything at once: both metals, erosion, walls, a drive, pressure, probes and added mass."""
    case = cases.perforation(900)
    ball, plate = case["bodies"]
    ball |= {"sphere": {"radius": 5e-3, "cells": 2}, "element": "nodal-pressure"}
    plate["box"] = {"size": [16e-3, 16e-3, 3e-3], "cells": [5, 5, 2]}
    plate["constraints"] = [{"group": "xmin", "velocity": {"x": [[0, 0], [4e-6, 30]]}}]
    plate["loads"] = [{"group": "zmax", "pressure": [[0, 0], [2e-6, 1e8]]}]
    case["materials"]["steel"] |= {
        "failure_strain": 0.3,
        "damage": {"D1": 0.1, "D2": 0.3, "D3": -1},
    }
    case["materials"]["copper"] = cases.SHOCKED_COPPER
    case["bodies"].append(
        box("post", 3e-3, 1, move(4e-3, 0, -3.1e-3), material="copper", element="standard")
    )
    return case | {
        "contact": {"method": method, "friction": 0.1},
        "walls": [{"point": [0, 0, -4.61e-3], "normal": [0, 0, 1], "friction": 0.2}],
        "probes": [{"point": [0, 0, 0]}],
        "time": {"end": 6e-6 if method == "patch" else 9e-6, "mass_scaling": 1.6e-7},
        "output": {"snapshots": 2},
    }


@pytest.mark.cuda
@pytest.mark.parametrize("method", ["patch", "apic"])
def test_cuda_matches_the_cpu_with_metals_erosion_and_loads(run, method):
    cpu, cuda = (run(small_perforation(method), backend=name) for name in ("cpu", "cuda"))
    assert cpu.summary["eroded_elements"] > 0 and cpu.summary["added_mass"] > 0
    assert cpu.vector("wall_force", "wall0").any()
    assert np.array_equal(cpu.frames("CellData/eroded"), cuda.frames("CellData/eroded"))
    assert_same_run(cpu, cuda, 900)


def test_erosion_gives_the_same_bits_on_any_thread_count(run):
    results = [run(cases.perforation(900), "--steps", "120", "--threads", n) for n in "12"]
    assert results[0].summary["eroded_elements"] > 0
    assert len({(result.folder / "result.vtkhdf").read_bytes() for result in results}) == 1


@pytest.mark.cuda
def test_a_mesh_that_the_gpu_puts_in_order_takes_the_same_steps(run):
    case = cases.taylor(cases.STEEL, 300)
    cpu, cuda = (run(case, "--steps", "6", backend=name) for name in ("cpu", "cuda"))
    assert cpu.summary["elements"] > 4096 and cpu.history["plastic_work"][-1] > 0
    assert_same_run(cpu, cuda, 300)


@pytest.mark.cuda
@pytest.mark.parametrize("method", ["patch", "apic"])
def test_faces_and_neighbours_that_the_gpu_finds_are_the_hosts(run, method):
    """`patch` finds a crater's faces through the adjacency, and `apic` among the hidden ones."""
    case = cases.perforation(900) | {"contact": {"method": method}}
    ball, plate = case["bodies"]
    ball |= {"sphere": {"radius": 5e-3, "cells": 2}, "transform": [move(3e-4, 2e-4, 6.52e-3)]}
    plate["box"] = {"size": [19e-3, 19e-3, 3e-3], "cells": [16, 15, 3]}
    case["materials"]["steel"]["failure_strain"] = 0.02
    cpu, cuda = (run(case, "--steps", "8", backend=name) for name in ("cpu", "cuda"))
    assert cpu.summary["elements"] > 4096 and cpu.summary["eroded_elements"] > 0
    assert_same_run(cpu, cuda, 900)
