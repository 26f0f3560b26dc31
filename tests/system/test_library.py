"""The libraries as a C program sees them."""

import re
import subprocess
import zlib
from pathlib import Path

import pytest
from test_install import shell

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


HOST = """
#include <augury.h>
#include <hdf5.h>
static herr_t own(hid_t stack, void *data) { return 0; }
int main(int argc, char **argv) {
  for (int i = 0; i < 3; i++) {
    aug_error error;
    aug_simulation *simulation;
    H5E_auto2_t handler;
    void *data;
    H5Eset_auto2(H5E_DEFAULT, own, argv);
    if (aug_open(argv[1], &(aug_options){AUG_BACKEND_CPU}, &simulation, &error)) return 1;
    if (aug_resume(simulation, "out", 2 * i, &error)) return 2;
    aug_close(simulation);
    H5Eget_auto2(H5E_DEFAULT, &handler, &data);
    if (handler != own || data != argv) return 3;
    H5close();
  }
}
"""


def test_a_host_may_close_hdf5_and_keeps_its_error_handler(tmp_path):
    (tmp_path / "host.c").write_text(HOST)
    link = f"-I{ROOT / 'include'} -L{BUILD} -Wl,-rpath,{BUILD} -laugury"
    shell(f"cc host.c {link} $(pkg-config --cflags --libs hdf5)", tmp_path)
    shell(f"./a.out {ROOT / 'examples' / 'blocks.yaml'}", tmp_path)
    assert Result(tmp_path / "out").summary["steps"] == 4


RESUMER = r"""
#include <augury.h>
#include <stdlib.h>
#include <string.h>
static const char SCENE[] =
    "materials: {m: {model: neo-hookean, density: 1, young: 1e3, poisson: 0.3}}\n"
    "bodies: [{mesh: given, material: m}, {box: {size: 1, cells: 1}, material: m,\n"
    "          transform: [translate: [3, 0, 0]]}]\n"
    "time: {end: 1}";
static aug_status resume(const char *setting, double height, int steps) {
  aug_error error;
  aug_simulation *simulation;
  double positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, height};
  int32_t tet[] = {0, 1, 2, 3};
  char *scene = strdup(SCENE), *own = strdup(setting);
  const aug_mesh meshes[] = {{"unused", 99, 99}, {"given", 4, 1, positions, tet}};
  const aug_options options = {AUG_BACKEND_CPU, 1, (const char *[]){own}, 1};
  if (aug_open_text(scene, meshes, 2, &options, &simulation, &error)) exit(9);
  memset(positions, 0, sizeof positions), memset(tet, 0, sizeof tet), *scene = *own = '?';
  const aug_status status = aug_resume(simulation, "out", steps, &error);
  aug_close(simulation);
  free(scene), free(own);
  return status;
}
int main(void) {
  return resume("bodies.1.element=tet", 1, 2) || resume("time.end=2", 1, 4) ||
         resume("time.end=2", 1.5, 5) != AUG_BAD_INPUT || resume("time.end=2", 1, 6);
}
"""


def test_a_run_with_a_mesh_in_arrays_resumes_with_the_elements_that_it_began_with(tmp_path):
    (tmp_path / "user.c").write_text(RESUMER)
    shell(f"cc user.c -I{ROOT / 'include'} -L{BUILD} -Wl,-rpath,{BUILD} -laugury", tmp_path)
    shell("./a.out", tmp_path)
    summary = Result(tmp_path / "out").summary
    assert (summary["steps"], summary["elements"], summary["hexes"]) == (6, 7, 0)


# The checksum of the header's types, for each soname that has been released.
TYPES_BY_SONAME = {"libaugury.so.0": 0x16256BC8}


def test_the_soname_changes_with_the_structs():
    """If this fails, raise AUG_ABI_VERSION in the header and add a row above."""
    code = re.sub(r"//.*", "", (ROOT / "include" / "augury.h").read_text())
    types = re.findall(r"typedef \w+ \{.*?\} \w+;", code, re.DOTALL)
    soname = re.search(r"SONAME\s+(\S+)", shell("objdump -p libaugury.so", BUILD))[1]
    assert len(types) >= 6
    assert zlib.crc32("".join("".join(types).split()).encode()) == TYPES_BY_SONAME[soname]
