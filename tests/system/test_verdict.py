"""A run says what is wrong with it, and a sound one raises no alarm."""

import copy
import html
import json
import re
import signal

import numpy as np
import pytest
from test_checkpoint import ENDLESS, contents, start, wait_for
from test_report import verdict

from validation import cases, runner
from validation.cases import SOFT, box, elastic, move
from validation.runner import ROOT, Result, augury, write_scene

# Of length, time and mass, in metres, seconds and kilograms.
SYSTEMS = {
    "SI": (1, 1, 1),
    "mm-s-t": (1e-3, 1, 1e3),
    "mm-ms-kg": (1e-3, 1e-3, 1),
    "mm-ms-g": (1e-3, 1e-3, 1e-3),
    "cm-us-g": (1e-2, 1e-6, 1e-3),
    "in-s-lbf": (0.0254, 1, 175.127),
}
WELDOX = cases.STEEL | {"damage": {"D1": 0.0705, "D2": 1.732, "D3": -0.54}}
LEAD = WELDOX | {"density": 11340, "young": 16e9, "poisson": 0.42, "A": 10e6, "B": 41e6}
LEAD |= {"melt_temperature": 600, "specific_heat": 130}
SOUND = [
    WELDOX,
    LEAD,
    cases.SHOCKED_COPPER,
    {"model": "j2", "density": 40, "young": 8e6, "poisson": 0.05, "yield": 2e5},  # foam
    {"model": "j2", "density": 1600, "young": 1e7, "poisson": 0.4, "yield": 5e4},  # clay
    elastic(3500, 1100e9, 0.1),  # diamond
    elastic(1060, 1e4, 0.49),  # gel
]


def in_system(material, length, time, mass):
    stress, converted = mass / length / time**2, copy.deepcopy(material)
    units = dict.fromkeys(["young", "yield", "hardening", "A", "B"], stress)
    units |= {"density": mass / length**3, "specific_heat": (length / time) ** 2}
    for key in set(units) & set(material):
        converted[key] /= units[key]
    if "eos" in material:
        converted["eos"]["sound_speed"] /= length / time
    return converted


def warnings_of(folder, materials, length=1, time=1):
    bodies = [
        box(f"b{i}", 0.01 / length, 1, move(0.02 * i / length, 0, 0), material=f"m{i}")
        for i in range(len(materials))
    ]
    scene = cases.scene(SOFT, bodies, 1e-4 / time)
    scene["materials"] = {f"m{i}": material for i, material in enumerate(materials)}
    done = augury("check", write_scene(scene, folder), "--quiet")
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_sound_materials_raise_no_alarm_in_any_units(tmp_path, system):
    materials = [in_system(material, *system) for material in SOUND]
    assert warnings_of(tmp_path, materials, *system[:2]) == ""


@pytest.mark.parametrize("key", ["density", "young", "specific_heat"])
@pytest.mark.parametrize("own", SYSTEMS)
def test_a_value_from_another_system_is_noticed(tmp_path, own, key):
    steel = in_system(WELDOX, *SYSTEMS[own])
    for other in SYSTEMS.values():
        stray = in_system(WELDOX, *other)[key]
        if not 1e-3 * 1.01 < stray / steel[key] < 1e3 / 1.01:
            said = warnings_of(tmp_path, [steel, steel | {key: stray}], *SYSTEMS[own][:2])
            assert "units look inconsistent" in said, other


def test_whole_materials_from_two_systems_are_noticed(tmp_path):
    steel = elastic(7850, 210e9)
    for own, other in ("SI", "mm-s-t"), ("mm-ms-g", "SI"), ("mm-s-t", "mm-ms-g"):
        pair = [in_system(steel, *SYSTEMS[name]) for name in (own, other)]
        assert "of materials 'm" in warnings_of(tmp_path, pair, *SYSTEMS[own][:2])


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.yaml")), ids=lambda p: p.stem)
def test_no_example_has_a_warning(example):
    done = augury("check", example, "--quiet")
    assert (done.returncode, done.stderr) == (0, "")


def test_every_warning_reaches_the_summary_and_the_verdict(run):
    scene = cases.scene(WELDOX | {"damage": {"D2": 1, "D3": 0.5}}, [box("<a>", 1, 1)], 1e-3)
    scene["bodies"].append(box("b", 1, 1, move(0.5, 0, 0)))
    result = run(scene, "--quiet")
    said = result.messages.replace("warning: ", "").splitlines()
    assert said == result.summary["warnings"] and "Abaqus" in said[0] and "overlap" in said[1]
    page = (result.folder / "report.html").read_text().split("<script")[0]
    assert all(text in html.unescape(page) for text in said) and "<a>" not in page
    assert "2 warnings" in verdict(result.folder)[0] and "checks pass" not in page
    assert runner.run(scene, result.folder, "--resume").summary["warnings"] == said


def test_a_tiny_step_is_a_warning(run):
    result = run(cases.blocks(1), "--set", "time.step=1e-12", "--steps", "1")
    assert "would take 1e+11 steps" in result.summary["warnings"][0]


@pytest.mark.parametrize("method", ["patch", "apic"])
def test_the_verdict_says_when_nothing_touched(run, method):
    scene = cases.blocks(2, method=method)
    assert "touched" not in verdict(run(scene).folder)[0]
    scene["bodies"][1] |= {"velocity": [0, 40, 3], "transform": [move(0, 20, 0)]}
    result = run(scene)
    assert "Nothing touched" in verdict(result.folder)[0] and "Nothing touched" in result.messages
    assert "checks pass" not in verdict(result.folder)[0]
    del scene["bodies"][0]
    assert verdict(run(scene).folder)[0] == "The run finished. Its checks pass."


def test_the_verdict_counts_what_contact_took(run):
    result = run(cases.blocks(3, method="pic"))
    headline, checks = verdict(result.folder)
    assert float(checks["Contact energy"][0]) == pytest.approx(100 * (1 - result.energy[-1]), abs=1)
    assert checks["Contact energy"][1] == "bad" and "fail" in headline


def test_the_first_steps_from_rest_raise_no_alarm(run):
    result = run(cases.ramp(4, friction=0.2))
    assert np.abs(result.history["energy_balance"]).max() < 1e-3
    assert verdict(result.folder)[0] == "The run finished. Its checks pass."


def objections(result):
    """The checks that did not pass, on which the summary, the report and the terminal agree."""
    whole = result.summary["verdict"]
    checks = {check["name"]: check for check in whole["checks"]}
    order = ["pass", "look", "fail"]
    assert whole["result"] == max((check["result"] for check in checks.values()), key=order.index)
    page = (result.folder / "report.html").read_text()
    assert f'id="verdict" class="grade{order.index(whole["result"])}"' in page
    for name, check in checks.items():
        assert (check["value"] <= check["limit"]) == (check["result"] == "pass")
        said = re.search(
            rf"(\w+): {name} is (\S+?)(%?), and its limit is ([-+.\de]*\d)", result.messages
        )
        assert bool(said) == (check["result"] != "pass")
        if said:
            shown = [float(said[i]) / (100 if said[3] else 1) for i in (2, 4)]
            assert said[1] == check["result"]
            assert shown == pytest.approx([check["value"], check["limit"]], rel=1e-3)
    return {name: check["result"] for name, check in checks.items() if check["result"] != "pass"}


@pytest.mark.parametrize(
    ("flags", "status", "expected"),
    [
        ([], 0, {}),
        (["--steps", "3"], 0, {"unfinished": "look"}),
        (["--set", "bodies.upper.velocity=[0,90,0]"], 0, {"nothing_touched": "look"}),
        (
            ["--set", "materials.solid.young=1e-3", "--set", "contact.method=none"],
            0,
            {"warnings": "look"},
        ),
        (["--set", "contact.method=pic", "--quiet"], 0, {"contact_energy": "fail"}),
        (["--set", "time.mass_scaling=0.008", "--steps", "1"], 0, {"added_mass": "fail"}),
        (["--set", "time.min_step=0.05", "-q"], 1, {"failed": "fail", "unfinished": "look"}),
    ],
)
def test_all_that_lowers_the_verdict_is_a_named_check(run, flags, status, expected):
    found = objections(run(cases.blocks(4), *flags, status=status))
    assert expected.items() <= found.items() and bool(found) == bool(expected)


def test_added_mass_is_no_fault_where_inertia_does_not_matter(run):
    held = [{"group": "zmin", "fix": "z"}]
    squeeze = [{"group": "zmax", "pressure": [[0, 0], [2, 1e4]]}]
    scene = cases.scene(elastic(1000, 1e7), [box("post", 1, 2, constraints=held, loads=squeeze)], 2)
    scene["time"]["mass_scaling"] = 0.01
    result = run(scene)
    assert result.summary["added_mass"] > 2000 and objections(result) == {}


def rejudged(folder, change):
    summary = Result(folder).summary
    change(summary)
    (folder / "summary.json").write_text(json.dumps(summary))
    assert augury("report", folder).returncode == 0
    return verdict(folder)[1]


def test_energy_that_a_restitution_takes_is_no_fault(run):
    """The history is made to say that one impact took three quarters of the energy."""
    rigid = {"model": "rigid", "density": 1000}
    bodies = [box("block", 1, 1, move(0, 0, 1), velocity=[0, 0, -1])]
    walls = [{"point": [0, 0, 0], "normal": [0, 0, 1]}]
    result = run(cases.scene(rigid, bodies, 2, walls=walls))
    history, row = result.history, np.arange(len(result.history["time"]))
    for name in "contact_force_z[block]", "wall_force_z[wall0]":
        history[name] = 1.0 * (row == 5)
    history["contact_normal_work"] = -0.75 * history["total_energy"].max() * (row >= 5)
    table = np.transpose(list(history.values()))
    np.savetxt(
        result.folder / "history.csv", table, "%.17g", ",", header=",".join(history), comments=""
    )
    for e, left, grade in (0.5, 0, "good"), (0.8, 39, "bad"), (1, 75, "bad"):
        checks = rejudged(result.folder, lambda s, e=e: s["scene"]["contact"].update(restitution=e))
        assert checks["Contact energy"] == (f"{left:.2f}", grade)


def test_an_interference_is_no_fault_while_it_is_pushed_out(run):
    folder = run(cases.blocks(2)).folder
    for time, grade in (0, "not measured"), (0.05, "check"):

        def deepen(summary, time=time):
            summary["scene"]["contact"]["interference"] = 0.01
            summary.update(max_overlap=0.7, deepest_overlap={"time": time})

        assert rejudged(folder, deepen)["Overlap"][1] == grade


def test_an_unfinished_run_says_so(run, tmp_path):
    result = run(cases.blocks(2), "--steps", "3")
    page = (result.folder / "report.html").read_text()
    assert (result.summary["status"], result.summary["finished"]) == ("done", False)
    assert "stopped by --steps" in page and "up to step 3" in page and "--resume" in page
    assert "checks pass" not in page

    process = start(ENDLESS, tmp_path / "killed")
    wait_for(
        lambda: len(next(tmp_path.glob("killed/history.csv"), ROOT / "LICENSE").read_text()) > 5000
    )
    process.kill(), process.communicate()
    assert augury("report", tmp_path / "killed").returncode == 0
    headline, checks = verdict(tmp_path / "killed")
    assert "has not ended" in headline and checks["Overlap"][1] == "not measured"


def test_a_stop_between_frames_has_the_present_eroded_mass(tmp_path):
    scene = cases.perforation(900) | {"time": {"end": 1}, "output": {"history": 10**7}}
    process = start(scene, tmp_path)
    wait_for(lambda: len(next(tmp_path.glob("history.csv"), ROOT / "LICENSE").read_text()) > 80_000)
    process.send_signal(signal.SIGTERM), process.communicate()
    summary = Result(tmp_path).summary
    eroded, mass = (
        sum(b[key] for b in summary["bodies"].values()) for key in ("eroded_mass", "mass")
    )
    assert summary["frames"] == 1 and eroded > 0
    assert float(verdict(tmp_path)[1]["Eroded mass"][0]) == pytest.approx(
        100 * eroded / mass, abs=0.006
    )


def test_a_rerun_sets_an_unfinished_run_aside(run, tmp_path):
    scene, folder = cases.blocks(2), tmp_path / "run"
    runner.run(scene, folder, "--steps", "7")
    before = contents(folder)
    del before["scene.yaml"]
    assert "set aside in" in runner.run(scene, folder, "--steps", "2").messages
    assert "unfinished-2" in runner.run(scene, folder).messages
    assert contents(folder / "unfinished-1") == before
    assert "(step 7)" in runner.run(scene, folder / "unfinished-1", "--resume").messages
    assert "replaces a finished one" in runner.run(scene, folder).messages
    assert not (folder / "unfinished-3").exists()
