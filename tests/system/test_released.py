"""What a release wrote, or was built against, works with today's code.

`tests/released/N` has stopped runs whose checkpoints have version N. They are never made anew.
`next_row.json` is from the history of that release, resumed for one step. `went_on.json` has such
a row without its zeros, and the nodes' positions after that step and at the end.
"""

import json
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from validation.overlap import overlap
from validation.runner import PROGRAM, ROOT, Result, augury

BUILD = Path(PROGRAM).parent
RELEASED = ROOT / "tests" / "released"
STOPPED_RUNS = sorted(path.parent for path in RELEASED.rglob("checkpoint.h5"))
WENT_ON = sorted(path.parent for path in RELEASED.rglob("went_on.json"))
HEADERS = sorted(RELEASED.glob("*/augury.h"))


def name_of(path):
    return str(path.relative_to(RELEASED))


def scene_in(folder):
    return next(folder.glob("scene.*"))


def resume(scene, folder, backend, *flags):
    done = augury("run", scene, "-o", folder, "--resume", "--backend", backend, *flags)
    assert done.returncode == 0, done.stderr
    return done.stderr


def assert_reports(folder):
    assert augury("report", folder).returncode == 0
    assert '"view"' in (folder / "report.html").read_text()


def assert_ends_near(result, expected):
    """The methods have changed since, so only the bulk of the motion is the same."""
    x = result.frames("Points")
    assert np.abs(x[-1] - expected).mean() < 0.2 * np.abs(expected - x[0]).max()


def assert_goes_on_like_a_new_run(old, folder):
    """The new run is given the elements that the old one began with."""
    bodies = old.summary["scene"]["bodies"]
    flags = [f"--set=bodies.{body['name']}.element={body['element']}" for body in bodies]
    assert "no checkpoint yet" in resume(scene_in(old.folder), folder, "cpu", *flags)
    new = Result(folder)
    assert (old.summary["nodes"] < new.summary["nodes"]) == (old.folder.name == "twisted")
    if old.folder.name == "twisted":
        return
    assert_ends_near(old, new.frames("Points")[-1])
    assert (
        np.abs(old.history["energy_balance"]).max()
        < 0.02 + np.abs(new.history["energy_balance"]).max()
    )
    assert old.energy.max() < 1.005 * new.energy.max()


@pytest.mark.parametrize("released", STOPPED_RUNS, ids=name_of)
def test_a_stopped_run_resumes_twice_and_reports(tmp_path, released, backend):
    folder = shutil.copytree(released, tmp_path / released.name)
    scene, stopped = scene_in(folder), Result(released)
    assert_reports(folder)
    halfway = stopped.summary["steps"] + 5
    assert f"(step {halfway - 5})" in resume(scene, folder, backend, "--steps", halfway)
    assert f"(step {halfway})" in resume(scene, folder, backend)
    assert_reports(folder)

    old = Result(folder)
    assert old.summary["status"] == "done" and old.summary["steps"] > halfway
    assert list(old.history) == list(stopped.history)
    for name, column in stopped.history.items():
        assert np.array_equal(old.history[name][: len(column) - 1], column[:-1])
    if released in WENT_ON:
        went_on = json.loads((released / "went_on.json").read_text())
        assert_ends_near(old, np.array(went_on["last_positions"]))
    else:
        assert_goes_on_like_a_new_run(old, tmp_path / "new")


TOTALS = ("_work", "eroded_", "removed_", "broken_area", "added_mass")


@pytest.mark.parametrize("released", WENT_ON, ids=name_of)
def test_the_next_step_starts_from_all_that_the_release_stored(tmp_path, released, backend):
    """The checkpoint fixes where that step ends. What it adds to a total depends on today's
    methods, but is small beside a total that had been lost."""
    folder = shutil.copytree(released, tmp_path / "old")
    stopped, went_on = Result(released), json.loads((released / "went_on.json").read_text())
    resume(scene_in(folder), folder, backend, "--steps", stopped.summary["steps"] + 1)
    result, row = Result(folder), went_on["next_row"]
    expected = np.array(went_on["next_positions"])
    assert result.history["time"][-1] == pytest.approx(row["time"], rel=1e-12)
    assert result.frames("Points")[-1] == pytest.approx(expected, abs=1e-9 * np.ptp(expected))
    assert result.history["strain_energy"][-1] == pytest.approx(row["strain_energy"], rel=0.1)
    for name, value in row.items():
        if any(word in name for word in TOTALS):
            slack = abs(value - stopped.history[name][-1]) + 1e-3 * row["total_energy"]
            slack = slack if "_work" in name or "_energy" in name else 0
            assert result.history[name][-1] == pytest.approx(value, rel=0.1, abs=slack), name


@pytest.mark.parametrize("expected", sorted(RELEASED.rglob("next_row.json")), ids=name_of)
def test_the_next_step_is_the_one_that_the_release_took(tmp_path, expected, backend):
    """Its length is in the checkpoint, so the elements must come to the same state."""
    folder = shutil.copytree(expected.parent, tmp_path / "old")
    row, stopped = json.loads(expected.read_text()), Result(expected.parent).summary
    resume(folder / "scene.yaml", folder, backend, "--steps", stopped["steps"] + 1)
    close = 1e-4 if stopped["scene"]["precision"] == "mixed" else 1e-7
    assert row["strain_energy"] > 0
    for name, value in row.items():
        assert Result(folder).history[name][-1] == pytest.approx(value, rel=close), name


def test_a_node_that_version_1_let_sink_is_found_again(tmp_path):
    """It is deeper than today's search reaches, unless the migration says where to look."""
    folder = shutil.copytree(RELEASED / "1" / "sunk", tmp_path / "old")
    sunk = overlap(Result(RELEASED / "1" / "sunk"), with_edges=False)[-1] / 0.5
    resume(folder / "scene.yaml", folder, "cpu", "--steps", 42)
    with h5py.File(folder / "checkpoint.h5") as file:
        assert file.attrs["format_version"] == 3
        assert file["state/depth"]["value"].max() / 0.5 > 0.9 * sunk > 0.08
    resume(folder / "scene.yaml", folder, "cpu")
    assert overlap(Result(folder))[-1] < 0.01 and Result(folder).energy.max() < 1.005


def compile_with(header, source, folder):
    link = [f"-I{header.parent}", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-laugury"]
    program = folder / f"user{len(list(folder.iterdir()))}"
    subprocess.run(["cc", "-Wall", "-Werror", source, *link, "-o", program], check=True)
    return program


@pytest.mark.parametrize("header", HEADERS, ids=name_of)
def test_a_program_built_with_a_released_header_runs(tmp_path, header):
    source = RELEASED / "user.c"
    for function in re.findall(r"\b(aug_\w+)\(", header.read_text()):
        assert f"{function}(" in source.read_text()
    outputs = []
    for one in header, ROOT / "include" / "augury.h":
        command = [compile_with(one, source, tmp_path), RELEASED / "1" / "scene.yaml"]
        done = subprocess.run([*command, tmp_path / "out"], capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        outputs.append(json.loads(done.stdout))
    assert outputs[0] == outputs[1]  # with the structs' sizes and offsets
    assert outputs[0]["fall"] == pytest.approx(-10 * 0.01) and outputs[0]["last_step"] == 6


@pytest.mark.parametrize(
    ("setting", "status", "message"),
    [
        ("options.simd=portable", 0, "portable, 1 thread)"),
        ("options.threads=3", 0, "3 threads)"),
        ("options.simd=sse", 2, "options.simd is 'sse'"),
        ("options.thread=3", 2, "--set options.thread=3: unknown option 'thread'; did you mean"),
        ("options.threads=many", 2, "'threads' must be a whole number"),
        ("options.backend=gpu", 2, "unknown backend 'gpu'"),
    ],
)
def test_options_come_by_name(tmp_path, setting, status, message):
    flags = "--set", "options.backend=cpu", "--set", setting, "--steps", 1
    done = augury("run", RELEASED / "1" / "scene.yaml", "-o", tmp_path, *flags)
    assert done.returncode == status and message in done.stderr
