"""Many ties share one large side, and too many are refused."""

import json

import pytest

from validation import cases
from validation.cases import SOFT, box, move
from validation.runner import augury, write_scene


def test_each_stud_is_tied_to_its_own_part_of_a_plate(tmp_path):
    bodies, ties = [box("plate", [20, 20, 1], [20, 20, 1], move(10, 10, -0.5), element="hex")], []
    for i in range(36):
        place = move(2 + 3 * (i % 6), 2 + 3 * (i // 6), 0.5)
        bodies.append(box(f"s{i}", [2, 2, 1], [3, 3, 1], place, element="hex"))
        ties.append({"between": [{"body": "plate", "group": "zmax"}, {"body": f"s{i}"}]})
    scene = write_scene(cases.scene(SOFT, bodies, 1, ties=ties), tmp_path)
    found = json.loads(augury("check", scene, "--json").stdout)["ties"]
    assert len(found) == 36
    for tie in found.values():
        assert tie == {"area": pytest.approx(4), "nodes": [441, 32], "unmatched_nodes": [432, 16]}


def test_too_many_ties_are_refused(tmp_path):
    bodies = [box("a", 1, 1), box("b", 1, 1, move(1, 0, 0))]
    scene = cases.scene(SOFT, bodies, 1, ties=[{"bodies": ["a", "b"]}] * 100_001)
    done = augury("check", write_scene(scene, tmp_path))
    assert done.returncode == 2 and "at most 100000 ties" in done.stderr
