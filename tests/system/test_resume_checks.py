"""A resume refuses whatever has changed in the model or the files, and nothing else."""

import json

import h5py
import numpy as np
import pytest
from numpy.lib import recfunctions
from test_checkpoint import assert_same_bits, contents, mend_checksum

from validation import runner
from validation.runner import ROOT, Result, augury

# Two bricks side by side. Each set is the far end or the near one, as a test chooses.
NODES = "".join(
    f"{4 * i + 2 * j + k + 1}, {i}, {j}, {k}\n" for i in range(3) for j in (0, 1) for k in (0, 1)
)
BRICKS = f"""*NODE
{NODES}*ELEMENT, TYPE=C3D8R
1, 1, 5, 7, 3, 2, 6, 8, 4
2, 5, 9, 11, 7, 6, 10, 12, 8
*NSET, NSET=chosen
"""
NEAR, FAR = "1, 2, 3, 4\n", "9, 10, 11, 12\n"


def bar(**keys):
    return {
        "materials": {
            "soft": {"model": "neo-hookean", "density": 900, "young": 2e6, "poisson": 0.2},
            "tool": {"model": "rigid"},
        },
        "bodies": [
            {"name": "bar", "mesh": "bar.inp", "material": "soft", "spin": [1, 2, 3]} | keys
        ],
        "time": {"end": 0.3},
        "output": {"snapshots": 30},
    }


def begin(scene, folder):
    folder.mkdir(exist_ok=True)
    (folder / "bar.inp").write_text(BRICKS + NEAR)
    return runner.run(scene, folder, "--steps", "6")


def assert_refused(scene, folder, message):
    before = contents(folder)
    assert message in runner.run(scene, folder, "--resume", status=2).messages
    assert contents(folder) == before


def with_grip():
    scene = bar(attached=[{"group": "chosen", "to": "grip"}])
    scene["bodies"].append({"name": "grip", "material": "tool"})
    return scene


def with_pair():
    sides = [{"body": "bar", "group": "chosen"}, {"body": "bar"}]
    return bar() | {"contact": {"pairs": [{"between": sides, "friction": 0.2}]}}


@pytest.mark.parametrize(
    ("scene", "use"),
    [
        (bar(masses=[{"group": "chosen", "mass": 0.5}]), "masses"),
        (bar(velocities=[{"group": "chosen", "velocity": [0, 0, 1]}]), "velocities"),
        (bar(constraints=[{"group": "chosen", "fix": "z"}]), "constraints_and_loads"),
        (bar(loads=[{"group": "chosen", "force": [1, 0, 0]}]), "constraints_and_loads"),
        (bar(loads=[{"group": "chosen", "pressure": 10}]), "pressures"),
        (with_grip(), "attached"),
        (with_pair(), "ties_and_pairs"),
    ],
)
def test_a_set_that_has_changed_in_the_mesh_is_refused(tmp_path, scene, use):
    begin(scene, tmp_path)
    runner.run(scene, tmp_path, "--resume", "--steps", "7")
    (tmp_path / "bar.inp").write_text(BRICKS + FAR)
    assert_refused(scene, tmp_path, f"selected_nodes.{use} was")


def test_a_mesh_that_has_been_renumbered_is_refused(tmp_path):
    begin(bar(), tmp_path)
    (tmp_path / "bar.inp").write_text((BRICKS + NEAR).replace("\n2, 5, 9", "\n7, 5, 9"))
    assert_refused(bar(), tmp_path, "bodies.bar.mesh was")


def rewrite(path, name, change):
    with h5py.File(path, "r+") as file:
        values = change(file[name][...])
        del file[name]
        if values is not None:
            file[name] = values
    mend_checksum(path)


def test_every_dataset_and_member_of_a_checkpoint_is_needed(tmp_path):
    scene = with_grip()
    scene["bodies"][0]["constraints"] = [{"nodes": [12], "fix": "x"}]
    path = begin(scene, tmp_path).folder / "checkpoint.h5"
    whole, members = path.read_bytes(), {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, item: members.update({name: item.dtype.names} if name != "state" else {})
        )
    assert len(members) > 15
    for name, names in members.items():
        changes = [lambda values: None, lambda values: np.concatenate([values, values[:1]])]
        if names and len(names) > 1:
            changes.append(lambda values: recfunctions.drop_fields(values, values.dtype.names[-1]))
        elif names:
            changes.append(lambda values: np.zeros(len(values), [("value", float, 2)]))
        for change in changes:
            path.write_bytes(whole)
            rewrite(path, name, change)
            assert_refused(scene, tmp_path, "checkpoint.h5: it is damaged")


def test_a_changed_byte_of_the_history_is_refused(tmp_path):
    path = begin(bar(), tmp_path).folder / "history.csv"
    whole = path.read_bytes()
    for place in 0, whole.index(b"\n") + 1, len(whole) // 2:
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        assert_refused(bar(), tmp_path, "history.csv: it has been changed")
    path.write_bytes(whole[: len(whole) // 2])
    assert_refused(bar(), tmp_path, "history.csv: it has been changed")


@pytest.mark.parametrize("output", [{}, {"precision": "single", "compression": 1}])
def test_a_changed_value_of_the_result_is_refused(tmp_path, output):
    scene = bar()
    scene["output"] |= output
    path = begin(scene, tmp_path).folder / "result.vtkhdf"
    whole = path.read_bytes()
    for name in "Points", "Connectivity", "CellData/stress", "Steps/Values", "PointData/node_id":
        with h5py.File(path, "r+") as file:
            file["VTKHDF"][name][1] += 1
        assert_refused(scene, tmp_path, "result.vtkhdf: it has been changed")
        path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        del file["VTKHDF/CellData/pressure"]
    assert_refused(scene, tmp_path, "result.vtkhdf: it is damaged")
    path.write_bytes(whole)
    assert runner.run(scene, tmp_path, "--resume").summary["finished"]


DEFAULTS = [
    "bodies.bar.element=hex",
    "bodies.bar.erosion={debris: keep, inverted: false}",
    "bodies.bar.constraints.0.name=bar.chosen",
    "bodies.bar.constraints.0.start=0",
    "bodies.bar.constraints.0.velocity.z={table: [[0, 0], [1, 1]], extrapolate: false}",
    *(f"bodies.bar.{key}=[]" for key in ("masses", "velocities", "attached", "exclude")),
    "materials.soft.mass_factor=1",
    "materials.soft.failure={}",
    "walls.0.stick=false",
    "ties=[]",
    "contact.scope=all",
    "contact.start=0",
    "contact.pairs.0.touch=true",
    "contact.pairs.0.start=0",
]


def test_writing_out_defaults_changes_nothing(tmp_path):
    scene = bar(constraints=[{"group": "chosen", "velocity": {"z": [[0, 0], [1, 1]]}}])
    scene["walls"] = [{"point": [0, 0, -0.1], "normal": [0, 0, 1]}]
    scene["contact"] = {"pairs": [{"bodies": ["bar", "bar"], "friction": 0.1}]}
    flags = [f"--set={setting}" for setting in DEFAULTS]
    plain, written = (begin(scene, tmp_path / name).folder for name in ("plain", "written"))
    runner.run(scene, plain, "--resume")
    runner.run(scene, written, "--resume", "--steps", "9", *flags)
    runner.run(scene, written, "--resume")
    assert_same_bits(plain, written)
    stored = Result(plain).summary["scene"]
    assert stored["bodies"][0]["erosion"]["debris"] == "keep"
    assert stored["bodies"][0]["constraints"][0]["name"] == "bar.chosen"
    assert stored["contact"]["scope"] == "all" and stored["contact"]["pairs"][0]["touch"]


@pytest.mark.parametrize(
    "name", ["bonded_deck", "debris", "foams", "plastic_hexes", "ties", "walls"]
)
def test_the_stored_scene_is_one_that_the_run_resumes_with(tmp_path, name):
    source = next((ROOT / "tests" / "released" / "3" / name).glob("scene.*"))
    flags = "-o", tmp_path / "out", "--backend", "cpu", "--resume", "--steps"
    assert augury("run", source, *flags, 1).returncode == 0
    stored = Result(tmp_path / "out").summary["scene"]
    for body in stored["bodies"]:
        body |= {"mesh": str(source)} if "mesh" in body else {}
    (tmp_path / "stored.yaml").write_text(json.dumps(stored))
    done = augury("run", tmp_path / "stored.yaml", *flags, 2)
    assert done.returncode == 0 and "(step 1)" in done.stderr, done.stderr
    assert Result(tmp_path / "out").summary["scene"] == stored


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("contact.grid_size=1", "'grid_size' belongs to the methods 'apic' and 'pic'"),
        ("bodies.grip.element=hex", "'element' needs a 'mesh'"),
    ],
)
def test_a_key_that_would_be_ignored_is_refused(tmp_path, setting, message):
    assert message in runner.run(with_grip(), tmp_path, "--set", setting, status=2).messages


GRUNEISEN = {"model": "gruneisen", "sound_speed": 40, "slope": 1.5, "gamma": 2}


@pytest.mark.parametrize(
    ("keys", "default"),
    [
        ({"yield": 1e5, "hardening": 1e4}, "kinematic=0"),
        ({"hardening": [[0, 1e5], [1, 2e5]]}, "yield=1e5"),
        ({"yield": 1e5, "eos": GRUNEISEN}, "eos.slope2=0"),
    ],
)
def test_a_metals_default_may_be_written_out(tmp_path, keys, default):
    scene = bar()
    scene["materials"]["soft"] |= {"model": "j2"} | keys
    begin(scene, tmp_path)
    flags = "--resume", "--steps", "7", f"--set=materials.soft.{default}"
    assert "(step 6)" in runner.run(scene, tmp_path, *flags).messages
