"""A scene accounts for the elements of its meshes that are not solids."""

import json
import re

import gmsh
import pytest
import yaml
from decks import brick, lines, run_deck, scene_of, write
from test_dyna import deck
from test_gmsh import session  # noqa: F401

from validation.cases import SOFT
from validation.runner import augury, write_scene

NODES, HEXES = brick(1, (1, 1, 1))
ABAQUS = f"*NODE\n{lines(NODES)}*ELEMENT, TYPE=C3D8R, ELSET=core\n{lines(HEXES)}"
DYNA = f"*KEYWORD\n*NODE\n{lines(NODES)}*ELEMENT_SOLID\n1,1,{lines([HEXES[0][1:]])}"
FLOOR = "*NODE\n21,0,0,-1\n22,1,0,-1\n23,1,1,-1\n24,0,1,-1\n"
MASS_CARDS = "cards of mass or inertia"
ABAQUS_MASSES = [
    "*Nonstructural Mass, elset=core, units=TOTAL MASS\n1.\n",
    "*MASS ADJUST\ncore, 5.\n",
    "*MATRIX ASSEMBLE, MASS=m\n",
    "*SURFACE SECTION, ELSET=core, DENSITY=2.\n",
]
DYNA_MASSES = [
    "*PART_INERTIA\nblock\n1,1,1\n0,0,0,5\n1,0,0,1,0,1\n\n",
    "*CONSTRAINED_NODAL_RIGID_BODY_INERTIA\n2,0,1\n0,0,0,5\n1,0,0,1,0,1\n\n",
    "*ELEMENT_DIRECT_MATRIX_INPUT\n1\nmatrices\nm\n",
]


def check(mesh, *bodies, flags=()):
    materials = {"soft": SOFT, "rigid": {"model": "rigid"}}
    bodies = [{"mesh": str(mesh), "material": "soft"} | body for body in bodies]
    scene = {"materials": materials, "bodies": bodies, "time": {"end": 1}}
    return augury("check", write_scene(scene, mesh.parent), *flags)


def assert_refused_until_excluded(mesh, lost, *bodies):
    done = check(mesh, *bodies)
    assert done.returncode == 2 and lost in done.stderr and "scene.yaml:" in done.stderr
    remedy = yaml.safe_load(re.search(r"exclude: \[.*\]", done.stderr)[0])
    assert check(mesh, bodies[0] | remedy, *bodies[1:]).returncode == 0


@pytest.mark.parametrize(
    ("name", "text", "lost", "part"),
    [
        ("m.inp", ABAQUS + "*ELEMENT, TYPE=S4R, ELSET=skin\n9,1,2,4,3\n", "1 shells", "Skin"),
        ("m.inp", ABAQUS + "*ELEMENT, TYPE=MASS, ELSET=m\n9,1\n10,2\n", "2 mass elements", "m"),
        ("m.inp", ABAQUS + "*ELEMENT, TYPE=T3D2, ELSET=bar\n9,1,8\n", "1 beams", "bar"),
        ("m.k", DYNA + "*ELEMENT_SHELL\n9,7,1,2,4,3\n", "1 shells", "7"),
        ("m.k", DYNA + "*ELEMENT_MASS\n9,1,0.5\n", "1 mass elements", "mass elements"),
        *(("m.inp", ABAQUS + card, f"1 {MASS_CARDS}", MASS_CARDS) for card in ABAQUS_MASSES),
        *(("m.k", DYNA + card, f"1 {MASS_CARDS}", MASS_CARDS) for card in DYNA_MASSES),
    ],
)
def test_other_elements_must_be_excluded(tmp_path, name, text, lost, part):
    mesh = write(tmp_path, text, name)
    assert_refused_until_excluded(mesh, lost, {})
    assert check(mesh, {"exclude": [part]}).returncode == 0
    assert "no part 'other'" in check(mesh, {"exclude": [part, "other"]}).stderr
    starter = write(tmp_path, augury("check", mesh, "--starter").stdout, "starter.yaml")
    assert augury("check", starter).returncode == 0


def test_shells_of_a_rigid_surface_are_no_loss(tmp_path):
    floor = FLOOR + "*ELEMENT, TYPE=R3D4, ELSET=floor\n9,21,22,23,24\n"
    bodies = {"part": "core"}, {"part": "floor", "material": "rigid"}
    assert check(write(tmp_path, ABAQUS + floor, "m.inp"), *bodies).returncode == 0
    skin = "*ELEMENT, TYPE=S3R\n10,1,2,4\n"
    assert_refused_until_excluded(
        write(tmp_path, ABAQUS + floor + skin, "m.inp"), "1 shells", *bodies
    )
    beam = "*ELEMENT, TYPE=B31\n10,21,23\n"
    assert_refused_until_excluded(write(tmp_path, floor + beam, "m.inp"), "1 beams", bodies[1])


@pytest.mark.parametrize("ending", ["msh", "inp", "key"])
def test_gmsh_faces_are_a_loss_only_off_the_solids(session, tmp_path, ending):  # noqa: F811
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    fin = gmsh.model.occ.addRectangle(0, 0, 2, 1, 1)
    gmsh.model.occ.synchronize()
    for dimension in 1, 2, 3:
        gmsh.model.addPhysicalGroup(dimension, [1], name=f"group{dimension}")
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
    gmsh.model.mesh.generate(3)
    mesh = tmp_path / f"m.{ending}"
    gmsh.write(str(mesh))
    assert check(mesh, {}).returncode == 0
    gmsh.model.addPhysicalGroup(2, [fin], name="fin")
    gmsh.write(str(mesh))
    assert_refused_until_excluded(mesh, "would be left out", {})
    if ending != "key":
        assert check(mesh, {}, {"part": "fin", "material": "rigid"}).returncode == 0


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize(("order", "incomplete"), [(1, 0), (2, 0), (2, 1)])
@pytest.mark.parametrize("shape", ["tet", "wedge", "hex"])
@pytest.mark.usefixtures("session")
def test_each_of_gmshs_exports_is_taken_whole(tmp_path, shape, order, incomplete, grouped):
    base = gmsh.model.occ.addRectangle(0, 0, 0, 1, 2)
    gmsh.model.occ.extrude([(2, base)], 0, 0, 3, [2], recombine=shape != "tet")
    gmsh.model.occ.synchronize()
    if shape == "hex":
        gmsh.model.mesh.setTransfiniteSurface(base)
        gmsh.model.mesh.setRecombine(2, base)
    for dimension in range(4 * grouped):
        gmsh.model.addPhysicalGroup(dimension, [1], name=f"group{dimension}")
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(order)
    for ending in "msh2", "msh4", "inp", "key":
        gmsh.write(str(mesh := tmp_path / f"m.{ending}"))
        done = check(mesh, {}, flags=["--json"])
        assert done.returncode == 0, done.stderr
        assert json.loads(done.stdout)["volume"] == pytest.approx(6), ending


def test_a_converted_deck_keeps_its_masses_and_runs(tmp_path):
    path = write(tmp_path, deck("*ELEMENT_MASS\n9,1,500\n*INITIAL_VELOCITY\n\n2,0,0\n"))
    assert scene_of(path)["bodies"][0]["exclude"] == ["mass elements"]
    for source in path, path.with_suffix(".yaml"):
        assert run_deck(source).vector("momentum")[0] == pytest.approx([3000, 0, 0])
