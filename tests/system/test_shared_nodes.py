"""Bodies that share nodes start with their own momenta. A deck keeps its nodes' velocities."""

import itertools

import numpy as np
import pytest
from decks import brick, lines, run_deck, write

NODES, HEXES = brick(1, (3, 1, 1))
MESH = f"*NODE\n{lines(NODES)}" + "".join(
    f"*ELEMENT, TYPE=C3D8R, ELSET=p{i}\n{lines([row])}" for i, row in enumerate(HEXES)
)
POINTS = np.array([row[1:] for row in NODES])
DENSITIES = [1000, 3000, 500]
MOTIONS = [([1, 2, 3], [0, 4, 1]), ([-2, 0, 1], [3, 0, 5]), ([0, 5, 0], [0, 0, 0])]


@pytest.mark.parametrize("rigid", [None, 1])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[::2])
def test_the_model_has_the_sum_of_its_bodies_momenta(run, tmp_path, order, rigid):
    mesh = str(write(tmp_path, MESH, "bar.inp"))
    materials, bodies, linear, angular = {}, [], np.zeros(3), np.zeros(3)
    for i in order:
        velocity, spin = map(np.array, MOTIONS[i])
        soft = {"model": "elastic", "young": 1e6, "poisson": 0.3}
        materials[f"m{i}"] = {"density": DENSITIES[i]} | (
            {"model": "rigid"} if i == rigid else soft
        )
        body = {"name": f"p{i}", "mesh": mesh, "part": f"p{i}", "material": f"m{i}"}
        body |= {"velocity": velocity, "spin": spin}
        numbers = np.array(HEXES[i][1:])
        x, mass = POINTS[numbers - 1], np.full(8, DENSITIES[i] / 8)
        if i == 0:
            body["masses"] = [{"nodes": [2], "mass": 400}]
            mass[numbers == 2] += 400
        v = velocity + np.cross(spin, x - mass @ x / mass.sum())
        if i == 2:
            body["velocities"] = [{"nodes": [3, 4], "velocity": [7, 0, 0]}]
            v[np.isin(numbers, [3, 4])] = [7, 0, 0]
        linear += mass @ v
        angular += mass @ np.cross(x, v)
        if i == rigid:  # A solid cube has a third of the inertia of its corners.
            angular -= DENSITIES[i] / 3 * spin
        bodies.append(body)
    result = run({"materials": materials, "bodies": bodies, "time": {"end": 1e-3}})
    assert result.vector("momentum")[0] == pytest.approx(linear, rel=1e-12)
    assert result.vector("angular_momentum")[0] == pytest.approx(angular, rel=1e-12)


def dyna(second, cards):
    solids = [[row[0], 1 + i, *row[1:]] for i, row in enumerate(HEXES)]
    parts = "".join(f"*PART\np{i}\n{i},1,{m}\n" for i, m in ((1, 1), (2, second), (3, 1)))
    return (
        "*KEYWORD\n*CONTROL_TERMINATION\n1e-3\n*SECTION_SOLID\n1,1\n*MAT_ELASTIC\n1,1000,1e6,0.3\n"
        f"*MAT_RIGID\n2,1000,1e6,0.3\n\n\n{parts}*NODE\n{lines(NODES)}"
        f"*ELEMENT_SOLID\n{lines(solids)}{cards}*END\n"
    )


@pytest.mark.parametrize(
    ("second", "cards", "part", "spin"),
    [
        (1, "*INITIAL_VELOCITY_GENERATION\n1,2,0,4,0,0\n\n", 0, 0),
        (1, "*INITIAL_VELOCITY_GENERATION\n2,2,3,4,0,0\n1.5,0.5,0.5,0,0,1\n", 1, 3),
        (2, "*INITIAL_VELOCITY_RIGID_BODY\n2,4,0,0\n", 1, 0),
        (2, "*INITIAL_VELOCITY_RIGID_BODY\n2,4,0,0,0,0,3\n", 1, 3),
    ],
)
def test_a_deck_gives_a_shared_node_its_whole_velocity(tmp_path, second, cards, part, spin):
    result = run_deck(write(tmp_path, dyna(second, cards)))
    x = result.frames("Points")[0]
    inside = np.abs(x[:, :1] - part - 0.5) < 0.6
    expected = inside * ([4, 0, 0] + np.cross([0, 0, spin], x - [1.5, 0.5, 0.5]))
    assert result.frames("PointData/velocity")[0] == pytest.approx(expected, abs=1e-6)
