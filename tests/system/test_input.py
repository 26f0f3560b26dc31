"""Meshes mean what their own solvers take them to mean."""

import itertools
import json

import gmsh
import numpy as np
import pytest
import yaml
from test_formats import DECKS, held_points, sizes, start
from test_gmsh import describe, session  # noqa: F401

from validation import cases, geometry
from validation.cases import SOFT, elastic
from validation.runner import augury

HEX = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
TURN = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]


def lattice(cells, bend=lambda x: x, seed=None, first=1):
    """Nodes by number, and hexes. With a seed, the nodes are numbered at random."""
    places = list(itertools.product(*(range(n + 1) for n in cells)))
    order = np.random.default_rng(seed).permutation(len(places)) if seed else range(len(places))
    number = {place: first + int(i) for place, i in zip(places, order, strict=True)}
    hexes = [
        [number[tuple(np.add(cell, corner))] for corner in HEX]
        for cell in itertools.product(*map(range, cells))
    ]
    return {
        number[p]: bend(np.array(p, dtype=float)) for p in sorted(places, key=number.get)
    }, hexes


def rows(items):
    return "".join(",".join(map(str, [number, *values])) + "\n" for number, values in items)


def abaqus(nodes, hexes, name="all", first=1):
    elements = rows(enumerate(hexes, first))
    return f"*NODE\n{rows(nodes.items())}*ELEMENT, TYPE=C3D8R, ELSET={name}\n{elements}"


def dyna(nodes, hexes, part=1, first=1):
    elements = rows((i, [part, *corners]) for i, corners in enumerate(hexes, first))
    return f"*NODE\n{rows(nodes.items())}*ELEMENT_SOLID\n{elements}"


def cube(x, first):
    return lattice([1, 1, 1], lambda p: p + [x, 0, 0], first=first)


@pytest.fixture
def save(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def pressed(run, path, group, **keys):
    """Slowly, so that the last frame is near rest."""
    load = {"group": group, "pressure": [[0, 0], [1, 1000]]}
    body = {"mesh": str(path), "material": "solid", "loads": [load]} | keys
    return run(cases.scene(elastic(1000, 1e7, 0), [body], 1, output={"snapshots": 1}))


@pytest.mark.parametrize("form", ["abaqus", "dyna", "gmsh"])
def test_pressure_acts_on_the_listed_faces_alone(run, save, form):
    """The top and the bottom of one layer have all of its nodes, but none of its rim."""
    nodes, hexes = lattice([2, 3, 1], lambda x: TURN @ x, seed=5)
    faces = [h[:4] for h in hexes] + [h[4:] for h in hexes]
    if form == "abaqus":
        text = abaqus(nodes, hexes) + "*SURFACE, NAME=7\nall, S1\nall, S2\nall, S1\n"
    elif form == "dyna":
        text = (
            "*KEYWORD\n"
            + dyna(nodes, hexes)
            + "*SET_SEGMENT\n7\n"
            + rows((f[0], f[1:]) for f in faces)
        )
    else:
        items = [[3, 1, 7, *f] for f in faces] + [[5, 1, 1, *h] for h in hexes]
        text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        text += f"$Nodes\n{len(nodes)}\n{rows(nodes.items())}$EndNodes\n"
        text += f"$Elements\n{len(items)}\n{rows(enumerate(items, 1))}$EndElements\n"
        text = text.replace(",", " ")
    path = save("sheet.dat", text)
    assert describe(path)["groups"][0]["faces"] == 12
    stress = -1000 * np.outer(TURN[:, 2], TURN[:, 2])
    expected = [*stress.diagonal(), stress[0, 1], stress[1, 2], stress[0, 2]]
    assert np.abs(pressed(run, path, 7).frames("CellData/stress")[-1] - expected).max() < 30


def test_pressure_on_a_part_spares_its_neighbours_and_inner_faces_are_named(run, save):
    sets = "*ELSET, ELSET=ends\n1, 3\n*SURFACE, NAME=right\nall, S4\n"
    path = save("row.inp", abaqus(*lattice([3, 1, 1])) + sets)
    result = pressed(run, path, "ends")
    middle = result.dataset("CellData/element_id") == 2
    mean = result.frames("CellData/stress")[-1][middle].mean(axis=0)
    assert mean[0] == pytest.approx(-1000, abs=30) and np.abs(mean[1:3]).max() < 500
    assert result.summary["warnings"] == []
    assert "2 faces of 'right' lie inside" in pressed(run, path, "right").summary["warnings"][0]


@pytest.mark.parametrize("written", ["12334444", "12344444", "11234444", "12334566"])
def test_a_collapsed_hex_keeps_its_side_numbers(run, save, written):
    points = {1: (0, 0, 0), 2: (1, 0, 0), 3: (0, 1, 0), 4: (0, 0, 1), 5: (1, 0, 1), 6: (0, 1, 1)}
    corners = list(map(int, written))
    text = abaqus(points, [corners])
    text += "".join(f"*SURFACE, NAME=s{side}\n1, S{side}\n" for side in range(1, 7))
    path = save("collapsed.inp", text)
    for side, places in enumerate(["1234", "5876", "1562", "2673", "3784", "4851"], 1):
        expected = sorted({points[corners[int(place) - 1]] for place in places})
        assert list(map(tuple, held_points(run, path, f"s{side}"))) == expected


def test_a_surface_without_a_side_is_the_exposed_faces(save):
    sets = (
        "*ELSET, ELSET=slab, GENERATE\n1, 12\n*SURFACE, NAME=skin\nall,\n*SURFACE, NAME=lid\nslab\n"
    )
    groups = describe(save("block.inp", abaqus(*lattice([4, 3, 4], seed=2)) + sets))["groups"]
    assert [(g["nodes"], g["faces"]) for g in groups] == [(100 - 18, 80), (20 + 14, 12 + 14)]


def trilinear_volume(nodes, hexes):
    """Two Gauss points a side are exact for the Jacobian."""
    signs, volume = 2 * np.array(HEX) - 1, 0
    for point in signs / 3**0.5:
        terms = 1 + signs * point
        slopes = (
            np.stack([signs[:, a] * terms[:, a - 1] * terms[:, a - 2] for a in range(3)], 1) / 8
        )
        volume += sum(abs(np.linalg.det(np.array([nodes[n] for n in h]).T @ slopes)) for h in hexes)
    return volume


def twist(rate, thickness):
    return lambda x: 1000 * TURN @ [x[0], x[1], thickness * x[2] + rate * x[0] * x[1]]


@pytest.mark.parametrize(
    ("cells", "rate", "thickness"),
    [([1, 1, 1], 0.3, 0.1), ([3, 2, 1], 0.02, 0.1), ([2, 2, 3], 0.25, 0.1), ([2, 3, 2], 0.2, 1)],
)
def test_twisted_hexes_have_their_volume_under_any_numbering(save, cells, rate, thickness):
    for seed in range(1, 13):
        nodes, hexes = lattice(cells, twist(rate, thickness), seed)
        found = describe(save("twisted.inp", abaqus(nodes, hexes)))
        assert found["volume"] == pytest.approx(trilinear_volume(nodes, hexes), rel=1e-12)


def test_a_twisted_face_is_held_and_pressed_whole(run, save):
    nodes, hexes = lattice([2, 2, 2], twist(0.25, 0.1), seed=4)
    sets = "*SURFACE, NAME=skin\nall\n*NSET, NSET=every, GENERATE\n1, 27\n"
    path = save("twisted.inp", abaqus(nodes, hexes) + sets)
    result = start(
        run, path, element="tet", velocity=[1, 0, 0], constraints=[{"group": "every", "fix": "x"}]
    )
    assert result.summary["nodes"] > 27 and not result.frames("PointData/velocity").any()
    result = pressed(run, path, "skin", element="tet", transform=[{"scale": 1e-3}])
    assert len(geometry.surface(result.tets)[0]) == 2 * 16 + 4 * 8
    assert result.frames("CellData/pressure")[-1] == pytest.approx(1000, abs=30)


def long_form(x, first, width=20, real=20):
    nodes, hexes = cube(x, first)
    lines = [f"{n:{width}d}" + "".join(f"{v:0{real}.3f}" for v in p) for n, p in nodes.items()]
    element = "".join(f"{n:0{width}d}" for n in [first, first, *hexes[0]])
    return "*NODE\n" + "\n".join(lines) + f"\n*ELEMENT_SOLID\n{element}\n"


def test_an_include_lists_several_files_and_its_form_ends_with_them(save):
    save("a.k", "*KEYWORD\n" + long_form(0, 10) + "*END\n")
    save("b.k", long_form(2, 20) + "*INCLUDE -\nc.k\n" + long_form(12, 70))
    save("c.k", long_form(4, 30, 8, 16))
    save("d.k", long_form(6, 40, 10, 16))
    save("e.k", "*KEYWORD LONG=Y\n" + long_form(8, 50))
    text = "*KEYWORD\n*INCLUDE +\na.k\n$ and\nb.k\n*INCLUDE %\nd.k\n*INCLUDE\ne.k\n"
    found = describe(save("main.k", text + long_form(10, 60, 8, 16)))
    assert found["volume"] == pytest.approx(7) and found["bbox"] == [0, 0, 0, 13, 1, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*INCLUDE\nnumbers.k\n", "main.k:3: the included file 'numbers.k' has no keyword"),
        ("*INCLUDE_BINARY\nnumbers.k\n", "main.k:2: *INCLUDE_BINARY changes the mesh"),
        ("*NODE\n1,&x,0,0\n", "main.k:3: no parameter 'x'"),
        ("*PARAMETER\nCx,text\n*NODE\n1,&x,0,0\n", "main.k:3 gives no number"),
        ("*PARAMETER_EXPRESSION\nR x       system(1)\n*NODE\n1,&x,0,0\n", "unknown function"),
        ("*PARAMETER\nRx,1.5\n*NODE\n&x,0,0,0\n", "expected a node's number"),
        ("*INCLUDE\nlocal.k\n*NODE\n1,&x,0,0\n", "no parameter 'x'"),
        ("*ELEMENT_TSHELL\n1,1,1,2,3,4,5,6,7,8\n", "1 thick shells"),
        ("-----BEGIN PGP MESSAGE-----\n\n*abc\n-----END PGP MESSAGE-----\n", "1 encrypted blocks"),
    ],
)
def test_what_cannot_be_read_is_named(save, text, message):
    save("numbers.k", "1,0,0,0\n")
    save("local.k", "*PARAMETER_LOCAL\nRx,1\n")
    done = augury("check", save("main.k", "*KEYWORD\n" + text))
    assert done.returncode == 2 and message in done.stderr


def test_parameters_stand_for_numbers(save):
    nodes, hexes = lattice([1, 1, 1])
    words = [["-&half", "&half"], ["0", "&deep"], ["0", "&TALL"]]
    mesh = {n: [words[a][int(x[a])] for a in range(3)] for n, x in nodes.items()}
    text = "*KEYWORD\n*PARAMETER\nI part            12R half           1.5\nRhalf,99\n"
    text += "*PARAMETER_EXPRESSION\nR deep    max(half, 1) * 4 +\n          7 / 2\nRtall, -2**2\n"
    found = describe(save("a.k", text + "*PART\nlid\n     &part\n" + dyna(mesh, hexes, "&part")))
    assert found["bbox"] == [-1.5, 0, 0, 1.5, 9, 4] and found["parts"][0]["number"] == 12

    mesh = {
        n: [["0", f"<{name}>"][int(v)] for name, v in zip("aAb", x, strict=True)]
        for n, x in nodes.items()
    }
    text = "*PARAMETER\na = 2  # wide\nA = -a**2\nname = 'x'\nb = sqrt(9.) / a\n" + abaqus(
        mesh, hexes
    )
    assert describe(save("a.inp", text))["bbox"] == [0, -4, 0, 2, 0, 1.5]
    assert "changes after" in augury("check", save("a.inp", text + "*PARAMETER\na = 3\n")).stderr


def test_an_encrypted_block_is_a_warning():
    assert describe(DECKS / "parameters.k")["volume"] == pytest.approx(2)
    assert "1 encrypted blocks" in augury("check", DECKS / "parameters.k", "--quiet").stderr


def two_cubes(write):
    return write(*cube(0, 1), 1, 1) + write(*cube(2, 11), 2, 2)


BRIDGE = "5,6,7,8,11,12,13,14"


@pytest.mark.parametrize(
    ("name", "cards", "kind", "joins"),
    [
        ("a.inp", f"*ELEMENT, TYPE=COH3D8\n9,{BRIDGE}\n", "cohesive elements", True),
        ("a.inp", f"*ELEMENT, TYPE=SC8R\n9,{BRIDGE}\n", "thick shells", True),
        ("a.inp", "*NODE\n30,5,5,5\n*ELEMENT, TYPE=B31\n8,5,30\n9,30,11\n", "beams", True),
        ("a.inp", "*ELEMENT, TYPE=B31\n9,1,8\n", "beams", False),
        ("a.inp", "*ELEMENT, TYPE=MASS\n9,1\n", "mass elements", False),
        ("a.inp", "*ELEMENT, TYPE=EC3D8R\n9,1,2,3,4,5,6,7,8\n", "Eulerian elements", False),
        (
            "a.inp",
            "*ELEMENT, TYPE=AC3D20\n9," + "1," * 15 + "\n1,1,1,1,1\n",
            "acoustic elements",
            False,
        ),
        (
            "a.k",
            f"*ELEMENT_SOLID\n9,3,{BRIDGE}\n*PART\n\n3,8\n*SECTION_SOLID\n7,1\n8,19\n",
            "cohesive elements",
            True,
        ),
        ("a.k", f"*ELEMENT_TSHELL\n9,3,{BRIDGE}\n", "thick shells", True),
        ("a.k", "*ELEMENT_DISCRETE\n9,3,5,11\n", "springs and connectors", True),
    ],
)
def test_other_elements_are_named_and_a_lost_joint_is_a_warning(save, name, cards, kind, joins):
    path = save(
        name,
        two_cubes(abaqus) + cards if name == "a.inp" else "*KEYWORD\n" + cards + two_cubes(dyna),
    )
    found, warning = describe(path), augury("check", path, "--quiet").stderr
    assert set(found["left_out"]) - {"other cards"} == {kind}
    assert found["left_out"][kind] == 1 + ("8,5,30" in cards)
    assert sizes(found, "parts") == [("1", 6), ("2", 6)] and found["volume"] == pytest.approx(2)
    assert ("element 9 of them joins parts" in warning) == joins == bool(warning)


def test_spare_node_numbers_and_a_continued_input(save):
    nodes, hexes = lattice([2, 1, 1])
    save(
        "elements.inp",
        rows([(1, hexes[0] + [91] * 7 + [""]), (92, [93] * 4), (2, hexes[1] + [0, 0])]),
    )
    text = f"*NODE\n{rows(nodes.items())}*ELEMENT, TYPE=C3D8,\n INPUT=elements.inp\n"
    found = describe(save("a.inp", text))
    assert found["volume"] == pytest.approx(2) and found["left_out"] == {"spare node numbers": 14}


@pytest.mark.parametrize("incomplete", [0, 1])
@pytest.mark.parametrize("shape", ["tet", "wedge", "hex"])
def test_gmsh_solids_of_every_order_give_their_corners(session, tmp_path, shape, incomplete):  # noqa: F811
    geo = gmsh.model.geo
    edge = geo.extrude([(0, geo.addPoint(0, 0, 0))], 2, 0, 0, [1])[1]
    face = geo.extrude([edge], 0, 3, 0, [1], recombine=shape == "hex")[1]
    geo.extrude([face], 0, 0, 1, [1], recombine=shape != "tet")
    geo.synchronize()
    gmsh.model.mesh.generate(3)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    for order in range(2, 8):
        gmsh.model.mesh.setOrder(order)
        gmsh.write(str(tmp_path / "a.msh"))
        _, tags, nodes = gmsh.model.mesh.getElements(3)
        found = describe(tmp_path / "a.msh")
        assert found["elements_read"] == {f"{shape}{len(nodes[0]) // len(tags[0])}": len(tags[0])}
        assert (found["nodes"], found["volume"]) == (8, pytest.approx(6))


def element_sets(**sets):
    return "".join(f"*ELSET, ELSET={name}\n{members}\n" for name, members in sets.items())


@pytest.mark.parametrize(
    ("cards", "expected"),
    [
        (element_sets(ball="5", plate="1,2,3,4", zone="4,5", middle="2"), {"ball": 1, "plate": 4}),
        (element_sets(Volume1="5", ball="5", twin="5"), {"all": 4, "ball": 1}),
        (
            element_sets(plate="1,2,3,4", skin="1,4", core="2,3", ball="5")
            + "".join(f"*SOLID SECTION, ELSET={name}\n" for name in ("skin", "core", "ball")),
            {"skin": 2, "core": 2, "ball": 1},
        ),
    ],
)
def test_the_starter_has_a_named_body_for_each_part(save, cards, expected):
    text = abaqus(*lattice([4, 1, 1])) + abaqus(*cube(9, 101), first=5) + cards
    path = save("a.inp", text + "*NSET, NSET=foot\n1\n*NSET, NSET=tip\n108\n")
    starter = augury("check", path, "--starter").stdout
    bodies = describe(save("a.yaml", starter))["bodies"]
    assert {body["name"]: body["elements"] for body in bodies} == expected
    held = starter.replace("    # ", "    ")
    groups = {
        b["name"]: [c["group"] for c in b.get("constraints", [])]
        for b in yaml.safe_load(held)["bodies"]
    }
    assert groups.pop("ball") == ["tip"] and sum(groups.values(), []) == ["foot"]
    assert describe(save("a.yaml", held))["elements"] == 5


def test_the_starter_covers_any_sets_exactly_once(save):
    nodes, hexes = lattice([6, 1, 1])
    text = abaqus(nodes, hexes).replace(", ELSET=all", "") + abaqus(*cube(9, 101), "7", 7)
    for seed in range(25):
        random = np.random.default_rng(seed)
        sets = {
            f"s{i}": ",".join(map(str, random.integers(1, 8, random.integers(1, 9))))
            for i in range(seed % 6)
        }
        starter = augury("check", save("a.inp", text + element_sets(**sets)), "--starter").stdout
        found = describe(save("a.yaml", starter))
        assert (found["elements"], found["nodes"]) == (7, 36)
        assert not any(body["name"].isdigit() for body in found["bodies"])


def test_parts_bond_only_in_the_same_place_and_without_common_tets(save):
    path = save("row.inp", abaqus(*lattice([3, 1, 1])) + element_sets(a="1", b="2", c="3"))
    parts = ["a", "b", "c", "b", "a"]
    bodies = [{"mesh": str(path), "part": part, "material": "solid"} for part in parts]
    bodies[2]["transform"] = [cases.move(1, 0, 0)]
    found = describe(save("a.yaml", json.dumps(cases.scene(SOFT, bodies, 1))))
    assert [body["nodes"] for body in found["bodies"]] == [8, 4, 8, 4, 4]
