"""Sets that repeat each other get an answer, and too many members get a refusal."""

import pytest
from decks import brick, lines, refusal_of, run_deck, write
from test_dyna import deck
from test_gmsh import describe

from validation.runner import augury


def abaqus(cells, spacing=1):
    nodes, hexes = brick(1, cells)
    hexes = [[spacing * row[0], *row[1:]] for row in hexes]
    return f"*NODE\n{lines(nodes)}*ELEMENT, TYPE=C3D8R\n{lines(hexes)}"


def test_abaqus_sets_may_name_each_other_twice(tmp_path):
    text = abaqus((3, 1, 1)) + "*NSET, NSET=n0\n5,1\n*ELSET, ELSET=e0\n3,1\n"
    for i in range(60):
        text += f"*NSET, NSET=n{i + 1}\nn{i},n{i}\n*ELSET, ELSET=e{i + 1}\ne{i},e{i}\n"
    text += "*SURFACE, NAME=top\n" + "e60, S2\n" * 50
    found = describe(write(tmp_path, text, "sets.inp"))
    groups = {group["name"]: group for group in found["groups"] + found["parts"]}
    assert (groups["n60"]["nodes"], groups["top"]["faces"]) == (2, 2)
    assert 3 * groups["e60"]["elements"] == 2 * found["elements"]


def test_ranges_with_steps_keep_their_members(tmp_path):
    ranges = [(1, 40, 3), (4, 61, 3), (2, 9, 1), (8, 30, 2), (33, 50, 2), (70, 10**9, 7)] * 5
    text = abaqus((4, 4, 4)) + f"*NSET, NSET=s, GENERATE\n{lines(ranges)}"
    expected = {n for a, b, step in ranges for n in range(a, min(b, 125) + 1, step)}
    assert describe(write(tmp_path, text, "sets.inp"))["groups"][0]["nodes"] == len(expected)


def test_dyna_sets_may_add_each_other_twice(tmp_path):
    sets = "*SET_NODE_LIST\n1\n1,2,3,4\n"
    sets += "".join(f"*SET_NODE_ADD\n{i + 1}\n{i},{i}\n" for i in range(1, 60))
    load = "*DEFINE_CURVE\n1\n0,1\n9,1\n*LOAD_NODE_SET\n60,1,1,5\n"
    result = run_deck(write(tmp_path, deck(sets, load)))
    assert result.vector("momentum")[-1, 0] == pytest.approx(4 * 5 * 0.1)


@pytest.mark.parametrize(
    ("sets", "message"),
    [
        ("*NSET, NSET=s{}, GENERATE\n1, 99999999, 1\n", "the sets have too many members"),
        ("*ELSET, ELSET=s{}\nodd\n", "sets repeat other sets too often"),
    ],
)
def test_too_many_members_are_refused_with_their_line(tmp_path, sets, message):
    text = abaqus((12, 12, 12), 2) + "*ELSET, ELSET=odd\n" + lines([2 * i] for i in range(1, 1729))
    text += "".join(sets.format(i) for i in range(6000))
    done = augury("check", write(tmp_path, text, "sets.inp"))
    assert done.returncode == 2 and message in done.stderr and "sets.inp:" in done.stderr


def test_too_many_added_members_are_refused(tmp_path):
    loose = lines([i, i, 9, 9] for i in range(100, 3000))
    sets = f"*NODE\n{loose}*SET_NODE_LIST_GENERATE\n1\n1,9999\n*SET_NODE_ADD\n2\n"
    sets += "1,1,1,1,1,1,1,1\n" * 500 + "*BOUNDARY_SPC_SET\n2,0,1\n"
    assert "the sets have too many members" in refusal_of(write(tmp_path, deck(sets)))
