"""A probe takes a node that is near its point, or is refused."""

import re

import pytest
import yaml
from decks import write
from test_shared_nodes import MESH

from validation import cases
from validation.cases import SOFT, box, move
from validation.runner import augury, write_scene


def with_probe(scale, point, **keys):
    bodies = [box("coarse", 8 * scale, 1), box("fine", scale, 8, move(4.5 * scale, 0, 0))]
    probe = {"name": "p", "point": [scale * x for x in point]} | keys
    return cases.scene(SOFT, bodies, 1e-3 * scale, probes=[probe])


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_a_far_probe_is_refused_with_its_distance(tmp_path, scale):
    for point, keys, distance in ([45, 0, 0], {}, 40), ([2, 0, 0], {"body": "fine"}, 2):
        done = augury("check", write_scene(with_probe(scale, point, **keys), tmp_path))
        assert done.returncode == 2 and "scene.yaml:" in done.stderr
        assert f"probe 'p' is {distance * scale:g} from the nearest node" in done.stderr


def test_the_node_that_a_refusal_names_is_taken_far_from_the_origin(tmp_path):
    bodies = [box("b", 0.01, 8, move(12345.678, 0, -9e6))]
    case = cases.scene(SOFT, bodies, 1e-5, probes=[{"name": "p", "point": [0, 0, 0]}])
    refusal = augury("check", write_scene(case, tmp_path)).stderr
    case["probes"][0]["point"] = yaml.safe_load(re.search(r"node, at (\[.*?\])", refusal)[1])
    assert augury("check", write_scene(case, tmp_path)).returncode == 0


def test_a_probe_may_be_deep_in_a_coarse_element(tmp_path):
    assert augury("check", write_scene(with_probe(1, [0, 0, 0]), tmp_path)).returncode == 0


def test_a_probe_finds_a_node_that_its_body_shares(run, tmp_path):
    mesh = str(write(tmp_path, MESH, "bar.inp"))
    bodies = [cases.solid(name, [], mesh=mesh, part=name) for name in ("p0", "p1")]
    probe = {"name": "p", "point": [1, 0, 0], "body": "p1"}
    result = run(cases.scene(SOFT, bodies, 1e-3, probes=[probe]))
    assert result.vector("probe_position", "p")[0] == pytest.approx([1, 0, 0])
