"""The libraries as a C program sees them."""

import subprocess
from pathlib import Path

import pytest

from validation.runner import PROGRAM, ROOT, Result

BUILD = Path(PROGRAM).parent
USER = """
#include <augury.h>
int main(int argc, char **argv) {
  aug_error error;
  aug_simulation *simulation;
  aug_options options = aug_default_options();
  options.backend = AUG_BACKEND_CPU;
  if (aug_open("missing.yaml", &options, &simulation, &error) != AUG_BAD_INPUT) return 9;
  if (aug_open(argv[1], &options, &simulation, &error)) return 8;
  aug_status status = aug_run(simulation, argv[2], 4, &error);
  aug_close(simulation);
  return status;
}
"""


def test_a_program_runs_a_scene_through_the_shared_library_in_silence(tmp_path):
    (tmp_path / "user.c").write_text(USER)
    link = [f"-I{ROOT / 'include'}", f"-L{BUILD}", f"-Wl,-rpath,{BUILD}", "-laugury"]
    subprocess.run(["cc", "user.c", *link, "-o", "user"], cwd=tmp_path, check=True)
    command = ["./user", ROOT / "examples" / "blocks.yaml", "out"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert Result(tmp_path / "out").summary["steps"] == 4


@pytest.mark.parametrize("library", ["libaugury.a", "libaugury.so"])
def test_only_public_names_are_exported(library):
    command = ["nm", "--extern-only", "--defined-only", "--format=just-symbols", BUILD / library]
    names = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "aug_open" in names
    assert [name for name in names if not name.startswith("aug_")] == []
