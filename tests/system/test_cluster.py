"""Launchers, signals, and GPUs as sites have them installed."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
from test_checkpoint import ENDLESS, start, wait_for
from test_install import BUILD, shell

from validation import cases, runner
from validation.runner import CUDA_RUNNER, PROGRAM, ROOT, Result, augury, write_scene

HAS_MPI = os.environ.get("MPI") == "1"
built_with_cuda = pytest.mark.skipif("cuda" not in augury("--version").stdout, reason="CUDA=0")
simulated = pytest.mark.skipif(not CUDA_RUNNER, reason="this needs two simulated devices")


def test_a_closed_pipe_leaves_the_summary_and_the_report(tmp_path):
    """Ctrl-C ends the `tee` that the run writes to."""
    process = start(ENDLESS, tmp_path)
    wait_for((tmp_path / "summary.json").exists)
    process.stderr.close()
    process.send_signal(signal.SIGINT)
    assert process.wait() == 3 and Result(tmp_path).summary["status"] == "stopped"
    assert "was stopped" in (tmp_path / "report.html").read_text()


def test_nohup_and_the_second_user_signal_do_not_stop_a_run(tmp_path):
    process = start(
        ENDLESS, tmp_path, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
    )
    wait_for((tmp_path / "summary.json").exists)
    process.send_signal(signal.SIGHUP)
    for _ in range(2):
        process.send_signal(signal.SIGUSR2)
        wait_for((tmp_path / "checkpoint.h5").exists)
        (tmp_path / "checkpoint.h5").unlink()
    assert process.poll() is None
    process.kill(), process.communicate()


def test_tasks_that_are_not_ranks_name_the_cause(tmp_path):
    def task(number):
        return os.environ | {"SLURM_PROCID": str(number), "SLURM_STEP_NUM_TASKS": "2"}

    first = start(ENDLESS, tmp_path, env=task(0))
    wait_for((tmp_path / "summary.json").exists)
    second = augury("run", tmp_path / "scene.yaml", "-o", tmp_path, env=task(1))
    farmed = augury(
        "run", tmp_path / "scene.yaml", "-o", tmp_path / "own", "--steps", 1, env=task(1)
    )
    first.kill(), first.communicate()
    assert second.returncode == 2 and "in use" not in second.stderr
    assert ("did not connect them" if HAS_MPI else "this build has no MPI") in second.stderr
    assert farmed.returncode == 0 and "each runs alone" in farmed.stderr


def test_the_version_says_whether_mpi_is_built_in():
    assert ("with MPI: " if HAS_MPI else "without MPI") in augury("--version").stdout


@built_with_cuda
def test_the_program_runs_without_cudas_runtime(tmp_path):
    assert "cudart" not in shell(f"ldd {PROGRAM} {Path(PROGRAM).parent}/libaugury.so", tmp_path)
    (tmp_path / "augury").write_bytes(
        Path(PROGRAM).read_bytes().replace(b"libcudart.so", b"libabsent.so")
    )
    scene = write_scene(cases.blocks(1), tmp_path)
    shell(f"chmod +x augury && ./augury run {scene} -o out", tmp_path)
    summary = Result(tmp_path / "out").summary
    assert summary["backend"] == "cpu" and "libabsent.so" in summary["cuda_unavailable"]


@built_with_cuda
@pytest.mark.parametrize(
    ("error", "driver", "cause"),
    [
        (35, 11040, "the driver is for CUDA 11.4"),
        (803, 13000, "unsupported display driver"),
        (100, 13000, None),
    ],
)
def test_auto_warns_of_a_driver_that_it_cannot_use(tmp_path, error, driver, cause):
    source = f"int cudaGetDeviceCount(int *n) {{ return {error}; }}"
    source += f"int cudaDriverGetVersion(int *v) {{ *v = {driver}; return 0; }}"
    shell(f"echo '{source}' | cc -shared -fPIC -x c - -o faulty.so", tmp_path)
    environment = os.environ | {
        "LD_PRELOAD": str(tmp_path / "faulty.so"),
        "CUDA_VISIBLE_DEVICES": "",
    }
    done = augury(
        "run", write_scene(cases.blocks(1), tmp_path), "-o", tmp_path, "-q", env=environment
    )
    summary = Result(tmp_path).summary
    assert done.returncode == 0 and summary["backend"] == "cpu"
    assert (cause or "no CUDA-capable device") in summary["cuda_unavailable"]
    assert len(summary["warnings"]) == bool(cause) and (cause or "") in done.stderr


@pytest.mark.cuda
@simulated
def test_a_device_is_chosen_by_number(run, monkeypatch):
    monkeypatch.setattr(runner, "CUDA_RUNNER", [*CUDA_RUNNER, "--devices", "2"])
    assert run(cases.blocks(1), "--device", "1", backend="cuda").summary["finished"]
    assert (
        "there is no device 2"
        in run(cases.blocks(1), "--device", "2", backend="cuda", status=2).messages
    )


TWO_DEVICES = r"""
#include <augury.h>
#include <pthread.h>
#include <stdio.h>
static aug_simulation *simulation[2];
static aug_error error;
static void *step_both(void *unused) {
  for (int i = 0; i < 6; i++)
    if (aug_step(simulation[i % 2], 2, &error)) return &error;
  return unused;
}
int main(int argc, char **argv) {
  for (int i = 0; i < 2; i++) {
    const char *device = i ? "options.device=0" : "options.device=1";
    const aug_options options = {.settings = &device, .setting_count = 1};
    if (aug_open(argv[1], &options, &simulation[i], &error)) return 1;
  }
  pthread_t thread;
  void *failed;
  pthread_create(&thread, NULL, step_both, NULL);
  pthread_join(thread, &failed);
  for (int i = 0; i < 2 && !failed; i++) {
    const double *velocity;
    if (aug_read(simulation[i], "velocity", &velocity, NULL, &error)) return 2;
    printf("%.17g\n", velocity[1]);
    aug_close(simulation[i]);
  }
  fputs(error.message, stderr);
}
"""


@pytest.mark.cuda
@simulated
def test_any_thread_can_step_a_simulation_on_any_device(run, tmp_path):
    (tmp_path / "user.c").write_text(TWO_DEVICES)
    shell(f"cc user.c -I{ROOT / 'include'} -L{BUILD} -Wl,-rpath,{BUILD} -laugury", tmp_path)
    program = tmp_path / "a.out"
    command = [*CUDA_RUNNER, "--devices", "2", program, write_scene(cases.blocks(1), tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True)
    first, second = map(float, done.stdout.split())
    on_cpu = run(cases.blocks(1), "--steps", "6").frames("PointData/velocity")[-1][0, 1]
    assert done.stderr == "" and first == second == pytest.approx(on_cpu, rel=1e-6)


def planned(tmp_path, options="", **tools):
    """The commands that a build would run, with some programs replaced by scripts."""
    for name, script in tools.items():
        (tmp_path / name.replace("_", "-")).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name.replace("_", "-")).chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    return shell(f"unset CUDA CUDA_ARCH; make -n BUILD={tmp_path}/build {options}", ROOT, PATH=path)


NVCC = 'case $1 in --version) echo "release 13.0";; *) printf "sm_%s\\n" 75 80 86 90 100;; esac'


@pytest.mark.parametrize(
    ("gpu", "options", "code"),
    [
        ("", "", {75, 80, 86, 90, 100}),
        ("8.6", "CUDA_ARCH=native", {86}),
        ("", "CUDA_ARCH='90 80'", {80, 90}),
        ("12.0", "", {75, 80, 86, 90, 100}),
    ],
)
def test_a_build_has_machine_code_for_the_common_gpus(tmp_path, gpu, options, code):
    command = re.search(
        r"nvcc -std.*", planned(tmp_path, options, nvcc=NVCC, nvidia_smi=f"echo {gpu}")
    )[0]
    assert set(map(int, re.findall(r"sm_(\d+)", command))) == code
    assert f"code=[compute_{min(code)}" in command


def test_a_gpu_that_nvcc_has_dropped_gets_a_cpu_build(tmp_path):
    plan = planned(tmp_path, nvcc=NVCC, nvidia_smi="echo 7.0")
    assert (
        "does not support the GPU sm_70" in plan and "absent.c" in plan and "nvcc -std" not in plan
    )


def test_a_sites_mpi_comes_before_the_systems(tmp_path):
    plan = planned(tmp_path, "MPI=1 CUDA=0", mpicc="echo gcc -I/site/include -L/site/lib -lsitempi")
    assert "-isystem /site/include" in plan and "-L/site/lib -lsitempi" in plan
