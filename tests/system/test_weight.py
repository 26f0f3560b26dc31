"""Added mass has inertia, and no weight."""

import numpy as np
import pytest
from decks import brick, lines, run_deck, write

from validation import cases
from validation.cases import box, elastic

FALL = [0, 0, -10]


@pytest.mark.parametrize("own_gravity", [False, True])
@pytest.mark.parametrize("by_factor", [False, True])
def test_a_support_bears_the_true_weight(run, backend, by_factor, own_gravity):
    body = box(
        "b", 1, 2, element="hex", constraints=[{"name": "base", "group": "zmin", "fix": "xyz"}]
    )
    material = elastic(1000, 1e9) | ({"mass_factor": 30} if by_factor else {})
    case = cases.scene(material, [body], 0.3, damping=400)
    if own_gravity:
        body["loads"] = [{"gravity": FALL}]
    else:
        case["gravity"] = {"acceleration": FALL}
    if not by_factor:
        case["time"]["mass_scaling"] = 2e-3
    result = run(case, backend=backend)
    assert result.summary["added_mass"] > 10000
    assert result.vector("reaction", "base")[-1] == pytest.approx([0, 0, 1e4], abs=1)
    assert abs(result.history["energy_balance"][-1]) < 1e-3


@pytest.mark.parametrize("own_gravity", [False, True])
def test_a_rigid_body_weighs_what_it_carries_at_its_true_mass(run, own_gravity):
    """The carried cube is 2 to the side, with 5 times its mass. The carrier has twice its own."""
    everything = {"inside": {"min": [-9] * 3, "max": [9] * 3}, "to": "r"}
    bodies = [box("r", 1, 1, material="rigid"), box("s", 1, 1, cases.move(2, 0, 0), element="hex")]
    bodies[1]["attached"] = [everything]
    case = cases.scene(elastic(1000, 1e6) | {"mass_factor": 5}, bodies, 1e-3)
    case["materials"]["rigid"] = {"model": "rigid", "density": 1000, "mass_factor": 2}
    if own_gravity:
        bodies[0]["loads"] = [{"gravity": FALL}]
    else:
        case["gravity"] = {"acceleration": FALL}
    result = run(case)
    assert result.vector("momentum")[-1] == pytest.approx([0, 0, -20], abs=1e-6)
    assert result.vector("angular_momentum")[-1] == pytest.approx([0, 20, 0], abs=1e-4)
    assert abs(result.history["energy_balance"][-1]) < 1e-9


def test_a_deck_weighs_a_rigid_body_and_its_neighbour_without_their_factor(tmp_path):
    nodes, hexes = brick(1, (2, 1, 1))
    text = f"*Node\n{lines(nodes)}99,0,0,0\n"
    for name, row in zip("ab", hexes, strict=True):
        text += f"*Element, type=C3D8R, elset={name}\n{lines([row])}"
        text += f"*Solid Section, elset={name}, material=M\n"
    text += (
        "*Rigid Body, elset=a, ref node=99\n*Material, name=M\n*Density\n1000.\n*Elastic\n1e7, 0.\n"
    )
    text += "*Step\n*Dynamic, Explicit\n, 0.1\n*Fixed Mass Scaling, factor=4.\n"
    text += "*Dload\n, GRAV, 10., 0., 0., -1.\n*End Step\n"
    result = run_deck(write(tmp_path, text, "deck.inp"))
    velocities = result.frames("PointData/velocity")[-1]
    assert velocities == pytest.approx(np.tile([0, 0, -0.25], (12, 1)), abs=1e-6)
