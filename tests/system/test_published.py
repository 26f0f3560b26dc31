"""`apic` and `pic`, against the paper's equations and figures measured with other code."""

import numpy as np
import pytest

from validation import cases, geometry, paper, two_particles
from validation.cases import box, elastic, move, turn
from validation.runner import round_off


@pytest.mark.parametrize(
    ("method", "iterations", "energy", "velocity"),
    [
        ("pic", 0, 0.144, [-7.19, 1.84, -7.06]),
        ("pic", 1, 0.110, [-7.52, 0.58, -7.29]),
        ("apic", 0, 0.429, [-15.16, 2.46, 0.17]),
        ("apic", 1, 0.337, [-14.54, 12.13, 2.71]),
    ],
)
def test_the_blocks_match_the_reference(run, method, iterations, energy, velocity):
    scene = cases.with_paper_settings(cases.blocks(6, method=method, iterations=iterations), 0.5)
    result = run(scene)
    assert result.summary["steps"] == 2000
    assert result.energy[-1] == pytest.approx(energy, abs=0.003)
    assert result.vector("velocity", "upper")[-1] == pytest.approx(velocity, abs=0.05)
    assert np.abs(result.history["energy_balance"]).max() < 0.005
    assert paper.drift(result.vector("momentum")).max() < 1e-12
    drift = paper.drift(paper.total_angular_momentum(result)).max()
    assert drift < round_off(1e-12, 1e-6) if method == "apic" else drift > 0.1


def dense_correction(x, mass, normal, v, b, h, friction, iterations):
    """The paper's ΔV, with dense matrices and its appendix's own form of the splines."""
    low = np.floor(x.min(axis=0) / h) - 1
    nodes = h * (low + np.indices((np.ptp(x, axis=0) // h + 5).astype(int)).reshape(3, -1).T)
    d = nodes[None] - x[:, None]
    xi, cell = x[:, None] / h, np.floor(x[:, None] / h)
    first, last = (cell + 1 - xi) ** 2, (xi - cell) ** 2
    middle = (1 - cell + xi) * (cell + 1 - xi) + (cell + 2 - xi) * (xi - cell)
    which = np.rint(nodes[None] / h - cell)
    splines = [first, first + middle, middle + last, last]
    weight = sum((which == k - 1) * spline / 4 for k, spline in enumerate(splines)).prod(axis=2)

    def g(v, b):
        affine = v[:, None] + np.einsum("pab,pib->pia", b, d) / (h * h / 2)
        grid = np.einsum("pi,p,pia->ia", weight, mass, affine)
        grid /= np.maximum(mass @ weight, 1e-300)[:, None]
        return weight @ grid - v, np.einsum("pi,ia,pib->pab", weight, grid, d) - b

    dv, db = g(v, b)
    for _ in range(iterations):
        along = (dv * normal).sum(axis=1, keepdims=True)
        slip = dv - along * normal
        size = np.linalg.norm(slip, axis=1, keepdims=True)
        unwanted = np.where(along > 0, dv, slip * (1 - np.minimum(1, -friction * along / size)))
        more_v, more_b = g(unwanted, db)
        dv, db = dv + more_v, db + more_b
    return dv


@pytest.mark.parametrize(("iterations", "friction", "tau"), [(0, 0, 1), (1, 0, 1), (3, 0.3, 2.5)])
def test_the_first_step_matches_a_dense_oracle(run, backend, iterations, friction, tau):
    step, h, spin = 1e-4, 0.7, np.array([5.0, -3, 2])
    bodies = [
        box("a", 1, 2, turn([1, 2, 3], 25), velocity=[1, 2, 0], spin=spin),
        box("b", 1, 2, turn([3, 1, 0], -15), move(0.2, 1.3, -0.1), velocity=[0, -2, 1]),
    ]
    contact = {"method": "apic", "iterations": iterations, "friction": friction}
    scene = cases.scene(elastic(1000, 1e6), bodies, 1, contact=contact)
    contact |= {"grid_size": h, "tau": tau * step}
    result = run(scene, "--set", f"time.step={step}", "--steps", "1", backend=backend)

    x, v = result.frames("Points")[0], result.frames("PointData/velocity")[0]
    faces, _ = geometry.surface(result.tets)
    normal = np.zeros_like(x)
    np.add.at(normal, faces, geometry.area_vectors(x, faces)[:, None])
    p = np.unique(faces)
    b = (p < len(x) // 2)[:, None, None] * np.cross(spin, np.eye(3)).T * h * h / 2
    mass = geometry.lumped_mass(x, result.tets, 1000)[p]
    normal = normal[p] / np.linalg.norm(normal[p], axis=1, keepdims=True)
    v[p] += dense_correction(x[p], mass, normal, v[p], b, h, friction, iterations) / tau
    assert (result.frames("Points")[1] - x) / step == pytest.approx(v, abs=round_off(1e-9, 1e-4))


def test_apic_leaves_a_rigid_spin_alone_and_pic_damps_it(run):
    ball = {
        "name": "b",
        "sphere": {"radius": 1, "cells": 4},
        "material": "solid",
        "spin": [0, 0, 1],
    }
    scene = cases.scene(elastic(1000, 1e9), [ball], 0.01)
    assert run(scene | {"contact": {"method": "apic"}}).energy[-1] == pytest.approx(1, abs=1e-3)
    assert run(scene | {"contact": {"method": "pic"}}).energy[-1] < 0.5


def test_two_particles_obey_the_papers_system_with_its_signs_mended():
    x, v, b, tau = -0.4, 0.7, 0.2, 0.3
    expected = [v, ((x * x - 1) * v + x * b) / tau, ((x - x**3) * v - x * x * b) / tau]
    assert two_particles.rates(np.array([x, v, b]), tau, True) == pytest.approx(expected)


def test_two_particles_rest_at_zero_gap_only_under_apic():
    def end(tau, affine):
        return two_particles.trajectory(tau, affine, end=30)[-1, 1]

    # PIC's v = 1 + (x³/3 - x - 2/3) / tau is zero where it stops.
    x = end(0.2, False)
    assert x < -0.4 and x**3 / 3 - x - 2 / 3 == pytest.approx(-0.2, abs=1e-6)
    assert abs(end(0.2, True)) < 1e-3
    assert end(2, True) > 0.9 and end(2, False) > 0.9
