"""The frames, the history and the summary, as other tools read them."""

import h5py
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader

from validation import cases, geometry, runner
from validation.cases import box, elastic


def read_with_vtk(result, frame=-1):
    reader = vtkHDFReader()
    reader.SetFileName(str(result.folder / "result.vtkhdf"))
    reader.UpdateInformation()
    assert reader.GetNumberOfSteps() == len(result.times)
    reader.UpdateTimeStep(result.times[frame])
    return reader.GetOutput()


def test_vtk_reads_the_last_frame(run, backend):
    result = run(cases.blocks(2) | {"output": {"snapshots": 4}}, backend=backend)
    grid = read_with_vtk(result)
    assert (grid.GetNumberOfPoints(), grid.GetNumberOfCells(), grid.GetCellType(95)) == (54, 96, 10)
    start = vtk_to_numpy(read_with_vtk(result, 0).GetPoints().GetData())
    points = vtk_to_numpy(grid.GetPoints().GetData())
    tets = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)

    def field(name):
        return vtk_to_numpy(grid.GetPointData().GetArray(name) or grid.GetCellData().GetArray(name))

    assert field("displacement") == pytest.approx(points - start)
    assert list(field("body")) == [0] * 48 + [1] * 48
    kinetic = geometry.lumped_mass(start, tets, 2700) @ (field("velocity") ** 2).sum(axis=1) / 2
    assert kinetic == pytest.approx(result.history["kinetic_energy"][-1], rel=1e-12)

    def edges(x):
        return (x[tets[:, 1:]] - x[tets[:, :1]]).transpose(0, 2, 1)

    f = edges(points) @ np.linalg.inv(edges(start))
    j = np.linalg.det(f)[:, None, None]
    mu, lame = 1e8 / 2.6, 3e7 / 1.3 / 0.4
    stress = (mu * (f @ f.transpose(0, 2, 1) - np.eye(3)) + lame * np.log(j) * np.eye(3)) / j
    pressure = -np.trace(stress, axis1=1, axis2=2) / 3
    deviator = stress + pressure[:, None, None] * np.eye(3)
    assert np.abs(stress).max() > 1e5
    assert field("stress") == pytest.approx(
        stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]], abs=1e-3
    )
    assert field("pressure") == pytest.approx(pressure, abs=1e-3)
    assert field("von_mises") == pytest.approx(
        np.sqrt(1.5 * (deviator**2).sum(axis=(1, 2))), abs=1e-3
    )


def test_frames_rows_and_summary(run):
    result = run(cases.blocks(6) | {"output": {"snapshots": 5, "precision": "single"}})
    late = result.times - np.linspace(0, 0.1, 6)
    assert late.min() > -1e-9 and late.max() < result.history["step_size"].max()
    assert (result.times[0], result.times[-1], result.history["time"][-1]) == (0, 0.1, 0.1)
    assert result.dataset("Points").dtype == np.float32
    assert list(result.history["step"]) == list(range(result.summary["steps"] + 1))
    expected = {"status": "done", "backend": "cpu", "elements": 2592, "nodes": 686, "time": 0.1}
    assert expected.items() <= result.summary.items()
    assert result.summary["seconds"]["stepping"] > 0
    assert result.summary["scene"]["time"]["safety"] == 0.9
    with h5py.File(result.folder / "result.vtkhdf") as file:
        versions = {file.attrs["format_version"], result.summary["format_version"]}
    assert versions | set(result.history["format_version"]) == {1}
    for word in ("time 0.1", "step", "energy balance", "element-steps/s", "left"):
        assert word in result.messages


def test_the_resolved_scene_runs_to_the_same_answer(run):
    first = run(cases.blocks(2), "--set", "bodies.upper.spin=[0,0,3]", "--quiet")
    assert first.messages == ""
    assert np.array_equal(run(first.summary["scene"]).frames("Points"), first.frames("Points"))


def test_contact_forces_account_for_each_bodys_momentum(run):
    result = run(cases.blocks(4, friction=0.2) | {"output": {"history": 13}})
    change = 72900 * np.diff(result.vector("velocity", "upper"), axis=0)
    impulse = result.vector("contact_force", "upper")[1:] * np.diff(result.history["time"])[:, None]
    assert np.abs(change).max() > 1e5
    assert impulse == pytest.approx(change, abs=1e-6)


def test_steps_stops_early_with_a_last_frame(run):
    result = run(cases.blocks(6), "--steps", "3")
    assert result.summary["steps"] == 3
    assert list(result.times) == [0, result.summary["time"]]


def test_names_stay_text(run):
    scene = cases.blocks(1)
    names = ["=1+1", 'Stoß, "<script>"\n']
    for body, name in zip(scene["bodies"], names, strict=True):
        body["name"] = name
    result = run(scene, "--steps", "1")
    assert result.vector("velocity", names[1])[0] == pytest.approx([-15, -35, -15])
    assert all(column[0].isalpha() for column in result.history)
    assert [body["name"] for body in result.summary["scene"]["bodies"]] == names


@pytest.mark.parametrize(
    ("speed", "time", "cause"),
    [
        (5000, {}, "inverted"),
        (1e305, {"step": 1e5, "end": 1e6}, "not finite"),
        (75, {"min_step": 0.0015}, "collapsed"),
    ],
)
def test_a_bad_run_names_its_cause_and_keeps_a_snapshot(run, backend, speed, time, cause):
    held = [{"group": "ymin", "fix": "xyz"}]
    bodies = [box("calm", 1, 1), box("crushed", 1, 2, velocity=[0, -speed, 0], constraints=held)]
    scene = cases.scene(elastic(1000, 1e7), bodies, 1, contact={"method": "none"})
    scene["time"] |= time
    result = run(scene, backend=backend, status=1)
    element = result.summary["limiting_element"]["element"]
    assert f"element {element} of body 'crushed'" in result.messages
    assert cause in result.messages and "at time" in result.messages
    assert result.summary["status"] == "failed" and cause in result.summary["error"]
    points = vtk_to_numpy(read_with_vtk(result).GetPoints().GetData())
    assert np.isfinite(points).all() and np.isfinite(result.dataset("CellData/stress")).all()
    if cause == "inverted":
        assert geometry.volumes(points, result.tets)[6 + element - 1] < 0


def test_a_rerun_replaces_only_our_files_and_only_after_its_checks(tmp_path):
    runner.run(cases.blocks(1), tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    runner.run(cases.blocks(1), tmp_path, "--set", "time.end=-1", status=2)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert runner.run(cases.blocks(2), tmp_path).tets.shape == (96, 4)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_fields_precision_and_compression_are_the_users_choice(run):
    full = run(cases.blocks(6))
    output = {"fields": ["Von_Mises", "temperature"], "precision": "single", "compression": 4}
    lean = run(cases.blocks(6) | {"output": output})
    grid = read_with_vtk(lean)
    cells, points = grid.GetCellData(), grid.GetPointData()
    assert (cells.GetNumberOfArrays(), points.GetNumberOfArrays()) == (3, 1)
    expected = full.frames("CellData/von_mises")[-1].astype(np.float32)
    assert np.array_equal(vtk_to_numpy(cells.GetArray("von_mises")), expected)
    with h5py.File(lean.folder / "result.vtkhdf") as file:
        tets = file["VTKHDF/Connectivity"]
        assert tets.id.get_storage_size() < tets.nbytes / 4
    refused = run(cases.blocks(1), "--set", "output.fields=[stres]", status=2)
    assert "did you mean 'stress'" in refused.messages


@pytest.mark.parametrize("command", ["run", "check", "report", "bench", "bench compare"])
def test_each_command_has_help(command):
    done = runner.augury(*command.split(), "--help")
    assert done.returncode == 0 and done.stdout.startswith(f"augury {command} ")


@pytest.mark.parametrize(
    "example", sorted((runner.ROOT / "examples").glob("*.yaml")), ids=lambda path: path.stem
)
def test_examples_start(example, tmp_path):
    done = runner.augury("run", example, "--steps", "20", "--quiet", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert runner.Result(tmp_path / f"{example.stem}.out").summary["steps"] == 20


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("time.step=0.02", "inverted"), ("bodies.0.velocity=[0,1e9,0]", "collapsed")],
)
def test_a_run_with_contact_that_blows_up_stops(run, setting, cause):
    result = run(cases.blocks(6), "--set", setting, "--set", "time.end=10", status=1)
    assert cause in result.messages and "of body" in result.messages
