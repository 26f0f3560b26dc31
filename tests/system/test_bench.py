"""The benchmark's files and verdicts. Nothing here depends on how fast the machine is."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from test_install import BUILD, CLEAN

from bench.record import read_record
from validation.runner import CUDA_RUNNER, PROGRAM, ROOT, augury

CASES = ["elements", "blocks_apic", "blocks_patch", "blocks_mixed", "pile", "taylor"]
PHASES = ["nodes", "elements", "contact_search", "contact_solve", "walls_and_loads", "history"]
PHASES += ["exchange"]
QUICK = ["--sizes", "400", "--steps", "9", "-q"]


def test_the_suite_checks_its_answers_and_writes_google_benchmarks_format(tmp_path):
    flags = ["--sizes", "10k", "--steps", "45", "--repeats", "2", "--backend", "cpu"]
    done = augury("bench", *flags, "--cases", ",".join(CASES), "--json", tmp_path / "a.json")
    assert done.returncode == 0, done.stderr
    record = json.loads((tmp_path / "a.json").read_text())
    assert all(record["context"][key] for key in ("commit", "compiler", "date", "num_cpus"))
    assert list(record["context"]["hardware"]) == ["cpu"]
    for case in CASES:
        *runs, middle = (b for b in record["benchmarks"] if b["run_name"] == f"{case}/10000/cpu")
        assert [run["repetition_index"] for run in runs] == [0, 1]
        assert middle["aggregate_name"] == "median"
        assert middle["real_time"] == pytest.approx(np.median([run["real_time"] for run in runs]))
        run = runs[0]
        assert run["time_unit"] == "ns" and run["iterations"] == 45 * run["tets"]
        assert 8000 < run["tets"] < 12000 and run["peak_host_bytes"] > 100 * run["tets"]
        assert sum(run[f"{phase}_ns"] for phase in PHASES) == pytest.approx(run["real_time"])
        assert (run["contact_solve_ns"] > 0) == (case not in ("elements", "taylor"))
        assert f"{case}/10000/cpu" in done.stdout
    assert augury("bench", "compare", tmp_path / "a.json", tmp_path / "a.json").returncode == 0


def test_whole_runs_report_steps_and_seconds_and_are_tracked(tmp_path):
    whole = ["perforation", "taylor_jc", "tube", "poor_tets", "perforation_hex", "taylor_hex"]
    flags = ["--sizes", "3k", "--repeats", "1", "--backend", "cpu", "--cases", ",".join(whole)]
    done = augury("bench", *flags, "--json", tmp_path / "a.json")
    assert done.returncode == 0 and "to solution" in done.stdout, done.stderr
    content = json.loads((tmp_path / "a.json").read_text())
    runs = [b for b in content["benchmarks"] if b["run_type"] == "iteration"]
    assert [run["name"] for run in runs] == [f"{case}/3000/cpu" for case in whole]
    for run in runs:
        assert (
            2000 < run["tets"] * (6 if "_hex" in run["name"] else 1) < 4000
            and run["steps_to_solution"] > run["iterations"] / run["tets"] > 20
        )
        assert run["seconds_to_solution"] > 1e-9 * run["real_time"] * run["iterations"]
    runs[1]["seconds_to_solution"] *= 2  # more steps, each as fast
    (tmp_path / "b.json").write_text(json.dumps(content))
    done = augury("bench", "compare", tmp_path / "a.json", tmp_path / "b.json")
    slower = [line.split()[0] for line in done.stdout.splitlines() if "SLOWER" in line]
    assert done.returncode == 1 and slower == ["seconds:taylor_jc/3000/cpu"]
    assert read_record(tmp_path / "b.json").median(slower[0]) == runs[1]["seconds_to_solution"]


@pytest.mark.cuda
def test_both_backends_run_and_are_compared(tmp_path):
    flags = [*QUICK, "--repeats", "1", "--cases", "blocks_patch,taylor"]
    command = [*CUDA_RUNNER, PROGRAM, "bench", *flags, "--json", tmp_path / "a.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "GPU/CPU" in done.stdout
    runs = {b["name"]: b for b in json.loads((tmp_path / "a.json").read_text())["benchmarks"]}
    gpu = runs["blocks_patch/400/cuda"]
    assert gpu["peak_device_bytes"] > 0 and all(gpu[f"{phase}_ns"] > 0 for phase in PHASES[:4])


def record(path, seed, factor=1.0, backend="cpu", hardware="a processor", **first_entry):
    """Runs that scatter by 2%, of which one in six is disturbed by up to a half."""
    random = np.random.default_rng(seed)
    entries = [
        {"name": f"{case}/1000/{backend}", "run_type": "iteration", "real_time": time}
        for case in CASES
        for time in 20
        * (factor if case == "pile" else 1)
        * random.normal(1, 0.02, 7)
        * (1 + (random.random(7) < 1 / 6) * random.uniform(0, 0.5, 7))
    ]
    entries[0] |= first_entry
    path.write_text(
        json.dumps({"context": {"hardware": {backend: hardware}}, "benchmarks": entries})
    )
    return path


def test_compare_catches_15_percent_and_is_quiet_on_repeats(tmp_path):
    def statuses(factor):
        old, new = tmp_path / "old.json", tmp_path / "new.json"
        return [
            augury(
                "bench", "compare", record(old, seed), record(new, 100 + seed, factor)
            ).returncode
            for seed in range(40)
        ]

    assert set(statuses(1)) == {0}
    assert set(statuses(0.8)) == {0}
    assert statuses(1.15).count(1) >= 36


def test_compare_asks_more_of_fewer_runs(tmp_path):
    def allowed(times):
        path = tmp_path / "a.json"
        path.write_text(json.dumps({"benchmarks": [{"name": "a", "real_time": t} for t in times]}))
        percent = augury("bench", "compare", path, path).stdout.split("%")[1]
        return float(percent) / 100 / (1.25 * 1.4826 * 0.1 * (2 / len(times)) ** 0.5)

    # Student's t at 99%, from tables, for 4 and 12 degrees of freedom.
    assert allowed([9, 10, 11]) == pytest.approx(4.604, rel=0.06)
    assert allowed([9, 9, 9, 10, 11, 11, 11]) == pytest.approx(3.055, rel=0.01)


def test_compare_names_other_hardware_and_sets_a_gpu_beside_a_cpu(tmp_path):
    old = record(tmp_path / "old.json", 1)
    done = augury("bench", "compare", old, record(tmp_path / "new.json", 1, hardware="another"))
    assert "hardware differs for cpu: 'another' was 'a processor'" in done.stdout
    done = augury("bench", "compare", old, record(tmp_path / "gpu.json", 1, 0.02, "cuda", "a GPU"))
    assert done.returncode == 0 and "50 times the speed of cpu" in done.stdout


def test_a_wrong_answer_is_a_regression(tmp_path):
    new = record(tmp_path / "new.json", 1, real_time=0, error_message="wrong answer")
    done = augury("bench", "compare", record(tmp_path / "old.json", 1), new)
    assert done.returncode == 1 and "FAILED: wrong answer" in done.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--sizes", "10q"], "--sizes takes numbers of tets"),
        (["--cases", "pil"], "did you mean 'pile'"),
        (["--json", "/nowhere/a.json"], "/nowhere/a.json: cannot write it"),
        (["compare", "a.json"], "takes two files"),
        (["compare", ROOT / "README.md", "b.json"], "README.md:1: this is not JSON"),
    ],
)
def test_misuse_is_explained(words, message):
    done = augury("bench", *words)
    assert done.returncode == 2 and message in done.stderr


def test_nightly_keeps_a_history_and_fails_on_a_regression(tmp_path):
    def night():
        flags = [*QUICK, "--backend", "cpu", "--repeats", "1", "--cases", "elements"]
        command = [sys.executable, "-m", "bench.nightly", tmp_path, *flags]
        environment = os.environ | {"AUGURY": PROGRAM}
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    def invent_history(time):
        content = json.loads(max(tmp_path.glob("20*.json")).read_text())
        content["context"]["commit"] = "<script>"
        content["benchmarks"][0]["real_time"] = time
        for path in tmp_path.glob("20*.json"):
            path.unlink()
        for day in range(1, 4):
            (tmp_path / f"2000-01-0{day}.json").write_text(json.dumps(content))

    done = night()
    assert done.returncode == 0 and "first run" in done.stdout
    (tmp_path / "damaged.json").write_text("{")
    invent_history(1e9)
    done = night()
    assert done.returncode == 0 and "faster" in done.stdout and "damaged.json" in done.stdout
    invent_history(1e-3)
    assert night().returncode == 1
    page = (tmp_path / "index.html").read_text()
    assert page.count("<circle") == 4 and "SLOWER" in page and "<script>" not in page


def test_nightly_fails_until_a_lost_backend_or_case_is_accepted(tmp_path):
    history = tmp_path / "my history"

    def night(*options):
        flags = " ".join([*QUICK, "--backend", "cpu", "--repeats", "1", "--cases", "elements"])
        command = [
            "make",
            "-o",
            "all",
            "nightly",
            f"BUILD={BUILD}",
            "HISTORY=~/my history",
            f"BENCH_FLAGS={flags}",
            *options,
        ]
        return subprocess.run(
            command, cwd=ROOT, env=CLEAN | {"HOME": str(tmp_path)}, capture_output=True, text=True
        )

    def slow_down_history():
        for path in history.glob("*.json"):
            content = json.loads(path.read_text())
            content["benchmarks"][0]["real_time"] = 1e9
            path.write_text(json.dumps(content))
        return content

    assert night().returncode == 0
    content = slow_down_history()
    content["context"]["hardware"]["cuda"] = "a GPU"
    content["benchmarks"] += [
        content["benchmarks"][0] | {"name": name}
        for name in ("elements/3000/cuda", "pile/3000/cpu")
    ]
    (history / "2000.json").write_text(json.dumps(content))
    for _ in range(2):
        done = night()
        assert done.returncode != 0 and done.stdout.count("LOST") == 2
        assert "the backend cuda" in done.stdout and "pile/3000/cpu" in done.stdout
        slow_down_history()
    assert night("ACCEPT_LOSSES=1").returncode == 0
    slow_down_history()
    assert night().returncode == 0
