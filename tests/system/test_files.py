"""No command loses an input, a user's file or a finished run, and reruns do not fill the disk."""

import json
import os
import shutil
import signal

import pytest
from decks import brick, lines, write
from test_checkpoint import start, wait_for

from validation import cases, runner
from validation.runner import ROOT, Result, augury, write_scene

SCENE = cases.blocks(1)
RUN_FILES = ["checkpoint.h5", "history.csv", "report.html", "result.vtkhdf", "summary.json"]
WORKING_FILES = ["augury.lock", "checkpoint.h5.part", "result.vtkhdf.part", "result.vtkhdf.journal"]
BENCH = "bench", "--backend", "cpu", "--cases", "elements", "--sizes", 500, "--repeats", 1


def tree(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def run_files(folder):
    return {name: (folder / name).read_bytes() for name in RUN_FILES if (folder / name).exists()}


def set_aside(folder):
    return sorted(path.name for path in folder.iterdir() if path.is_dir())


def succeeds(*arguments, **options):
    done = augury(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stderr


def assert_refused(folder, *arguments, saying="Augury did not write this"):
    before, done = tree(folder), augury(*arguments)
    assert done.returncode == 2 and saying in done.stderr, done.stderr
    assert tree(folder) == before


def append(path, text):
    path.write_bytes(path.read_bytes() + text.encode())


@pytest.mark.parametrize("name", RUN_FILES + WORKING_FILES)
@pytest.mark.parametrize("make", [shutil.copy, os.link, os.symlink], ids=lambda f: f.__name__)
def test_a_run_leaves_a_users_file_alone(tmp_path, name, make):
    scene = write_scene(SCENE, tmp_path)
    (tmp_path / "out").mkdir()
    make(scene, tmp_path / "out" / name)
    for flags in [], ["--resume"]:
        assert_refused(tmp_path, "run", scene, "-o", tmp_path / "out", *flags, saying=name)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("summary.json", '{"format_version": 1, "status": "done"}'),
        ("report.html", "<!doctype html><title>Shot 4</title>"),
        ("history.csv", "time,force\n0,0\n"),
    ],
)
def test_a_file_that_looks_like_a_runs_is_left_alone_too(tmp_path, name, text):
    runner.run(SCENE, tmp_path, "--steps", "2")
    (tmp_path / name).write_text(text)
    command = "run", tmp_path / "scene.yaml", "-o", tmp_path
    assert_refused(tmp_path, *command)
    assert_refused(tmp_path, *command, "--resume", saying=name)


def test_a_file_with_a_drafts_name_is_passed_over(tmp_path):
    names = [f"{name}{n}.part" for name in ("summary.json", "report.html") for n in ("", ".1")]
    for name in names:
        (tmp_path / name).write_text("mine")
    assert runner.run(SCENE, tmp_path).summary["finished"]
    assert {p.name: p.read_text() for p in tmp_path.glob("*.part")} == dict.fromkeys(names, "mine")


def test_scenes_of_one_name_keep_a_run_each(tmp_path):
    for folder in "ababa":
        write_scene(SCENE, tmp_path / folder)
        said = succeeds("run", f"{folder}/scene.yaml", "--backend", "cpu", cwd=tmp_path)
    out = tmp_path / "scene.out"
    (aside,) = set_aside(out)
    assert f"one of b/scene.yaml, which is set aside in scene.out/{aside}" in said
    assert Result(out).summary["scene_file"] == "a/scene.yaml"
    assert Result(out / aside).summary["scene_file"] == "b/scene.yaml"


def test_another_model_in_the_same_file_keeps_its_run(tmp_path):
    first = run_files(
        runner.run(cases.ramp(1, friction=0.2), tmp_path, "--set", "time.end=0.01").folder
    )
    for friction in 0.1, 0.2, 0.3:
        runner.run(cases.blocks(1, friction=friction), tmp_path)
    assert run_files(tmp_path / "finished-1") == first


@pytest.mark.parametrize("fate", ["trial", "failure", signal.SIGTERM, signal.SIGKILL])
def test_a_finished_run_stays_until_the_next_has_finished(tmp_path, fate):
    first = run_files(runner.run(SCENE, tmp_path).folder)
    if fate == "trial":
        runner.run(SCENE, tmp_path, "--steps", "2")
    elif fate == "failure":
        runner.run(SCENE, tmp_path, "--set", "bodies.0.velocity=[0,1e9,0]", status=1)
    else:
        process = start(SCENE, tmp_path, "--set", "time.end=1e9")
        wait_for(lambda: "set aside" in process.stderr.readline())
        process.send_signal(fate), process.communicate()
    assert run_files(tmp_path / "finished-1") == first
    if fate == signal.SIGTERM:
        steps = Result(tmp_path).summary["steps"]
        flags = "--resume", "--set", "time.end=1e9", "--steps", str(steps + 1)
        assert f"(step {steps})" in runner.run(SCENE, tmp_path, *flags).messages
        assert run_files(tmp_path / "finished-1") == first
    last = runner.run(SCENE, tmp_path, *["--resume"] * (fate == "trial"))
    assert last.summary["finished"] and not (tmp_path / "finished-1").exists()
    assert ("(step 2)" in last.messages) == (fate == "trial")


def test_reruns_of_a_changing_scene_keep_only_the_one_before(tmp_path):
    project = tmp_path / "project"
    for friction in 0.1, 0.2, 0.3, 0.4, 0.4:
        runner.run(cases.blocks(1, friction=friction), project)
        project = project.rename(project.with_name(project.name + "+"))
    (aside,) = set_aside(project)
    found = [Result(f).summary["scene"]["contact"]["friction"] for f in (project / aside, project)]
    assert found == [0.3, 0.4]


def test_trials_keep_the_latest_and_those_that_came_furthest(tmp_path):
    for steps in 9, 2, 8, 3, 4, 1, 5:
        runner.run(cases.blocks(2), tmp_path, "--steps", str(steps))
    assert [Result(tmp_path / name).summary["steps"] for name in set_aside(tmp_path)] == [9, 8, 1]


def annotate(summary):
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"remark": "shot 4"}))


@pytest.mark.parametrize("name", ["history.csv", "report.html", "result.vtkhdf", "summary.json"])
def test_an_edited_run_is_never_removed(tmp_path, name):
    runner.run(SCENE, tmp_path)
    annotate(tmp_path / name) if name == "summary.json" else append(tmp_path / name, "shot 4\n")
    edited = run_files(tmp_path)
    for _ in range(3):
        runner.run(SCENE, tmp_path)
    assert set_aside(tmp_path) == ["finished-1"] and run_files(tmp_path / "finished-1") == edited


def test_an_edited_report_or_summary_outlives_a_resume(tmp_path):
    runner.run(SCENE, tmp_path, "--steps", "2")
    append(tmp_path / "report.html", "<p>Shot 4")
    annotate(tmp_path / "summary.json")
    edited = {name: (tmp_path / name).read_bytes() for name in ("report.html", "summary.json")}
    assert_refused(tmp_path, "report", tmp_path, saying="has been edited")
    resumed = runner.run(SCENE, tmp_path, "--resume")
    assert "(step 2)" in resumed.messages and not resumed.summary["warnings"]
    assert tree(tmp_path / "edited-1") == edited


def test_a_report_replaces_only_a_report(tmp_path):
    runner.run(SCENE, tmp_path)
    (tmp_path / "result.vtkhdf.journal").write_text("What I saw in the frames")
    before = tree(tmp_path)
    succeeds("report", tmp_path)
    assert tree(tmp_path) == before
    (tmp_path / "report.html").unlink()
    (tmp_path / "report.html").symlink_to("scene.yaml")
    assert_refused(tmp_path, "report", tmp_path)


def test_what_a_user_puts_among_set_aside_runs_stays(tmp_path):
    scene = write_scene(SCENE, tmp_path)
    succeeds("run", scene, "-o", tmp_path / "finished-1")
    own = run_files(tmp_path / "finished-1")
    runner.run(SCENE, tmp_path)
    runner.run(SCENE, tmp_path, "--steps", "1")
    (tmp_path / "finished-2" / "notes.txt").write_text("mine")
    runner.run(SCENE, tmp_path, "--resume")
    assert run_files(tmp_path / "finished-1") == own
    assert tree(tmp_path / "finished-2") == {"notes.txt": b"mine"}


def test_a_released_run_is_set_aside_whole_and_kept(tmp_path):
    released = ROOT / "tests" / "released" / "1" / "standard"
    folder = shutil.copytree(released, tmp_path / "old")
    for _ in range(6):
        succeeds("run", folder / "scene.yaml", "-o", folder, "--steps", 30)
    assert run_files(folder / "unfinished-1") == run_files(released)


def deck_with_include(folder):
    nodes, hexes = brick(1, (1, 1, 1))
    solids = lines([h[0], 1, *h[1:]] for h in hexes)
    write(folder, f"*KEYWORD\n*NODE\n{lines(nodes)}*ELEMENT_SOLID\n{solids}*END\n", "mesh.k")
    cards = "*CONTROL_TERMINATION\n2\n*PART\nblock\n1,1,1\n*SECTION_SOLID\n1,1\n"
    return write(folder, f"*KEYWORD\n{cards}*MAT_ELASTIC\n1,3,70,0.2\n*INCLUDE\nmesh.k\n*END\n")


@pytest.mark.parametrize("target", ["mesh.k", "hard.yaml", "soft.yaml", "own.yaml"])
def test_a_conversion_replaces_no_input_and_no_users_file(tmp_path, target):
    deck = deck_with_include(tmp_path)
    os.link(tmp_path / "mesh.k", tmp_path / "hard.yaml")
    os.symlink("mesh.k", tmp_path / "soft.yaml")
    (tmp_path / "own.yaml").write_text("time: {end: 1}\n")
    saying = "Augury did not write this" if target == "own.yaml" else "the deck includes this"
    assert_refused(tmp_path, "convert", deck, "-o", tmp_path / target, saying=saying)


@pytest.mark.parametrize("target", ["later.k", "link.yaml"])
def test_a_conversion_replaces_no_empty_include(tmp_path, target):
    deck = deck_with_include(tmp_path)
    deck.write_text(deck.read_text().replace("mesh.k\n", "mesh.k\nlater.k\n"))
    (tmp_path / "later.k").touch()
    os.symlink("later.k", tmp_path / "link.yaml")
    assert_refused(tmp_path, "convert", deck, "-o", tmp_path / target, saying="deck includes")


def test_a_converted_scene_is_replaced_until_it_is_edited(tmp_path):
    deck, scene = deck_with_include(tmp_path), tmp_path / "scene.yaml"
    scene.touch()
    (tmp_path / "scene.yaml.part").write_text("mine")
    succeeds("convert", deck, "-o", scene)
    deck.write_text(deck.read_text().replace("1,3,70", "1,3,90"))
    succeeds("convert", deck, "-o", scene)
    text = scene.read_text()
    assert "young: 90" in text and (tmp_path / "scene.yaml.part").read_text() == "mine"
    for edited in text + "gravity: [0, 0, -1]\n", text.replace("90", "80", 1):
        scene.write_text(edited)
        assert_refused(tmp_path, "convert", deck, "-o", scene, saying="has been edited")
    assert "young: 90" in augury("convert", deck, "-o", "/dev/stdout").stdout


def test_the_benchmark_replaces_only_its_own_record(tmp_path):
    scene, record = write_scene(SCENE, tmp_path), tmp_path / "today.json"
    assert_refused(tmp_path, *BENCH, "--json", scene, saying="no record of a benchmark")
    for _ in range(2):
        succeeds(*BENCH, "--steps", 9, "--json", record)
    annotate(record)
    assert_refused(tmp_path, *BENCH, "--json", record, saying="has been edited")
