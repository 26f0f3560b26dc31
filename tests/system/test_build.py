"""What each goal of the Makefile would build."""

import os
import re

import pytest
from test_install import shell

from validation.runner import ROOT

NVCC = 'case $1 in --version) echo "release 13.0";; *) printf "sm_%s\\n" 75 80 86 90 100;; esac'
COMMON = {75, 80, 86, 90, 100}


@pytest.fixture
def make(tmp_path):
    """Runs make with scripts in place of NVIDIA's programs."""

    def make(arguments, smi="exit 1"):
        for name, script in ("nvcc", NVCC), ("nvidia-smi", smi):
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        command = (
            f"unset CUDA CUDA_ARCH CUDA_RUNNER CFLAGS; make BUILD={tmp_path}/build {arguments}"
        )
        return shell(command, ROOT, PATH=f"{tmp_path}:{os.environ['PATH']}")

    return make


def machine_code(plan):
    """None if the CUDA backend is left out."""
    command = re.search(r"nvcc -std.*", plan)
    return command and set(map(int, re.findall(r"sm_(\d+)", command[0])))


@pytest.mark.parametrize(
    ("goals", "smi", "code"),
    [
        ("demo", "exit 1", None),
        ("test", "exit 1", None),
        ("demo CUDA=1", "exit 1", set()),
        ("test CUDA_RUNNER=simulator", "exit 1", set()),
        ("demo CUDA_ARCH=90", "exit 1", {90}),
        ("demo", "echo 8.6", {86}),
        ("demo", '[ "$1" = -L ] && echo "GPU 0: unnamed"', COMMON),
        ("", "exit 1", COMMON),
        ("demo install", "exit 1", COMMON),
    ],
)
def test_a_goal_that_runs_here_builds_for_the_gpus_here(make, goals, smi, code):
    assert machine_code(make(f"-n {goals}", smi)) == code


def test_an_install_after_a_demo_has_everything(make, tmp_path):
    recorded = re.search(r"^printf .* > \S+/options.mk$", make("-n demo"), re.MULTILINE)[0]
    shell(f"mkdir build && {recorded}", tmp_path)
    assert machine_code(make("-n install")) == COMMON


def test_a_demo_keeps_what_a_whole_build_has(make, tmp_path):
    marked = re.search(r"^touch \S+/every-gpu$", make("-n"), re.MULTILINE)[0]
    shell(f"mkdir build && {marked}", tmp_path)
    assert machine_code(make("-n demo")) == COMMON


def test_a_demo_compiles_the_passes_once(make):
    def sets(goal):
        return set(re.findall(r"-DINSTRUCTION_SET=(\w+)", make(f"-n {goal}")))

    assert len(sets("demo")) == 1 and sets("demo") | {"portable"} <= sets("test") <= sets("all")
