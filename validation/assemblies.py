"""The tables of rigid bodies, ties, ends that do not reflect, and foams."""

import numpy as np

from . import materials, rigid, ties
from .report import Report, table
from .runner import Result


def worst_balance(result: Result) -> str:
    return f"{np.abs(result.history['energy_balance'][10:]).max():.2%}"


def rigid_bodies(report: Report) -> None:
    restitutions = 0, 0.5, 0.99
    scenes = {"roller": rigid.roller(4)} | {f"e = {e}": rigid.two_balls(e) for e in restitutions}
    scenes["tumbler"] = rigid.tumbler(100, np.eye(3), np.ones(3), 0)
    scenes["slab"] = rigid.ball_on_slab(6)
    results = report.run_all("rigid", scenes)
    box, slab = results["tumbler"], results["slab"]
    energy = box.history["kinetic_energy"]
    rows = [
        ["A box, 100 turns", "drift of energy", f"{np.ptp(energy) / energy[0]:.0e}", 0],
        ["", "drift of angular momentum", f"{rigid.drift(box.vector('angular_momentum')):.0e}", 0],
        [
            "A ball on an elastic slab",
            "drift of momentum",
            f"{rigid.drift(slab.vector('momentum')):.0e}",
            0,
        ],
        ["", "drift of angular momentum", f"{rigid.drift(slab.vector('angular_momentum')):.0e}", 0],
    ]
    speed = rigid.rolling_speed(results["roller"])
    rows.append(["A ball on a rough floor", "rolling speed", f"{speed:.4f}", f"{5 / 7:.4f}"])
    for e in restitutions:
        first, second = (results[f"e = {e}"].vector("velocity", name)[-1] for name in "ab")
        rows.append(
            [f"Two balls, e = {e}", "restitution", f"{np.linalg.norm(second - first):.4f}", e]
        )
    table("rigid", ["Case", "Quantity", "Result", "Truth"], rows)


def ties_and_ends(report: Report) -> None:
    rows = []
    for element in "hex", "standard":
        for cells, gap in ((3, 4), 0), ((2, 7), 0), ((3, 4), 0.005):
            scenes = {
                "wave": ties.wave_at_tie(cells, element, gap),
                "pull": ties.pulled_tie(cells, element, gap),
            }
            wave, pull = report.run_all("ties", scenes).values()
            error = np.abs(ties.stress_over_load(pull) - 1).max()
            reflected = ties.left_in_first_body(wave)
            rows.append(
                [
                    f"`{element}`",
                    "{} and {}".format(*cells),
                    gap,
                    f"{reflected:.2%}",
                    f"{error:.2%}",
                ]
            )
    table("ties", ["Element", "Cells across", "Gap", "Reflected", "Worst error of stress"], rows)
    rows = []
    for element in "hex", "standard":
        results = report.run_all("ends", {axis: ties.wave_at_end(element, axis) for axis in (0, 1)})
        rows.append(
            [f"`{element}`", *(f"{ties.left_in_first_body(r):.2%}" for r in results.values())]
        )
    table("ends", ["Element", "A wave of pressure", "A wave of shear"], rows)


def foam(report: Report) -> None:
    scenes = {
        (model, element): materials.ball_on_foam(model, element, 8)
        for model in materials.FOAMS
        for element in ("hex", "standard")
    }
    rows = [
        [
            f"`{model}`",
            f"`{element}`",
            f"{materials.least_height(result):.3f}",
            worst_balance(result),
        ]
        for (model, element), result in report.run_all("foam", scenes).items()
    ]
    table("foam", ["Model", "Element", "Least height", "Ledger"], rows)
