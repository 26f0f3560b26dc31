"""Counts what ranks send each other, and times two of them against two threads."""

import statistics
import tempfile
from pathlib import Path

from validation import cases
from validation.runner import run

from .baseline import CELLS, ROUNDS, nanoseconds

SIZES = [16, 32, 64]  # cells along a side: each has eight times the tets of the last


def print_counts(folder: Path) -> None:
    print("| Ranks | " + " | ".join(f"{12 * n**3:,} tets" for n in SIZES) + " |")
    print("| --- " * (1 + len(SIZES)) + "|")
    for ranks in 2, 4, 8, 16:
        cells = []
        for n in SIZES:
            scene, flags = cases.pressed_cubes(n), ("--steps", "10", "--threads", "1")
            counts = run(scene, folder, *flags, ranks=ranks).summary["exchange"]
            cells.append(
                f"{counts['bytes_per_step'] / 1e6:.2f} MB in {counts['messages_per_step']:.0f}"
            )
        print(f"| {ranks} | " + " | ".join(cells) + " |", flush=True)


def print_speeds(folder: Path) -> None:
    for method in "none", "apic", "patch":
        scene = cases.pressed_cubes(CELLS) | {"contact": {"method": method}}
        ratios = []
        for _ in range(ROUNDS):
            threads = run(scene, folder, "--steps", "100", "--threads", "2").summary
            ranks = run(scene, folder, "--steps", "100", "--threads", "1", ranks=2).summary
            ratios.append(nanoseconds(threads) / nanoseconds(ranks))
        middle = statistics.median(ratios)
        print(f"{method}: two ranks have {middle:.0%} of two threads' speed", end=" ")
        print(f"({min(ratios):.0%} to {max(ratios):.0%})", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        print_speeds(Path(name))
        print_counts(Path(name))


if __name__ == "__main__":
    main()
