"""Only a true plane of symmetry holds debris, and its reaction is counted."""

import json

import numpy as np
import pytest

from validation import cases, runner
from validation.cases import box, move
from validation.energy import AXES, TILT

BRITTLE = cases.COPPER | {"failure_strain": 0.05}


def shot(*others, tilted=True):
    """Half of a slug breaks up on half of a plate. The plane is x = 0 before any tilt."""
    axes, last = (AXES, [TILT]) if tilted else (np.eye(3), [])
    mirror = [{"group": "xmin", "fix": axes[:, 0].tolist()}]
    own = {"element": "hex", "constraints": mirror}
    slug = box("slug", [0.004, 0.008, 0.008], [2, 4, 4], move(0.002, 0, 0.0061), *last, **own)
    plate = box("plate", [0.01, 0.02, 0.004], [5, 10, 2], move(0.005, 0, 0), *last, **own)
    bodies = [slug | {"velocity": -500 * axes[:, 2]}, plate]
    bodies += [body | {"transform": body["transform"] + last} for body in others]
    return cases.scene(BRITTLE, bodies, 4e-5, output={"snapshots": 2})


def planes(case, tmp_path):
    done = runner.augury("check", runner.write_scene(case, tmp_path), "--json")
    return json.loads(done.stdout)["symmetry_planes"]


@pytest.mark.parametrize("tilted", [False, True])
def test_a_plane_holds_debris_and_its_reaction_is_counted(run, tmp_path, tilted):
    normal = AXES[:, 0] if tilted else np.eye(3)[0]
    (plane,) = planes(shot(tilted=tilted), tmp_path)
    assert plane["normal"] == pytest.approx(normal) and plane["bodies"] == ["slug", "plate"]
    result = run(shot(tilted=tilted))
    assert result.summary["eroded_elements"] > 20
    assert (result.frames("Points")[-1] @ normal).min() > -1e-9
    impulse = np.diff(result.history["time"]) @ sum(
        result.vector("reaction", f"{name}.xmin")[1:] for name in ("slug", "plate")
    )
    momentum = result.vector("momentum")
    assert impulse == pytest.approx(momentum[-1] - momentum[0], abs=1e-9)


def test_a_distant_support_holds_no_debris(run):
    foot = box("foot", 0.004, 1, move(0.1, 0, -0.003), element="hex")
    alone = run(shot(foot))
    held = run(shot(foot | {"constraints": [{"group": "zmin", "fix": AXES[:, 2].tolist()}]}))
    assert (held.frames("Points")[-1] @ AXES[:, 2]).min() < -0.01
    assert held.frames("Points")[-1] == pytest.approx(alone.frames("Points")[-1], abs=1e-9)


@pytest.mark.parametrize(("x", "speed", "count"), [(-0.3, 0, 1), (-0.01, 0, 0), (-0.3, 8000, 0)])
def test_only_a_body_that_may_arrive_breaks_a_plane(tmp_path, x, speed, count):
    other = box("other", 0.004, 1, move(x, 0, 0), velocity=speed * AXES[:, 0])
    assert len(planes(shot(other), tmp_path)) == count
