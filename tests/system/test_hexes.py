"""Hexes against closed forms, beside tets, in contact, and on every way of running."""

import json

import numpy as np
import pytest
from test_backends import assert_same_run, steps_in_contact
from test_checkpoint import assert_same_bits
from test_metals import NO_CONTACT, pulled
from test_output import read_with_vtk
from test_patch import assert_momentum_holds

from validation import beams, cases, geometry, metals, runner, shapes
from validation.cases import AWKWARD, COPPER, SOFT, STEEL, box, elastic, move, turn
from validation.runner import augury, round_off
from validation.shapes import Solids

HEX = {"element": "hex"}
WEDGES = [[0, 1, 2, 4, 5, 6], [0, 2, 3, 4, 6, 7]]
TETS = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]


def with_hexes(scene):
    return scene | {"bodies": [body | HEX for body in scene["bodies"]]}


def mixed_block(cells, jitter=0.2):
    """Unit cells whose inner nodes are disturbed. Along x come hexes, wedges, collapsed hexes,
    hexes again, and tets, which meet each of those hexes' faces with two triangles."""
    grid = shapes.lattice(*(np.arange(n + 1.0) for n in cells))
    inner = ((grid.points > 0) & (grid.points < cells)).all(axis=1)
    noise = np.random.default_rng(1).uniform(-jitter, jitter, grid.points.shape)
    noise[grid.points[:, 0] == 4, 0] = 0
    collapsed = [[a, b, c, c, d, e, f, f] for a, b, c, d, e, f in WEDGES]
    pieces = {1: WEDGES, 2: collapsed, 4: TETS}
    solids = [
        nodes[corners]
        for nodes in grid.cells
        for corners in pieces.get(min(int(grid.points[nodes[0], 0]), 4), [list(range(8))])
    ]
    return Solids(grid.points + noise * inner[:, None], solids)


@pytest.mark.parametrize(("layers", "flatness"), [(1, 1), (2, 1), (2, 5)])
def test_a_cantilever_has_its_frequency(run, layers, flatness):
    result = run(beams.cantilever(layers, flatness))
    assert beams.relative_frequency(result) == pytest.approx(1, abs=0.02)
    assert result.history["hourglass_energy"].max() < 0.05 * result.history["external_work"].max()


def test_a_plastic_beam_has_its_deflection(run):
    assert beams.relative_deflection(run(beams.thrown_beam(4))) == pytest.approx(1, abs=0.1)


def test_the_copper_taylor_bar_keeps_its_volume_and_has_its_shape(run):
    result = run(cases.taylor(COPPER, 227, **HEX))
    length, radius = metals.bar_shape(result)
    assert length == pytest.approx(21.43, rel=0.01)
    assert radius == pytest.approx(7.23, rel=0.01)
    assert metals.hourglass_share(result) < 0.02
    assert metals.worst_balance(result) < 0.01
    start, end = (geometry.hex_volumes(x, result.cells) for x in result.frames("Points")[[0, -1]])
    assert end == pytest.approx(start, rel=0.01)


@pytest.mark.parametrize("material", [COPPER, STEEL, elastic(8930, 117e9, 0.49)])
def test_a_uniform_stretch_gives_what_tets_do(run, material):
    hexes, tets = (run(pulled(material, 0.3, element=kind)) for kind in ("hex", "standard"))
    stress = tets.frames("CellData/stress")[-1].mean(axis=0)
    assert hexes.frames("CellData/stress")[-1, 0] == pytest.approx(stress, abs=0.01 * stress[0])
    assert hexes.history["hourglass_energy"][-1] < 1e-9 * hexes.history["external_work"][-1]


def test_a_shock_meets_the_jump_conditions(run):
    result = run(with_hexes(cases.plate_impact(500, 50)))
    pressure = metals.jump_conditions(500)[1]
    behind = np.abs(np.abs(result.frames("Points")[0][result.cells, 0].mean(axis=1)) - 4e-3) < 2e-3
    assert result.frames("CellData/pressure")[-1][behind].mean() == pytest.approx(
        pressure, rel=0.01
    )
    assert metals.worst_balance(result) < 0.02


@pytest.mark.parametrize(("cells", "tolerance"), [(4, 0.002), (5, 0.07)], ids=["wedges", "tets"])
def test_a_mixed_mesh_under_pressure_is_uniform(run, tmp_path, cells, tolerance):
    """Two triangles share a load among their nodes otherwise than the face that they meet."""
    mesh = mixed_block((cells, 2, 2), 0.15).write(tmp_path / "mixed.inp")
    everywhere = {"inside": {"min": [-99] * 3, "max": [99] * 3}}
    rise = [[t, 1e4 * (t - np.sin(2 * np.pi * t) / (2 * np.pi))] for t in np.linspace(0, 1, 60)]
    body = {"mesh": mesh, "material": "solid", "transform": [turn([1, 2, 3], 40)]} | HEX
    result = run(
        cases.scene(elastic(1, 1e6), [body | {"loads": [everywhere | {"pressure": rise}]}], 1)
    )
    assert result.frames("CellData/pressure")[-1] == pytest.approx(1e4, rel=tolerance)
    assert not result.history["contact_normal_work"].any()
    assert result.summary["bodies"]["body0"]["mass"] == pytest.approx(4 * cells)
    grid = read_with_vtk(result, 0)
    types = [grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())]
    assert types == [10] * 24 * (cells - 4) + [12] * 24
    assert result.summary["hexes"] == 24


def test_pressure_on_a_twisted_face_gives_each_node_its_integral(run, tmp_path):
    cube = shapes.lattice(*[np.arange(2.0)] * 3).moved(
        lambda x, y, z: (x + 0.5 * x * y, y, z + 0.4 * x * y * z)
    )
    top = cube.cells[0][4:]
    body = {"mesh": cube.write(tmp_path / "cube.inp", {"top": top}), "material": "solid"} | HEX
    scene = cases.scene(
        elastic(1, 1), [body | {"loads": [{"group": "top", "pressure": 1e-9}]}], 1e-4
    )
    result = run(scene | {"time": {"end": 1e-4, "step": 1e-4}, "precision": "double"})
    a, b, c, d = cube.points[top]
    force = np.zeros((4, 3))
    for s, t in 0.5 + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 12**0.5:
        area = np.cross((1 - t) * (b - a) + t * (c - d), (1 - s) * (d - a) + s * (c - b)) / 4
        force -= 1e-9 * np.outer([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], area)
    mass = geometry.hex_volumes(cube.points, np.array(cube.cells))[0] / 8
    assert result.frames("PointData/velocity")[-1, top] == pytest.approx(
        1e-4 * force / mass, rel=1e-3, abs=1e-17
    )


@pytest.mark.parametrize("friction", [0, 0.3])
def test_a_ball_on_the_middle_of_a_face_loads_its_corners_alike(run, friction):
    slab = box("slab", [2, 0.5, 2], 1, move(0, -0.25, 0))
    ball = cases.ball("ball", 0.4, 4, move(0, 0.41, 0), velocity=[0, -5, 0])
    result = run(with_hexes(cases.scene(SOFT, [slab, ball], 0.03, contact={"friction": friction})))
    assert steps_in_contact(result, "ball") > 10
    speeds = result.frames("PointData/velocity")[-1, :8, 1][result.frames("Points")[0, :8, 1] == 0]
    assert speeds == pytest.approx(speeds[0], rel=round_off(1e-6, 1e-3)) and speeds[0] < -0.1


@pytest.mark.parametrize(
    "case", [cases.corner(4), cases.pile(2, 1), cases.thin(6)], ids=["corner", "pile", "thin"]
)
def test_hexes_meet_in_any_pose(run, case):
    for body in case["bodies"]:
        body.pop("constraints", None)
    result = run(AWKWARD(with_hexes(case | {"contact": {"friction": 0.2}})))
    assert_momentum_holds(result)
    assert result.summary["energy"]["contact_friction_work"] < 0
    assert result.summary["max_overlap"] < 0.1
    assert result.energy.max() < 1.01


def test_a_sharp_load_turns_no_corner_inside_out(run):
    node = {"inside": {"min": [-1e-6, -1e-6, 1e-3], "max": [1e-6, 1e-6, 1]}}
    held = [node | {"velocity": {"z": -20}, "fix": "xy"}, {"group": "zmin", "fix": "xyz"}]
    block = box("block", [4e-3, 4e-3, 2e-3], [4, 4, 2], constraints=held, **HEX)
    result = run(cases.scene(COPPER, [block], 6e-5, contact=NO_CONTACT))
    start, end = result.frames("Points")[[0, -1]]
    heights = end[np.hypot(start[:, 0], start[:, 1]) < 1e-9, 2]
    assert np.diff(heights).min() > 0


@pytest.mark.parametrize("poisson", [0.1, 0.49])
def test_a_poor_mesh_gains_no_energy_at_nearly_its_limit(run, tmp_path, poisson):
    mesh = mixed_block((5, 3, 3), 0.25).write(tmp_path / "poor.inp")
    body = {
        "mesh": mesh,
        "material": "solid",
        "transform": [{"scale": [1, 1, 0.2]}],
        "spin": [1, 2, 3],
    }
    scene = cases.scene(elastic(1, 1e4, poisson), [body | HEX], 1e3, contact=NO_CONTACT)
    result = run(scene, "--steps", "10000")
    assert np.abs(result.energy - 1).max() < 1e-3
    step = 1.35 * result.history["step_size"][0]
    run(scene | {"time": {"end": 1e3, "step": step}}, "--steps", "2000", status=1)


def test_mass_scaling_holds_the_step(run):
    scene = cases.taylor(COPPER, 227, **HEX)
    result = run(scene | {"time": {"end": 80e-6, "mass_scaling": 2.5e-8}})
    assert result.summary["steps"] <= 80e-6 / 2.5e-8 + 1
    assert metals.bar_shape(result)[0] == pytest.approx(21.43, rel=0.02)
    assert 0 < result.history["added_mass"][-1] < 0.2 * result.summary["bodies"]["bar"]["mass"]


def shot_through_everything(folder, debris="keep", method="patch"):
    """A ball breaks a mixed block, whose material has every way to weaken."""
    mesh = mixed_block((6, 4, 2), 0.1).write(folder / "mixed.inp")
    metal = STEEL | {"model": "modified-johnson-cook", "damage": {"D1": 0.1, "critical": 0.3}}
    metal |= {"softening": {"energy": 2e4}, "spall": {"tension": 3e9}}
    metal |= {"eos": {"sound_speed": 4578, "slope": 1.33, "gamma": 1.67}}
    block = {"name": "block", "mesh": mesh, "material": "metal", "transform": [{"scale": 1e-3}]}
    ball = cases.ball("ball", 2e-3, 2, move(3.3e-3, 2.1e-3, 4.05e-3), velocity=[30, 0, -900])
    scene = cases.scene(
        elastic(14000, 600e9), [ball, block | {"erosion": {"debris": debris}}], 3e-6
    )
    scene["materials"]["metal"] = metal
    return with_hexes(scene) | {
        "contact": {"friction": 0.1, "method": method},
        "output": {"snapshots": 3},
    }


WAYS = [("keep", "patch"), ("remove", "patch"), ("remove", "apic")]


@pytest.mark.parametrize("way", WAYS, ids="-".join)
def test_threads_and_a_resume_change_no_bit(run, tmp_path, way):
    scene = shot_through_everything(tmp_path, *way)
    whole = run(scene)
    assert whole.summary["eroded_elements"] > 30
    assert (way[0] == "remove") == (whole.summary.get("removed_mass", 0) > 0)
    for steps in whole.summary["steps"] // 2, 3 * whole.summary["steps"] // 4:
        runner.run(scene, tmp_path / "parts", "--resume", "--steps", str(steps), "--threads", "2")
    for _ in range(2):
        again = runner.run(scene, tmp_path / "parts", "--resume")
        assert again.summary["energy"] == whole.summary["energy"]
    assert_same_bits(whole.folder, tmp_path / "parts")


@pytest.mark.cuda
@pytest.mark.parametrize("way", WAYS[:2], ids="-".join)
def test_cuda_matches_the_cpu_as_hexes_break(run, tmp_path, way):
    scene = shot_through_everything(tmp_path, *way)
    assert_same_run(run(scene), run(scene, backend="cuda"), 900)


@pytest.mark.parametrize(
    "material",
    [SOFT, COPPER | {"young": 1e7, "density": 1000, "yield": 2e5, "hardening": 0}],
    ids=["elastic", "metal"],
)
def test_both_precisions_agree_on_either_backend(run, backend, material):
    scene = with_hexes(cases.anvil(6)) | {"materials": {"solid": material}, "time": {"end": 0.025}}
    reference = run(scene | {"precision": "double"})
    assert steps_in_contact(reference, "cube") > 5
    assert_same_run(reference, run(scene | {"precision": "double"}, backend=backend), 5)
    mixed = run(scene | {"precision": "mixed"}, backend=backend).frames("PointData/velocity")
    assert np.abs(mixed - reference.frames("PointData/velocity")).max() < 5e-3


@pytest.mark.cuda
def test_the_gpu_finds_the_hosts_faces_in_a_mixed_mesh(run, tmp_path):
    scene = shot_through_everything(tmp_path)
    mixed_block((5, 19, 18), 0.1).write(tmp_path / "mixed.inp")
    scene["bodies"][0]["transform"] = [move(3.8e-3, 2.1e-3, 20.01e-3)]
    scene["materials"]["metal"] = STEEL | {"failure_strain": 0.01}
    cpu, cuda = (run(scene, "--steps", "5", backend=name) for name in ("cpu", "cuda"))
    assert cpu.summary["elements"] > 4096 and cpu.summary["eroded_elements"] > 0
    assert_same_run(cpu, cuda, 900)


def test_a_part_of_hexes_is_bonded_to_a_part_that_is_cut(run, tmp_path):
    path = tmp_path / "bar.inp"
    shapes.lattice(np.arange(21.0), np.arange(2.0), np.arange(2.0)).write(path)
    sets = "*ELSET, ELSET=left, GENERATE\n1, 10\n*ELSET, ELSET=right, GENERATE\n11, 20\n"
    path.write_text(path.read_text() + sets)
    parts = [
        {"name": name, "mesh": str(path), "part": name, "material": "solid", "velocity": [-1, 0, 0]}
        for name in ("left", "right")
    ]
    walls = [{"point": [0, 0, 0], "normal": [1, 0, 0]}]
    result = run(
        cases.scene(
            elastic(1, 1e4, 0), [parts[0] | {"element": "tet"}, parts[1] | HEX], 0.6, walls=walls
        )
    )
    assert (result.summary["elements"], result.summary["nodes"]) == (70, 84)
    assert result.vector("momentum")[-1, 0] == pytest.approx(20, rel=0.07)
    assert np.ptp(result.frames("Points")[-1, :, 0]) == pytest.approx(20, rel=0.01)


def test_the_starter_keeps_a_meshs_hexes_and_runs(tmp_path):
    mesh = mixed_block((5, 2, 2)).write(tmp_path / "mixed.inp")
    scene = tmp_path / "starter.yaml"
    scene.write_text(augury("check", mesh, "--starter").stdout)
    assert "24 tets and 24 hexes" in augury("check", scene).stdout
    assert augury("run", scene, "-o", tmp_path / "out", "--backend", "cpu").returncode == 0
    assert json.loads(augury("check", scene, "--json").stdout)["volume"] == pytest.approx(20)


def test_a_folded_hex_is_refused_by_its_number(run, tmp_path):
    cube = shapes.lattice(*[np.arange(2.0)] * 3)
    cube.points[cube.cells[0][6]] = -0.4
    body = {"mesh": cube.write(tmp_path / "folded.inp"), "material": "solid"} | HEX
    assert (
        "folded.inp:11: element 1 is too distorted"
        in run(cases.scene(SOFT, [body], 1), status=2).messages
    )


@pytest.mark.parametrize("layers", [1, 2])
def test_the_verdict_passes_a_plastic_beam_of_few_layers(run, layers):
    page = (run(beams.thrown_beam(layers)).folder / "report.html").read_text()
    assert 'grade0"><h3>Hourglass energy' in page


def test_a_mesh_of_tets_has_no_hourglass_energy(run, tmp_path):
    """Its body's element is `hex` all the same, by default."""
    mesh = tmp_path / "tet.inp"
    nodes = "1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n4, 0, 0, 1\n"
    mesh.write_text(f"*NODE\n{nodes}*ELEMENT, TYPE=C3D4\n1, 1, 2, 3, 4\n")
    body = {"name": "tet", "mesh": str(mesh), "material": "solid"}
    assert "hourglass_energy" not in run(cases.scene(cases.SOFT, [body], 0.01)).history
