"""Installing, and building against what is installed."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from validation.runner import PROGRAM, ROOT, Result

BUILD = Path(PROGRAM).parent
CLEAN = {k: v for k, v in os.environ.items() if k not in ("MAKEFLAGS", "MAKELEVEL", "BUILD", "MPI")}


def shell(command, cwd, **variables):
    options = {"cwd": cwd, "env": CLEAN | variables, "capture_output": True, "text": True}
    done = subprocess.run(command, shell=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


def test_a_staged_install_is_complete_and_can_be_removed(tmp_path):
    stage = tmp_path / "a stage"
    settings = f"BUILD={BUILD} PREFIX=/opt/augury DESTDIR='{stage}'"
    shell(f"make -o all install {settings}", ROOT)
    installed = files_in(stage / "opt" / "augury")
    expected = {"bin/augury", "include/augury.h", "share/man/man1/augury.1"}
    expected |= {f"lib/libaugury.{ending}" for ending in ("a", "so", "so.0")}
    assert expected | {"share/augury/examples/blocks.yaml"} < installed
    assert str(stage) not in (stage / "opt/augury/lib/pkgconfig/augury.pc").read_text()
    shell(f"make uninstall {settings}", ROOT)
    assert files_in(stage) == set()


@pytest.mark.parametrize("static", [False, True])
def test_the_c_example_builds_with_pkg_config(tmp_path, static):
    home, tmp_path = tmp_path, tmp_path / "my prefix"
    shell(f"make -o all install BUILD={BUILD} 'PREFIX=~/my prefix'", ROOT, HOME=str(home))
    for path in tmp_path.glob("lib/libaugury.so*") if static else []:
        path.unlink()
    flags = f"$(pkg-config --cflags --libs {'--static' if static else ''} augury)"
    command = f'eval "cc -Wall -Werror share/augury/examples/embed.c {flags}" && ./a.out'
    lines = shell(command, tmp_path, PKG_CONFIG_PATH=f"{tmp_path}/lib/pkgconfig").splitlines()
    assert len(lines) == 5 and 0 < float(lines[-1].split()[-1]) <= 2


@pytest.mark.rebuilds
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")
@pytest.mark.parametrize("source", ["archive", "clone"])
def test_an_installed_program_needs_nothing_of_its_source(tmp_path, source):
    if source == "archive":
        shell(f"make dist BUILD={tmp_path}", ROOT)
        shell("mkdir source && tar -xf augury-*.tar.gz -C source --strip-components 1", tmp_path)
    else:
        shell(f"git clone --quiet {ROOT.as_uri()} source", tmp_path)
    mpi = os.environ.get("MPI") == "1"
    shell(f"make CUDA=0 CFLAGS='-O0 -DPORTABLE' MPI={mpi:d}", tmp_path / "source")
    assert "compile" not in shell(f"make install PREFIX={tmp_path}/prefix", tmp_path / "source")
    assert ("with MPI" in shell("prefix/bin/augury --version", tmp_path)) == mpi
    shutil.rmtree(tmp_path / "source")
    shell("prefix/bin/augury run prefix/share/augury/examples/hairpin.yaml --steps 3", tmp_path)
    assert Result(tmp_path / "hairpin.out").summary["steps"] == 3
    assert "<script" in (tmp_path / "hairpin.out" / "report.html").read_text()
