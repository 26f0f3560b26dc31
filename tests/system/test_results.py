"""Reactions, damage, triaxiality, and what is left of a body."""

import numpy as np
import pytest
from test_backends import small_perforation

from validation import cases, geometry
from validation.cases import box, elastic


def impulse(result, name, of):
    return np.diff(result.history["time"]) @ result.vector(name, of)[1:]


def test_reactions_carry_the_weight_and_the_pressure(run, backend):
    """Each axis counts for the last constraint that holds it. The load on a held face goes straight
    to its support."""
    held = [{"group": "zmin", "fix": "xyz"}, {"name": "floor", "group": "zmin", "fix": "z"}]
    loads = [
        {"group": side, "pressure": [[0, 0], [0.4, p]]}
        for side, p in [("zmax", 500), ("zmin", 200)]
    ]
    bodies = [box("post", [2, 3, 1], [2, 3, 1], constraints=held, loads=loads)]
    gravity = {"acceleration": [0.3, 0, -1], "rise_time": 0.4}
    result = run(cases.scene(elastic(1000, 1e7, 0), bodies, 0.5, gravity=gravity), backend=backend)
    late = result.history["time"] > 0.42
    assert result.vector("reaction", "floor")[late].mean(axis=0) == pytest.approx(
        [0, 0, 6000 + 6 * 300], abs=40
    )
    assert result.vector("reaction", "post.zmin")[late].mean(axis=0) == pytest.approx(
        [-1800, 0, 0], abs=20
    )
    floor, size = result.summary["constraints"]["floor"], result.history["reaction_z[floor]"]
    assert floor["reaction"] == [0, 0, size[-1]]
    assert size.max() <= floor["peak_reaction"] < 1.01 * size.max()
    assert floor["peak_time"] == pytest.approx(result.history["time"][size.argmax()], abs=0.005)


def test_a_drive_pushes_with_the_impedance(run):
    drive = [{"group": "xmin", "velocity": {"x": [[0, 0], [0.01, 0.1]]}}]
    bodies = [box("bar", [8, 1, 1], [40, 1, 1], constraints=drive)]
    result = run(cases.scene(elastic(1000, 1e7, 0), bodies, 0.07))
    late = result.history["time"] > 0.02
    assert result.history["reaction_x[bar.xmin]"][late].mean() == pytest.approx(
        1000 * 100 * 0.1, rel=0.01
    )


@pytest.mark.parametrize("method", ["patch", "apic"])
def test_reactions_walls_and_contact_account_for_the_momentum(run, backend, method):
    scene = small_perforation(method) | {"output": {"snapshots": 1, "history": 7}}
    del scene["time"]["mass_scaling"], scene["bodies"][1]["loads"]
    scene["bodies"][1]["constraints"].append({"group": "ymax", "fix": "yz"})
    result = run(scene, backend=backend)
    supports = sum(impulse(result, "reaction", name) for name in result.summary["constraints"])
    contact = sum(impulse(result, "contact_force", name) for name in result.summary["bodies"])
    momentum = result.vector("momentum")
    assert np.abs(supports).max() > 1e-3 * np.abs(momentum).max()
    assert momentum[-1] - momentum[0] == pytest.approx(
        supports + contact, abs=1e-3 * np.abs(supports).max()
    )
    wall = np.linalg.norm(result.vector("wall_force", "wall0"), axis=1)
    assert result.summary["walls"]["wall0"]["peak_force"] > wall.max() > 0


@pytest.mark.parametrize("method", ["patch", "none"])
def test_what_is_left_is_the_elements_that_have_not_eroded(run, backend, method):
    scene = small_perforation(method)
    del scene["time"]["mass_scaling"]
    scene["bodies"][1]["velocity"] = [0, 0, -700 * (method == "none")]
    result = run(scene, backend=backend)
    volume = geometry.volumes(result.frames("Points")[0], result.tets)
    velocity = result.frames("PointData/velocity")[-1][result.tets].mean(axis=1)
    eroded = result.frames("CellData/eroded")[-1] > 0
    assert eroded.any()
    for index, body in enumerate(scene["bodies"]):
        mass = (
            volume
            * scene["materials"][body["material"]]["density"]
            * (result.dataset("CellData/body") == index)
        )
        found, left = (
            result.summary["bodies"][body["name"]],
            np.average(velocity, 0, mass * ~eroded),
        )
        assert found["eroded_mass"] == result.history[f"eroded_mass[{body['name']}]"][-1]
        assert found["eroded_mass"] == pytest.approx(mass @ eroded, rel=1e-6)
        assert found["residual_velocity"] == pytest.approx(left, abs=1e-3)
        assert found["residual_speed"] == pytest.approx(np.linalg.norm(left), abs=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_damage_and_triaxiality_in_a_bar(run, backend, sign):
    """In uniaxial stress the triaxiality is a third, and so the fracture strain is a constant."""
    metal = cases.STEEL | {"damage": {"D1": 0.1, "D2": 0.6, "D3": -1.5}}
    held = [{"group": f"{axis}min", "fix": axis} for axis in "xyz"]
    held.append({"group": "zmax", "velocity": {"z": [[0, 0], [2e-5, sign]]}})
    scene = cases.scene(
        metal, [box("bar", 1e-3, 1, constraints=held)], 6e-5, output={"snapshots": 1, "history": 5}
    )
    result = run(scene | {"contact": {"method": "none"}}, backend=backend)
    strain, damage, ratio = (
        result.frames(f"CellData/{name}") for name in ("plastic_strain", "damage", "triaxiality")
    )
    assert ratio[-1] == pytest.approx(sign / 3, abs=0.005) and strain[-1].min() > 0.04
    assert damage[-1] == pytest.approx(strain[-1] / (0.1 + 0.6 * np.exp(-0.5 * sign)), rel=0.01)


def test_damage_is_there_only_where_a_material_has_it(run):
    scene = cases.taylor(cases.COPPER, 227, 2)
    with pytest.raises(KeyError):
        run(scene, "--steps", "1").dataset("CellData/damage")
    result = run(scene, "--set", "materials.solid.failure_strain=0.5", "--steps", "150")
    strain = result.frames("CellData/plastic_strain")[-1]
    assert strain.max() > 0.5 and np.array_equal(
        result.frames("CellData/damage")[-1], np.minimum(2 * strain, 1)
    )
