"""The three contact methods on the same cases."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from . import cases, paper, picture
from .overlap import overlap
from .report import Report, table
from .runner import Result, Scene

METHODS = ("patch", "apic", "pic")


def contact_time(result: Result) -> float:
    force = np.linalg.norm(result.vector("contact_force", "upper"), axis=1)
    touching = result.history["time"][force > 2e-3 * force.max()]
    return float(touching[-1] - touching[0])


def energy(result: Result) -> str:
    return f"{result.energy[-1]:.3f}"


def energy_and_overlap(edge: float) -> Callable[[Result], str]:
    return lambda result: f"{energy(result)}; {overlap(result).max() / edge:.2f}"


def velocity(result: Result) -> str:
    return ", ".join(f"{v:.1f}" for v in result.vector("velocity", "upper")[-1])


def own_drift(result: Result) -> str:
    return f"{paper.drift(result.vector('angular_momentum')).max():.0e}"


def rebound(result: Result) -> str:
    return f"{result.vector('velocity', 'upper')[-1, 1]:.3f}"


def slide(result: Result) -> str:
    return f"{paper.slide(result)[-1]:.3f}"


def rolling_speed(result: Result) -> str:
    return f"{result.vector('velocity', 'ball')[-200:, 0].mean():.2f}"


@dataclass
class Row:
    case: str
    quantity: str
    measure: Callable[[Result], str]
    truth: str


def methods(report: Report) -> None:
    frictions = (0, 0.2, 0.4)
    measured = {
        "Blocks, n = 12": (cases.blocks(12), 1 / 4),
        "Corner, n = 6": (cases.corner(6), 1 / 6),
        "Coarse anvil, n = 6": (cases.anvil(6), 1 / 6),
        "Thin plates, n = 10": (cases.thin(10), 1 / 5),
        **{f"Pile of 27, seed {seed}": (cases.pile(4, seed), 1 / 4) for seed in (1, 2, 3)},
    }
    scenes: dict[str, Scene] = {
        name: cases.every_step(case) for name, (case, _) in measured.items()
    }
    scenes |= {"Bars, n = 8": cases.bars(8), "Near miss": cases.near_miss(6)}
    scenes |= {"Rough sphere": cases.rough_sphere(12)}
    scenes |= {f"Ramp, n = 4, μ = {mu}": cases.ramp(4, friction=mu) for mu in frictions}
    rows = [
        Row("Blocks, n = 12", "upper block's velocity", velocity, "-19.1, 20.6, 5.7"),
        Row("Blocks, n = 12", "drift of angular momentum", own_drift, "0"),
        *(
            Row(name, "E; overlap", energy_and_overlap(edge), "1; 0")
            for name, (_, edge) in measured.items()
        ),
        Row("Near miss", "E", energy, "1"),
        Row("Bars, n = 8", "rebound speed", rebound, "1"),
        Row("Bars, n = 8", "time under force", lambda r: f"{contact_time(r):.4f}", "0.08"),
        Row("Rough sphere", "rolling speed", rolling_speed, "5"),
        *(
            Row(f"Ramp, n = 4, μ = {mu}", "slide", slide, f"{cases.rigid_slide(mu, 0.3, 0.1):.3f}")
            for mu in frictions
        ),
    ]
    results = report.run_all(
        "methods",
        {
            (name, method): case | {"contact": case.get("contact", {}) | {"method": method}}
            for (name, case), method in product(scenes.items(), METHODS)
        },
    )
    table(
        "methods",
        ["Case", "Quantity", *(f"`{method}`" for method in METHODS), "Truth"],
        (
            [r.case, r.quantity, *(r.measure(results[r.case, m]) for m in METHODS), r.truth]
            for r in rows
        ),
    )


def hertz(report: Report) -> None:
    sizes = (8, 12, 24, 36)
    results = report.run_all(
        "hertz", {n: cases.hertz(n) | {"output": {"snapshots": 1}} for n in sizes}
    )
    rows = [
        [
            "Contact time",
            *(f"{contact_time(results[n]):.4f}" for n in sizes),
            f"{cases.hertz_time():.4f}",
        ],
        ["E", *(energy(results[n]) for n in sizes), "1"],
    ]
    table("hertz", ["Cells across", *map(str, sizes), "Closed form"], rows)


def picture_of_blocks(report: Report) -> None:
    result = report.run_all("picture", {0: cases.blocks(20)})[0]
    picture.draw(
        result, "blocks", [1, 4, 7, 14], picture.camera([1, 0.3, 0.45], [0, 1, 0]), height=3.2
    )
