"""Scenes and the command line, with bad input."""

import json
import resource

import pytest

from validation.runner import augury

SCENE = """\
materials:
  rubber: {model: neo-hookean, density: 2700, young: 1e8, poisson: 0.3}
bodies:
  - name: blöck
    box: {size: [1, 2, 3], cells: [2, 2, 2]}
    material: rubber
    velocity: [0, 1, 0]
    constraints:
      - {group: xmin, fix: xz}
contact: {friction: 0.2}
time: {end: 0.1}
"""


@pytest.fixture
def check(tmp_path):
    def check(text, *flags, **options):
        path = tmp_path / "mein Stoß.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return augury("check", path, "--json", *flags, **options)

    return check


def test_check_describes_a_scene(check):
    found = json.loads(check(SCENE).stdout)
    assert (found["elements_read"], found["elements"], found["nodes"]) == ({"hex8": 8}, 8, 27)
    assert found["bbox"] == [-0.5, -1, -1.5, 0.5, 1, 1.5]
    assert (found["volume"], found["bodies"][0]["mass"]) == pytest.approx((6, 16200))
    assert 0.3 < found["stable_step"] / (0.5 / 223.3) < 1  # the shortest edge over the wave speed
    assert found["memory_bytes"] > 0


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("friction", "fricton", 10, "unknown key 'fricton' in 'contact'; did you mean 'friction'?"),
        ("materials", "matreials", 1, "did you mean 'materials'?"),
        ("young", "youngs_modulus", 2, "did you mean 'young'?"),
        ("time: {", "contact: {}\ntime: {", 11, "'contact' is repeated from line 10"),
        ("end: 0.1", "end: 0.1, END: 2", 11, "'END' is repeated"),
        ("2700", "heavy", 2, "'density' must be a finite number, not 'heavy'"),
        ("2700", "-1", 2, "'density' must be above 0"),
        ("2700", ".nan", 2, "finite number"),
        ("2700", "1e999", 2, "finite number"),
        ("2700", "", 2, "not empty"),
        ("0.3}", "0.5}", 2, "below 0.5"),
        ("0.3}", "0,3}", 2, "not a comma"),
        ("{end: 0.1}", "\n  end: 0,1", 12, "not a comma"),
        ("neo-hookean", "neohookean", 2, "did you mean 'neo-hookean'?"),
        ("material: rubber", "material: ruber", 6, "did you mean 'rubber'?"),
        ("[0, 1, 0]", "[0, 1]", 7, "list of 3"),
        ("[0, 1, 0]", "5", 7, "list of 3"),
        ("[2, 2, 2]", "[2, 2.5, 2]", 5, "whole numbers"),
        ("[2, 2, 2]", "[2, 0, 2]", 5, "from 1"),
        ("[2, 2, 2]", "[90000, 90000, 90000]", 5, "too large for memory"),
        ("box: {size: [1, 2, 3], cells: [2, 2, 2]}", "mesh: gone.msh", 5, "gone.msh: cannot open"),
        ("    velocity: [0, 1, 0]", "    sphere: {radius: 1}", 7, "cannot stand together"),
        ("velocity: [0, 1, 0]", "transform: [{scale: 0}]", 7, "must not be 0"),
        ("velocity: [0, 1, 0]", "transform: [{translate: [1e30, 0, 0]}]", 4, "degenerate"),
        (
            "velocity: [0, 1, 0]",
            "transform: [rotate: {axis: [0, 0, 0], degrees: 1}]",
            7,
            "direction",
        ),
        ("group: xmin", "group: xmim", 9, "did you mean 'xmin'?"),
        ("group: xmin", "inside: {min: [5, 5, 5], max: [6, 6, 6]}", 9, "selects none"),
        ("fix: xz", "fix: xw", 9, "x, y and z"),
        ("{friction: 0.2}", "[friction]", 10, "must be a map"),
        ("friction: 0.2", "iterations: -1", 10, "whole number"),
        ("friction: 0.2", "tau: 1", 10, "'tau' belongs to"),
        ("friction: 0.2", "pairs: [{bodies: [blöck, blck], friction: 1}]", 10, "mean 'blöck'?"),
        ("friction: 0.2", "pairs: [{bodies: [blöck], friction: 1}]", 10, "list of 2"),
        ("neo-hookean", "j2", 2, "needs the key 'yield'"),
        ("neo-hookean", "j2, yield: -4", 2, "'yield' must be above 0"),
        ("neo-hookean", "neo-hookean, yield: 4", 2, "unknown key 'yield'"),
        ("neo-hookean", "j2, hardening: [[0, 1], [2, 3], [1, 4]]", 2, "goes backwards"),
        ("neo-hookean", "j2, hardening: [[0.1, 1]]", 2, "start at plastic strain 0"),
        ("neo-hookean", "j2, hardening: [1, 2]", 2, "must be a pair"),
        ("neo-hookean", "j2, yield: 1, eos: {sound_speed: 0}", 2, "above 0"),
        (
            "neo-hookean",
            "johnson-cook, A: 1, B: 1, n: 1, m: 1, room_temperature: 20, melt_temperature: 9",
            2,
            "above 'room_temperature'",
        ),
        ("fix: xz", "velocity: {y: [[0, 0], [2, 1],\n [1, 1]]}", 10, "its time must rise"),
        ("fix: xz", "fix: xz, velocity: {x: 1}", 9, "both fixed and driven"),
        ("velocity: [0, 1, 0]", "loads: [{group: top, pressure: 1}]", 7, "no group 'top'"),
        (
            "velocity: [0, 1, 0]",
            "loads: [{inside: {min: [0, 0, 0], max: [1, 0, 0]}, pressure: 1}]",
            7,
            "no whole face",
        ),
        (
            "contact: {friction: 0.2}",
            "walls: [{point: [0, 0, 0], normal: [0, 1, 0]}]",
            10,
            "starts 1 behind",
        ),
        ("{end: 0.1}", "{}", 11, "needs the key 'end'"),
        ("{end: 0.1}", "*missing", 11, "anchor"),
        ("    material", "\tmaterial", 6, "bad YAML"),
    ],
)
def test_bad_input_names_the_file_line_and_cause(check, old, new, line, message):
    done = check(SCENE.replace(old, new))
    assert (done.returncode, done.stdout) == (2, "")
    assert f"mein Stoß.yaml:{line}: " in done.stderr and message in done.stderr


@pytest.mark.parametrize("text", ["", "# nothing", "[]", "word", "[" * 1000, "\0\1\2\3\4"])
def test_what_is_no_scene_is_refused(check, text):
    done = check(text)
    assert done.returncode == 2 and "mein Stoß.yaml" in done.stderr


def test_runaway_aliases_are_refused(check):
    lines = [f"k{i}: &k{i} [{', '.join([f'*k{i - 1}'] * 9)}]" for i in range(1, 30)]
    assert "aliases" in check("\n".join(["k0: &k0 x", *lines])).stderr


def test_a_model_beyond_the_memory_limit_is_refused(check):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    done = check(SCENE.replace("[2, 2, 2]", "150"), preexec_fn=limit)
    assert done.returncode == 2 and ":5: the mesh is too large for memory" in done.stderr


@pytest.mark.parametrize(
    "text",
    [
        SCENE.encode("utf-8-sig"),
        SCENE.encode("utf-16"),
        SCENE.encode("utf-16-be"),
        SCENE.encode("cp1252"),
        SCENE.replace("\n", "  \r\n").rstrip(),
        SCENE.replace("1e8", "1.D8").replace("density", "Density").replace("neo-h", "Neo-H"),
        SCENE.replace(
            "  rubber: {",
            "  a: &a {model: neo-hookean, density: 1, young: 1, poisson: 0}\n  rubber: {<<: *a, ",
        ).replace("a, model: neo-hookean", "a"),
    ],
    ids=["bom", "utf16", "utf16be", "cp1252", "crlf", "spelling", "merge"],
)
def test_a_scene_reads_the_same_however_it_was_saved(check, text):
    assert json.loads(check(text).stdout) == json.loads(check(SCENE).stdout)


def test_settings_change_only_what_they_name(check):
    twins = SCENE.replace("box: {", "box: &cube {").replace(
        "contact:",
        "  - {box: *cube, material: rubber, transform: [translate: [9, 0, 0]]}\ncontact:",
    )
    found = json.loads(
        check(twins, "--set", "bodies[1].box.cells=1", "--set", "time.step=1e-4").stdout
    )
    assert [body["elements"] for body in found["bodies"]] == [8, 1]
    assert found["steps"] == 1000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "contact.frction=1"], "--set contact.frction=1: unknown key 'frction'"),
        (["--set", "bodies.3.spin=1"], "no item '3'"),
        (["--set", "time"], "KEY=VALUE"),
        (["--set", "contact={method: apic, tau: 1e-5}", "--set", "time.step=1e-4"], "at least"),
        (["--backend", "gpu"], "auto, cpu or cuda"),
        (["--steps", "3"], "unknown option --steps"),
        (["--set"], "needs a value"),
        (["second.yaml"], "takes one file"),
    ],
)
def test_bad_usage(check, arguments, message):
    done = check(SCENE, *arguments)
    assert done.returncode == 2 and message in done.stderr
