"""report.html, in a real browser that has no network."""

import html
import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from validation import cases, geometry
from validation.runner import augury

BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)

# Runs after the page's own script, and leaves what it found in the title.
PROBE = """<script>
(async () => {
  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const pixels = () => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
  const texts = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
  const found = {errors, keys: texts(".key span"), plots: texts("figcaption"), notes: texts("li"),
                 timing: texts("#timing td:first-child"), fields: texts("option"), changed: {}};
  if (!view.hidden) {
    found.covered = pixels().filter((v, i) => i % 4 == 3 && v).length / (pixels().length / 4);
    const change = async (name, action) => {
      const before = canvas.toDataURL();
      action();
      await pause(200);
      found.changed[name] = canvas.toDataURL() != before;
    };
    const pointer = (type, x) =>
      canvas.dispatchEvent(new PointerEvent(type, {clientX: x, buttons: 1}));
    await change("nothing", () => {});
    await change("turn", () => [pointer("pointerdown", 10), pointer("pointermove", 90)]);
    await change("zoom", () => canvas.dispatchEvent(new WheelEvent("wheel", {deltaY: 1})));
    await change("field", () => [field.value = "body", field.dispatchEvent(new Event("change"))]);
    await change("play", () => play.click());
    play.click();
  }
  document.title = JSON.stringify(found);
})();
</script>"""
CATCH = """<script>
const errors = [];
window.onerror = window.alert = (message) => errors.push(message);
window.requestAnimationFrame = (action) => setTimeout(action, 1); // a headless page has no frames
</script>"""


def browse(folder):
    if not BROWSER:
        pytest.skip("there is no Chromium")
    page = (folder / "report.html").read_text()
    probed = folder / "probed.html"
    probed.write_text(
        page.replace("<body>", "<body>" + CATCH).replace("</body>", PROBE + "</body>")
    )
    command = [BROWSER, "--headless", "--no-sandbox", "--disable-gpu", "--dump-dom"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", "--virtual-time-budget=5000"]
    command += [f"--user-data-dir={folder / 'browser'}", probed.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom, re.S)[1]))
    assert found["errors"] == []
    return found


def verdict(folder):
    page = (folder / "report.html").read_text()
    checks = re.findall("<h3>(.*?)</h3><b>(.*?)%?</b> <i>(.*?)</i>", page)
    return re.search('id="verdict".*?>(.*?)<', page)[1], {c[0]: c[1:] for c in checks}


def test_the_page_plots_turns_plays_and_keeps_names_as_text(run):
    scene = cases.blocks(4)
    names = ["=1+1", '</script><script>alert(1)</script><!--, "{{data}}"\n']
    for body, name in zip(scene["bodies"], names, strict=True):
        body["name"] = name
    folder = run(scene).folder
    found = browse(folder)
    assert len(found["plots"]) == 5 and found["notes"] == []
    assert [found["keys"].count(name) for name in names] == [2, 2]
    assert {"elements", "contact search", "set-up"} < set(found["timing"])
    assert {"von mises", "velocity", "body"} < set(found["fields"])
    assert 0.03 < found["covered"] < 0.6
    assert [name for name, changed in found["changed"].items() if not changed] == ["nothing"]
    assert not re.search(
        r"""(src|href)=["'](?!data:)|url\(""", (folder / "report.html").read_text()
    )


def test_the_verdict_has_the_runs_figures(run):
    scene = cases.perforation(900)
    scene["time"] |= {"mass_scaling": 1.2e-7}
    result = run(scene, "--steps", "60")
    _, checks = verdict(result.folder)
    density = [scene["materials"][body["material"]]["density"] for body in scene["bodies"]]
    mass = np.take(density, result.dataset("CellData/body"))
    mass = mass * geometry.volumes(result.frames("Points")[0], result.tets)
    eroded = 100 * mass @ result.frames("CellData/eroded")[-1] / mass.sum()
    added = 100 * result.summary["added_mass"] / mass.sum()
    assert eroded > 0.1 and added > 0.1
    expected = {
        "Energy balance": 100 * max(result.history["energy_balance"], key=abs),
        "Contact energy": -100
        * result.history["contact_normal_work"][-1]
        / result.history["total_energy"].max(),
        "Overlap": result.summary["max_overlap"],
        "Added mass": added,
        "Eroded mass": eroded,
        "Momentum drift": 0,
    }
    assert {k: float(v[0]) for k, v in checks.items()} == pytest.approx(expected, abs=0.0051)
    assert checks["Momentum drift"][1] == "good"


def test_the_verdict_notices_a_history_that_does_not_add_up(run):
    folder = run(cases.blocks(4)).folder
    assert verdict(folder)[0] == "The run finished. Its checks pass."
    names, *rows = (line.split(",") for line in (folder / "history.csv").read_text().splitlines())
    rows[9][names.index("energy_balance")] = "0.25"
    rows[20][names.index("momentum_z")] = "0"
    (folder / "history.csv").write_text("".join(",".join(row) + "\n" for row in [names, *rows]))
    assert augury("report", folder).returncode == 0
    headline, checks = verdict(folder)
    assert "Some checks fail" in headline
    assert checks["Energy balance"] == ("+25.00", "bad") and checks["Momentum drift"][1] == "bad"


def test_a_failed_run_has_a_report_that_says_why(run):
    scene = cases.blocks(3)
    for body in scene["bodies"]:
        body["name"] += "<b>"
    folder = run(scene, "--set", "time.step=0.02", "--set", "time.end=10", status=1).folder
    page = (folder / "report.html").read_text()
    assert "The run failed" in verdict(folder)[0] and "&#60;b&#62;&#39; inverted" in page
    assert browse(folder)["covered"] > 0
    (folder / "report.html").unlink()
    assert augury("report", folder).returncode == 0
    assert (folder / "report.html").read_text() == page
    (folder / "result.vtkhdf").unlink()
    assert augury("report", folder).returncode == 0
    assert "result.vtkhdf: cannot read it" in browse(folder)["notes"][0]


def test_a_large_surface_is_thinned_and_says_so(run):
    sheet = cases.box("sheet", [1, 0.01, 1], [160, 1, 160], spin=[1, 0, 0])
    scene = cases.scene(cases.SOFT, [sheet], 1, contact={"method": "none"})
    scene["output"] = {"snapshots": 10**6, "precision": "single", "fields": ["von_mises"]}
    folder = run(scene, "--steps", "65").folder
    assert (folder / "report.html").stat().st_size < 20e6
    found = browse(folder)
    assert "thinned from 103680 faces" in found["notes"][0] and "66 frames" in found["notes"][1]
    assert found["covered"] > 0.1


def test_a_long_history_keeps_its_peaks(run):
    scene = cases.blocks(1) | {"time": {"end": 0.1, "step": 2e-5}, "output": {"history": 5000}}
    result = run(scene)
    text = re.search(
        '"application/json">(.*?)</script>', (result.folder / "report.html").read_text()
    )
    data = json.loads(text[1])
    curve = next(c for c in data["curves"] if c["name"] == "contact_force_x[upper]")["values"]
    peak = np.linalg.norm(result.vector("contact_force", "upper"), axis=1).max()
    assert len(curve) <= 2048 and max(curve) == pytest.approx(peak) and peak > 0
    assert "thinned" in data["notes"][0]


def test_a_folder_without_a_run_is_refused(tmp_path):
    done = augury("report", tmp_path)
    assert done.returncode == 2 and "summary.json" in done.stderr
