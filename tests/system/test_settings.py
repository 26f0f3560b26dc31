"""YAML's scalars, and the paths of --set."""

import json

import pytest

from validation.runner import Result, augury

SCENE = """\
materials:
  m: &m {model: neo-hookean, density: 1_000, young: 1e7, poisson: 0.3}
  al.6061: {<<: *m, Young: 2e7}
bodies:
  - {box: {size: 1, cells: 0b10}, material: al.6061, erosion: {inverted: Yes}, part: null}
  - {name: Bolt-1.head, box: {size: 1, cells: 1}, material: m, transform: [translate: [2, 0, 0]]}
  - {name: null, box: {size: 1, cells: 1}, material: m, transform: [translate: [4, 0, 0]]}
walls: [{point: [0, 0, -1:00.5], normal: [0, 0, 1]}]
gravity: ~
contact: null
time: {end: 0.01, step: NULL}
output: {history: 0x1_F, snapshots: 010}
"""


@pytest.fixture
def start(tmp_path):
    def start(*settings):
        (tmp_path / "a.yaml").write_text(SCENE)
        flags = [word for setting in settings for word in ("--set", setting)]
        done = augury("run", "a.yaml", "--steps", 0, "--backend", "cpu", *flags, cwd=tmp_path)
        return Result(tmp_path / "a.out", done.stderr)

    return start


def test_scalars_read_as_yaml_says(start):
    scene = start().summary["scene"]
    assert (scene["materials"]["al.6061"]["young"], scene["materials"]["m"]["density"]) == (
        2e7,
        1000,
    )
    assert [body["name"] for body in scene["bodies"]] == ["body0", "Bolt-1.head", "null"]
    assert (
        scene["bodies"][0]["erosion"]["inverted"] and scene["bodies"][0]["box"]["cells"] == [2] * 3
    )
    assert (
        scene["walls"][0]["point"][2] == -60.5
        and "gravity" not in scene
        and "step" not in scene["time"]
    )
    assert (scene["output"]["history"], scene["output"]["snapshots"]) == (31, 10)


def test_settings_know_the_printed_names_and_are_reported(start):
    settings = [
        "bodies.body0.velocity=[1,0,0]",
        "bodies.Bolt-1.head.velocity=[2,0,0]",
        "walls.wall0.friction=0.5",
        "materials.al.6061.young=3e7",
        "contact.friction=0.25 # <b>",
    ]
    result = start(*settings)
    scene = result.summary["scene"]
    assert [body["velocity"][0] for body in scene["bodies"]] == [1, 2, 0]
    assert scene["walls"][0]["friction"] == 0.5 and scene["materials"]["al.6061"]["young"] == 3e7
    assert result.summary["settings"] == settings
    page = (result.folder / "report.html").read_text()
    assert f"--set {settings[0]}" in page and "0.25 # &#60;b&#62;" in page
    assert json.loads(page.split('"application/json">')[1].split("</script>")[0])["summary"]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("bodies.bdy0.velocity=0", "the nearest path is 'bodies.body0.velocity'"),
        ("materials.al6061.density=1", "the nearest path is 'materials.al.6061.density'"),
        ("body0.spin=0", "the nearest path is 'bodies.body0.spin'"),
        ("iterations=5", "the nearest path is 'contact.iterations'"),
        ("output.snapshots=1_000_001", "not 1_000_001\n"),
        ("bodies.0.box.cells=[1, 1.00000001, 1]", "not 1.00000001\n"),
        ("time.end=null", "needs the key 'end'"),
        ("time.safety=1_", None),
        ("time.safety=_1", "must be a finite number, not '_1'\n"),
    ],
)
def test_a_wrong_setting_is_explained(start, setting, message):
    messages = start(setting).messages
    assert message in messages if message else "error" not in messages


@pytest.mark.parametrize(
    ("setting", "status", "message"),
    [
        ("options.simd=portable", 0, "portable, 1 thread)"),
        ("options.threads=3", 0, "3 threads)"),
        ("options.simd=sse", 2, "options.simd is 'sse'"),
        ("options.thread=3", 2, "--set options.thread=3: unknown option 'thread'; did you mean"),
        ("options.threads=many", 2, "'threads' must be a whole number"),
        ("options.backend=gpu", 2, "unknown backend 'gpu'"),
    ],
)
def test_options_come_by_name(tmp_path, setting, status, message):
    (tmp_path / "a.yaml").write_text(SCENE)
    flags = "--set", "options.backend=cpu", "--set", setting, "--steps", 1
    done = augury("run", "a.yaml", *flags, cwd=tmp_path)
    assert done.returncode == status and message in done.stderr
