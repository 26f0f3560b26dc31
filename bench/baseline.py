"""Times a million tets against a plain scalar step, in turns, so that noise hits both alike."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from validation import cases
from validation.runner import run

ROUNDS = 5
CASES = [("none", 1), ("none", 2), ("apic", 1), ("apic", 2), ("patch", 1), ("patch", 2)]


def time_baseline(program: str) -> float:
    output = subprocess.run([program, "56", "20"], check=True, capture_output=True).stdout
    return float(json.loads(output)["ns_per_element_step"])


def time_solver(method: str, threads: int) -> float:
    scene = cases.pressed_cubes(44) | {"contact": {"method": method}}
    with tempfile.TemporaryDirectory() as folder:
        summary = run(scene, Path(folder), "--threads", str(threads), "--steps", "50").summary
    return 1e9 * float(summary["seconds"]["stepping"] / summary["steps"] / summary["elements"])


def main() -> None:
    rounds = [
        (time_baseline(sys.argv[1]), [time_solver(*case) for case in CASES]) for _ in range(ROUNDS)
    ]
    print(f"baseline: {statistics.median(base for base, _ in rounds):.1f} ns per element-step")
    print("contact  threads      ns  speed over the baseline (median, least, most)")
    for i, (method, threads) in enumerate(CASES):
        ns = statistics.median(times[i] for _, times in rounds)
        ratios = [base / times[i] for base, times in rounds]
        spread = f"{statistics.median(ratios):.2f}  {min(ratios):.2f}  {max(ratios):.2f}"
        print(f"{method:8} {threads:7} {ns:7.1f}  {spread}")


if __name__ == "__main__":
    main()
