"""Files that Gmsh itself writes, and damaged ones."""

import json
import random

import gmsh
import numpy as np
import pytest

from validation import cases, geometry
from validation.runner import ROOT, augury

ONE_TET = """\
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
10 0 0 0
99 5 5 5
30 0 1 0
20 1 0 0
40 0 0 1
$EndNodes
$Elements
1
7 4 2 1 1 10 20 30 40
$EndElements
"""


def describe(path):
    done = augury("check", path, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def session():
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


@pytest.mark.parametrize("extra", ["plain", "parametric", "second order", "partitioned"])
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_gmsh_and_we_see_the_same_mesh(session, tmp_path, version, binary, extra):
    gmsh.open(str(ROOT / "meshes" / "punch.geo"))
    gmsh.model.addPhysicalGroup(3, [1, 2], name="whole punch")
    gmsh.model.mesh.generate(3)
    tets = gmsh.model.mesh.getElementsByType(4)[0]
    volume = gmsh.model.mesh.getElementQualities(tets, "volume").sum()
    head = len(gmsh.model.mesh.getElementsByType(4, 2)[0])
    base = len(gmsh.model.mesh.getNodesForPhysicalGroup(*gmsh.model.getPhysicalGroups(2)[0])[0])
    if extra == "second order":
        gmsh.model.mesh.setOrder(2)
    if extra == "partitioned":
        gmsh.model.mesh.partition(3)
    gmsh.option.setNumber("Mesh.SaveParametric", extra == "parametric")
    gmsh.option.setNumber("Mesh.MshFileVersion", version)
    gmsh.option.setNumber("Mesh.Binary", binary)
    gmsh.write(str(tmp_path / "punch.msh"))

    found = describe(tmp_path / "punch.msh")
    assert found["elements_read"] == {"tet10" if extra == "second order" else "tet4": len(tets)}
    assert found["volume"] == pytest.approx(volume, rel=1e-12)
    parts = {part["name"]: part["elements"] for part in found["parts"]}
    assert parts == {"head": head, "shank": len(tets) - head, "whole punch": len(tets)}
    assert [(group["name"], group["nodes"]) for group in found["groups"]] == [("base", base)]


def test_parts_and_groups_in_a_scene(run):
    punch = {"name": "p", "mesh": str(ROOT / "meshes" / "punch.msh"), "material": "solid"}
    punch |= {
        "part": "shank",
        "velocity": [1, 2, 3],
        "constraints": [{"group": "base", "fix": "xz"}],
    }
    result = run(cases.scene(cases.elastic(1, 1e3), [punch], 1), "--steps", "10")
    start, end = result.frames("Points")[[0, -1]]
    assert (start[:, 2].min(), start[:, 2].max()) == pytest.approx((10, 40))
    still = (end == start)[:, [0, 2]].all(axis=1)
    assert np.array_equal(still, start[:, 2] > 40 - 1e-9)
    assert (end - start)[still, 1].min() > 0


def test_results_keep_the_users_order_and_numbers(run, tmp_path):
    (tmp_path / "a.msh").write_text(ONE_TET.replace("10 20 30 40", "10 30 20 40"))
    body = {"mesh": str(tmp_path / "a.msh"), "material": "solid"}
    result = run(cases.scene(cases.elastic(1, 1), [body], 1), "--steps", "0")
    assert "1 negatively oriented" in result.messages
    assert list(result.dataset("PointData/node_id")) == [10, 30, 20, 40]
    assert list(result.dataset("CellData/element_id")) == [7]
    points = result.frames("Points")[0]
    assert points.tolist() == [[0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]]
    assert geometry.volumes(points, result.tets) == pytest.approx([1 / 6])


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("2.2 0", "4.0 0", 2, "save the mesh as 4.1 or 2.2"),
        ("40 0 0 1", "40 1 1 0", 14, "element 7 is degenerate"),
        ("30 40\n", "30 41\n", 14, "node 41, which does not exist"),
        ("99 5", "10 5", 7, "node number 10 is repeated"),
        ("1\n7 4", "2\n7 4 0 10 20 30 99\n7 4", 15, "element number 7 is repeated"),
        ("0 0 1\n", "0 0 nan\n", 10, "finite coordinate"),
        ("0 0 1\n", "0 0 1,5\n", 10, "not a comma"),
        ("$Nodes\n5", "$Nodes\n99999999999", 5, "cannot hold"),
        ("$Nodes\n5", "$Nodes\n4", 10, "expected $EndNodes"),
        ("7 4 2", "7 777 2", 14, "element type 777"),
        ("30 40\n$EndElements\n", "30", 14, "truncated"),
    ],
)
def test_bad_meshes_name_the_line_and_cause(tmp_path, old, new, line, message):
    (tmp_path / "a.msh").write_text(ONE_TET.replace(old, new))
    done = augury("check", tmp_path / "a.msh")
    assert done.returncode == 2
    assert f"a.msh:{line}: " in done.stderr and message in done.stderr


@pytest.mark.parametrize("name", ["punch.msh", "ball_and_plate.msh"])
def test_damage_never_crashes_the_reader(tmp_path, name):
    whole = (ROOT / "meshes" / name).read_bytes()
    chance = random.Random(1)
    for _ in range(40):
        at = chance.randrange(chance.choice([2000, len(whole)]))
        rest = chance.choice([b"", chance.choice([b"-", b"9" * 9, b" ", b"\0"]) + whole[at + 1 :]])
        (tmp_path / name).write_bytes(whole[:at] + rest)
        assert augury("check", tmp_path / name).returncode in ((0, 2) if rest else (2,))
