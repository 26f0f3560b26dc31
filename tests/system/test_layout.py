"""The code's own shape: the order of its folders, and its one table of arrays."""

import os
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from test_backends import small_perforation
from test_checkpoint import mend_checksum
from test_install import shell

from validation import runner
from validation.runner import ROOT


@pytest.fixture
def source(tmp_path):
    for folder in "include", "src", "kernels", "tools":
        shutil.copytree(ROOT / folder, tmp_path / "source" / folder)
    shutil.copy(ROOT / "Makefile", tmp_path / "source")
    return tmp_path / "source"


def check_layout(folder, *objects):
    command = [sys.executable, "tools/layout.py", *objects]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert bool(done.returncode) == bool(done.stderr)
    return done.stderr


@pytest.mark.parametrize(
    ("path", "text", "message"),
    [
        ("src/ranks/new.c", '// A job.\n#include "solver/solver.h"', "against the order"),
        ("kernels/cpu/new.c", '// A job.\n#include "../cuda/device.cuh"', "against the order"),
        ("src/support/error.h", '// A job.\n#include "pool.h"', "include each other"),
        ("src/extra/new.c", "// A job.", "no place in the order"),
        ("src/api/new.c", "int x;", "a line on its job"),
    ],
)
def test_a_fault_of_layout_is_named(source, path, text, message):
    assert check_layout(source) == ""
    (source / path).parent.mkdir(exist_ok=True)
    (source / path).write_text(text)
    assert message in check_layout(source)


def test_a_circle_of_calls_is_named(source):
    for own, other in "ab", "ba":
        (source / f"{own}.c").write_text(f"void {other}(void); void {own}(void) {{ {other}(); }}")
    shell("cc -c a.c b.c", source)
    assert "call each other" in check_layout(source, "a.o", "b.o")


@pytest.mark.rebuilds
def test_a_new_persistent_array_is_one_row_and_one_of_the_migration(source, tmp_path, monkeypatch):
    """No pass touches the new arrays, so what a checkpoint gives them must come back unchanged."""
    scene, folder = small_perforation("patch"), tmp_path / "run"
    runner.run(scene, folder, "--steps", "2")

    domains = "NODE", "PARTICLE", "ELEMENT", "STATE", "BODY"
    table, first = source / "kernels/world/arrays.h", "#define STATE_ARRAYS(X, in)"
    rows = [f'X(in, Vec3, new_{d}, PER({d}), ALWAYS, SAVED("{d}", REALS), GHOSTS)' for d in domains]
    table.write_text(table.read_text().replace(first, " ".join([first, *rows])))
    migration, first = source / "src/output/migration/state.c", "} ADDED[] = {"
    migration.write_text(migration.read_text().replace(first, first + '{99, "/state/[A-Z]*"},'))
    mpi = os.environ.get("MPI") == "1"
    shell(f"make -j2 build/augury CUDA=0 MPI={mpi:d} CFLAGS='-O0 -DPORTABLE'", source)
    monkeypatch.setattr(runner, "PROGRAM", str(source / "build" / "augury"))

    runner.run(scene, folder, "--resume", "--steps", "4")  # from a file that lacks them
    given = {}
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        for domain in domains:
            given[domain] = file["state"][domain][...]
            assert given[domain].size and not given[domain]["value"].any()
            given[domain]["value"] = np.random.default_rng(1).random((given[domain].size, 3))
            file["state"][domain][...] = given[domain]
    mend_checksum(folder / "checkpoint.h5")
    result = runner.run(scene, folder, "--resume", ranks=3 * mpi)
    assert not mpi or result.summary["exchange"]["ghost_choices"] > 1
    with h5py.File(folder / "checkpoint.h5") as file:
        assert file["clock"]["step"] == result.summary["steps"] > 4
        for domain in domains:
            assert np.array_equal(file["state"][domain][...], given[domain])
