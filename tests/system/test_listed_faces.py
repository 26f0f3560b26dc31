"""Triangles select the halves of a hex's face."""

import itertools
import json

import numpy as np
import pytest
from decks import brick, lines, write

from validation import cases
from validation.cases import SOFT
from validation.runner import augury, write_scene

NODES, HEXES = brick(1, (1, 1, 1))
MESH = f"*NODE\n{lines(NODES)}*ELEMENT, TYPE=C3D8R\n{lines(HEXES)}"
HALVES = [[list(half)] for half in itertools.combinations([5, 6, 7, 8], 3)]
PAIRS = [[[5, 6, 8], [5, 8, 7]], [[5, 6, 7], [8, 7, 6]]]


@pytest.mark.parametrize("faces", HALVES + PAIRS, ids=str)
def test_a_pressure_acts_on_the_triangles_that_it_lists(run, tmp_path, faces):
    body = cases.solid("b", [], mesh=str(write(tmp_path, MESH, "m.inp")), element="hex")
    body["loads"] = [{"faces": faces, "pressure": 6}]
    result = run(cases.scene(SOFT, [body], 1e-3))
    centres = [np.mean([NODES[n - 1][1:] for n in face], axis=0) for face in faces]
    impulse = np.array([0, 0, -3e-3])
    assert "inside" not in result.messages
    assert result.vector("momentum")[-1] == pytest.approx(len(faces) * impulse, abs=1e-7)
    assert result.vector("angular_momentum")[-1] == pytest.approx(
        np.cross(centres, impulse).sum(axis=0), abs=1e-7
    )


@pytest.mark.parametrize("faces", [HALVES[0], HALVES[3], PAIRS[1]], ids=str)
def test_a_tie_joins_the_triangles_that_it_lists(tmp_path, faces):
    """A lone half's edge cuts through the other side's faces, so its area is not exact."""
    low = cases.solid("low", [], mesh=str(write(tmp_path, MESH, "m.inp")), element="hex")
    high = cases.box("high", 1, 2, cases.move(0.5, 0.5, 1.5), element="hex")
    sides = [{"body": "low", "faces": faces}, {"body": "high", "group": "zmin"}]
    case = cases.scene(SOFT, [low, high], 1e-4, ties=[{"name": "t", "between": sides}])
    described = json.loads(augury("check", write_scene(case, tmp_path), "--json").stdout)
    assert described["ties"]["t"]["area"] == pytest.approx(len(faces) / 2, abs=0.03)
