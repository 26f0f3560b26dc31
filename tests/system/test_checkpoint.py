"""Whatever interrupts a run, resuming gives what the uninterrupted run gives."""

import random
import resource
import shutil
import signal
import subprocess
import time
import zlib

import h5py
import numpy as np
import pytest
from test_backends import assert_same_run, small_perforation, touching_blocks
from test_output import read_with_vtk

from validation import cases, runner
from validation.runner import PROGRAM, ROOT, Result, augury, write_scene


def datasets(folder):
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[...].tobytes()

    with h5py.File(folder / "result.vtkhdf") as file:
        file.visititems(visit)
        return found | {"frames": file["VTKHDF/Steps"].attrs["NSteps"]}


def assert_same_bits(a, b):
    assert (a / "history.csv").read_bytes() == (b / "history.csv").read_bytes()
    assert datasets(a) == datasets(b)
    for key in (
        "status",
        "steps",
        "frames",
        "energy",
        "max_overlap",
        "limiting_element",
        "bodies",
        "constraints",
    ):
        assert Result(a).summary[key] == Result(b).summary[key]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def mend_checksum(path):
    body = path.read_bytes()[512:]
    line = f"Augury: the {len(body)} bytes after these 512 have the CRC-32 {zlib.crc32(body):08x}\n"
    path.write_bytes(line.encode().ljust(512, b"\0") + body)


def start(scene, folder, *flags, **options):
    # The tests themselves may be under nohup, which a run inherits.
    options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    command = [PROGRAM, "run", write_scene(scene, folder), "-o", folder, "--backend", "cpu", *flags]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


ENDLESS = touching_blocks(6) | {"time": {"end": 1e4}, "output": {"history": 10**7}}


@pytest.mark.parametrize("method", ["patch", "apic", "pic", "none"])
def test_a_run_in_pieces_has_the_same_bits(run, tmp_path, method):
    scene = small_perforation(method) | {"output": {"snapshots": 5, "history": 11}}
    whole, folder = run(scene), tmp_path / "pieces"
    assert whole.summary["steps"] > 30
    assert whole.summary["eroded_elements"] > 0 or method in ("none", "pic")
    assert "no checkpoint yet" in runner.run(scene, folder, "--resume", "--steps", "0").messages
    for steps in 1, 17, 17, 9, 23, 29:
        runner.run(scene, folder, "--resume", "--steps", str(steps))
    assert "(step 29)" in runner.run(scene, folder, "--resume").messages
    assert_same_bits(whole.folder, folder)
    assert "nothing is left" in runner.run(scene, folder, "--resume").messages
    assert_same_bits(whole.folder, folder)


@pytest.mark.cuda
@pytest.mark.parametrize("backends", [("cpu", "cuda"), ("cuda", "cpu"), ("cuda", "cuda")])
def test_a_checkpoint_resumes_on_either_backend(run, tmp_path, backends):
    scene, folder = small_perforation("patch"), tmp_path / "pieces"
    runner.run(scene, folder, "--steps", "30", backend=backends[0])
    resumed = runner.run(scene, folder, "--resume", backend=backends[1])
    if "cpu" in backends:
        assert_same_run(run(scene), resumed, 900)
    else:
        assert_same_bits(run(scene, backend="cuda").folder, folder)


def test_a_later_end_time_extends_the_run(run, tmp_path):
    scene = touching_blocks(3) | {"time": {"end": 0.02, "step": 5e-4}}
    scene["output"] = {"snapshots": 2}
    first = runner.run(scene, tmp_path).frames("Points")
    longer = ["--set", "time.end=0.04", "--set", "output.snapshots=4"]
    extended = runner.run(scene, tmp_path, "--resume", *longer)
    assert extended.times == pytest.approx([0, 0.01, 0.02, 0.03, 0.04])
    assert np.array_equal(extended.frames("Points")[:3], first)
    assert extended.frames("Points") == pytest.approx(run(scene, *longer).frames("Points"))
    assert list(extended.history["step"]) == list(range(81))
    assert "time.end is only 0.02" in runner.run(scene, tmp_path, "--resume", status=2).messages


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("contact.friction=0.5", "contact.friction was 0.3 and is 0.5"),
        ("bodies.upper.velocity=[0,1,0]", "bodies.upper.velocity was [-15.0, -35.0, -15.0]"),
        ("materials.solid.young=2e8", "materials.solid.young was 100000000.0"),
        ("walls=[{point: [0,-9,0], normal: [0,1,0]}]", "walls had 0 entries and has 1"),
        ("output.fields=[stress]", "output.fields was"),
    ],
)
def test_a_changed_model_is_refused_with_what_changed(tmp_path, setting, message):
    runner.run(touching_blocks(2), tmp_path, "--steps", "3")
    before = contents(tmp_path)
    refused = runner.run(touching_blocks(2), tmp_path, "--resume", "--set", setting, status=2)
    assert "the model has changed" in refused.messages and message in refused.messages
    assert contents(tmp_path) == before


def test_a_mesh_may_move_but_not_change(tmp_path):
    text = (ROOT / "meshes" / "punch.msh").read_text()
    body = {"name": "punch", "mesh": "a.msh", "material": "solid"}
    scene = cases.scene(cases.SOFT, [body], 1)
    for name in "a.msh", "b.msh":
        (tmp_path / name).write_text(text)
    runner.run(scene, tmp_path, "--steps", "2")
    body["mesh"] = "b.msh"
    runner.run(scene, tmp_path, "--resume", "--steps", "4")
    shutil.copy(ROOT / "meshes" / "hairpin.msh", tmp_path / "b.msh")
    assert "bodies.punch.mesh was" in runner.run(scene, tmp_path, "--resume", status=2).messages


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGXCPU])
def test_signals_leave_a_checkpoint(run, tmp_path, number):
    folder = tmp_path / "signalled"
    process = start(ENDLESS, folder, "--set", "output.snapshots=1000000")
    wait_for((folder / "summary.json").exists)
    process.send_signal(signal.SIGUSR1)
    wait_for((folder / "checkpoint.h5").exists)
    assert process.poll() is None
    assert "in use by another run" in augury("run", folder / "scene.yaml", "-o", folder).stderr
    process.send_signal(number)
    assert "add --resume" in process.communicate()[1] and process.returncode == 3
    summary = Result(folder).summary
    assert summary["status"] == "stopped" and "was stopped" in (folder / "report.html").read_text()
    flags = "--set", "output.snapshots=1000000", "--steps", str(summary["steps"] + 20)
    runner.run(ENDLESS, folder, "--resume", *flags)
    assert_same_bits(run(ENDLESS, *flags).folder, folder)


def test_kills_at_random_moments_lose_nothing(run, tmp_path):
    """Nearly all of this run's time goes on frames and checkpoints, so most kills fall in one."""
    scene = touching_blocks(3) | {"time": {"end": 0.12, "safety": 0.25}}
    scene["output"] = {"snapshots": 10**6, "checkpoint_minutes": 2e-4, "compression": 1}
    whole, folder, moments = run(scene), tmp_path / "killed", random.Random(1)
    pace, kills = whole.summary["seconds"]["output"] / 25, 0
    while True:
        process = start(scene, folder, "--resume")
        while (line := process.stderr.readline()) and "resuming" not in line and "yet" not in line:
            pass
        time.sleep(moments.uniform(0, pace) * (1 + kills / 30))
        process.kill()
        messages = process.communicate()[1]
        if process.returncode == 0 or not line:
            break
        assert process.returncode == -signal.SIGKILL, messages
        kills += 1
    assert kills >= 15
    runner.run(scene, folder, "--resume")
    assert_same_bits(whole.folder, folder)


# Ends the process in the middle of its n-th write, having written half.
SABOTEUR = """
#define _GNU_SOURCE
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
ssize_t pwrite(int file, const void *bytes, size_t size, off_t at) {
  static _Atomic int count;
  int fatal = ++count == atoi(getenv("FATAL_WRITE"));
  ssize_t done = syscall(SYS_pwrite64, file, bytes, fatal ? size / 2 : size, at);
  if (fatal) raise(SIGKILL);
  return done;
}
"""


def test_a_kill_within_any_write_loses_nothing(run, tmp_path):
    library = tmp_path / "saboteur.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", library], input=SABOTEUR.encode())
    scene = touching_blocks(1) | {"time": {"end": 0.03, "safety": 0.5}}
    scene["output"] = {"snapshots": 3, "fields": []}
    whole, begun = run(scene), run(scene, "--steps", "5")
    journals = 0
    for fatal in range(1, 10**4):
        folder = shutil.copytree(begun.folder, tmp_path / f"killed{fatal}")
        environment = {"LD_PRELOAD": str(library), "FATAL_WRITE": str(fatal)}
        process = start(scene, folder, "--resume", env=environment)
        process.communicate()
        if process.returncode == 0:
            break
        assert process.returncode == -signal.SIGKILL
        torn = (folder / "result.vtkhdf.journal").exists()
        journals += torn
        if torn and fatal % 2:
            assert augury("report", folder).returncode == 0
        if not (folder / "result.vtkhdf.journal").exists():
            assert read_with_vtk(Result(folder)).GetNumberOfCells() == 12
        runner.run(scene, folder, "--resume")
        assert_same_bits(whole.folder, folder)
        shutil.rmtree(folder)
    assert journals > 10


def test_looking_in_does_not_disturb_a_run(run, tmp_path):
    scene = touching_blocks(6) | {"output": {"snapshots": 100}}
    process = start(scene, tmp_path)
    wait_for((tmp_path / "summary.json").exists)
    process.send_signal(signal.SIGSTOP)
    assert augury("report", tmp_path).returncode == 0
    with h5py.File(tmp_path / "result.vtkhdf", locking=True):
        process.send_signal(signal.SIGCONT)
        process.communicate()
    assert process.returncode == 0
    assert_same_bits(run(scene).folder, tmp_path)


@pytest.mark.parametrize(
    ("output", "room", "culprit"),
    [
        ({"snapshots": 40}, 1_500_000, "result.vtkhdf"),
        ({"snapshots": 0, "fields": [], "history": 1}, 250_000, "checkpoint.h5"),
        ({"snapshots": 0, "fields": []}, 300_000, "history.csv"),
    ],
)
def test_a_full_disk_leaves_earlier_results_whole(run, tmp_path, output, room, culprit):
    scene = touching_blocks(6) | {"output": output, "time": {"end": 0.1, "safety": 0.1}}
    begun = run(scene, "--steps", "2")
    checkpoint = (begun.folder / "checkpoint.h5").read_bytes()

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    process = start(scene, begun.folder, "--resume", preexec_fn=limit)
    assert f"{culprit}: cannot write it: File too large" in process.communicate()[1]
    assert process.returncode == 1 and begun.summary["status"] == "failed"
    assert (begun.folder / "checkpoint.h5").read_bytes() == checkpoint
    assert not list(begun.folder.glob("*.part"))
    assert read_with_vtk(begun).GetNumberOfCells() == 2592 and len(begun.history["time"]) > 0
    runner.run(scene, begun.folder, "--resume")
    assert_same_bits(run(scene).folder, begun.folder)


def test_a_rerun_without_room_keeps_the_earlier_run(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    scene = cases.blocks(6) | {"precision": "double"}
    folder = run(scene, "--steps", "2").folder
    write_scene(scene, folder)
    before = contents(folder)
    assert "File too large" in start(scene, folder, preexec_fn=limit).communicate()[1]
    assert contents(folder) == before


def test_damage_anywhere_in_a_checkpoint_is_found(tmp_path):
    runner.run(touching_blocks(2), tmp_path, "--steps", "3")
    path, places = tmp_path / "checkpoint.h5", random.Random(1)
    whole = path.read_bytes()
    spoilt = [b"", whole[:-1], whole[: len(whole) // 2]]
    for place in [0, 300, 520, *places.sample(range(len(whole)), 30)]:
        spoilt.append(whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :])
    for content in spoilt:
        path.write_bytes(content)
        refused = runner.run(touching_blocks(2), tmp_path, "--resume", status=2)
        assert "checkpoint.h5: it is damaged: its checksum does not match" in refused.messages


@pytest.mark.parametrize("name", ["checkpoint.h5", "result.vtkhdf"])
def test_a_newer_format_is_refused_by_name(tmp_path, name):
    runner.run(touching_blocks(2), tmp_path, "--steps", "3")
    with h5py.File(tmp_path / name, "r+") as file:
        file.attrs["format_version"] = 7
    before = contents(tmp_path)
    message = f"{name}: it has format version 7"
    assert message in runner.run(touching_blocks(2), tmp_path, "--resume", status=2).messages
    assert name == "checkpoint.h5" or message in augury("report", tmp_path).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["result.vtkhdf", "history.csv"])
def test_a_missing_result_is_named(tmp_path, name):
    runner.run(touching_blocks(2), tmp_path, "--steps", "3")
    (tmp_path / name).unlink()
    assert name in runner.run(touching_blocks(2), tmp_path, "--resume", status=2).messages
