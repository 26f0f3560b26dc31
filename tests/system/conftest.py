"""Fixtures and the choice of backend."""

import itertools
import os
from functools import cache
from pathlib import Path

import pytest

from validation import runner

# The cases are small, so the cores go to running several at once.
os.environ["OMP_NUM_THREADS"] = "1"


@cache
def has_cuda():
    """With a runner, CUDA must work: its tests then fail rather than skip."""
    if runner.CUDA_RUNNER:
        return True
    scene = runner.ROOT / "examples" / "blocks.yaml"
    return "backend: cuda" in runner.augury("run", scene, "-o", os.devnull).stderr


def pytest_runtest_setup(item):
    if item.get_closest_marker("cuda") and not has_cuda():
        pytest.skip("no GPU, and no CUDA_RUNNER")


@pytest.fixture(params=["cpu", pytest.param("cuda", marks=pytest.mark.cuda)])
def backend(request):
    return request.param


@pytest.fixture
def run(tmp_path):
    """Runs a scene, each time in a new folder."""
    count = itertools.count()
    return lambda scene, *flags, **keys: runner.run(
        scene, tmp_path / str(next(count)), *flags, **keys
    )


@pytest.fixture
def outside_meshes():
    """Other tools' files, with their values in expected.tsv."""
    if "AUGURY_MESHES" not in os.environ:
        pytest.skip("AUGURY_MESHES names no folder of meshes")
    return Path(os.environ["AUGURY_MESHES"]).resolve()
