"""The three experiments of Tupek, Koester and Mosby."""

from itertools import product

import numpy as np

from . import cases, two_particles
from .report import Report, figure, save, table
from .runner import Array, Result

METHODS = ("pic", "apic")
FRICTIONS = (0.0, 0.2, 0.4)


def particles(_: Report) -> None:
    taus = (0.05, 0.1, 0.2, 0.4, 0.6, 1.0, 2.0)
    drawing, axes = figure(1, 2, sharey=True)
    ends: dict[float, list[str]] = {tau: [] for tau in taus}
    for axis, method in zip(axes[0], METHODS, strict=True):
        for tau in taus:
            t, x, *_rest = two_particles.trajectory(tau, method == "apic", end=60).T
            axis.plot(t, x, label=f"τ = {tau}")
            ends[tau].append("passes through" if x[-1] > 0.9 else f"{round(-2 * x[-1], 3) + 0:.3f}")
        axis.set(title=method, xlabel="time", xlim=(0, 8), ylabel="left particle's position")
    axes[0, 1].legend(loc="upper right")
    save(drawing, "two-particles")
    table(
        "particles",
        ["τ v / L", "Final gap, `pic`", "Final gap, `apic`"],
        ([tau, *ends[tau]] for tau in taus),
    )


def drift(momentum: Array) -> Array:
    return np.asarray(np.linalg.norm(momentum - momentum[0], axis=1) / np.linalg.norm(momentum[0]))


def total_angular_momentum(result: Result) -> Array:
    return np.asarray(result.vector("angular_momentum") + result.vector("affine_spin"))


def blocks(report: Report) -> None:
    variants = list(product(METHODS, (0, 1)))
    sizes = [1, 2, 4, 8, 16] if report.fine else [1, 2, 4, 8]
    scenes = {
        (method, iterations, k): cases.with_paper_settings(
            cases.blocks(3 * k, method=method, iterations=iterations), 1 / k
        )
        | {"output": {"snapshots": 1, "history": 200}}
        for (method, iterations), k in product(variants, sizes)
    }
    results = report.run_all("blocks", scenes)
    drawing, axes = figure(2, 4, 2.4, sharex=True, sharey="row")
    for column, (method, iterations) in enumerate(variants):
        for k in sizes:
            result = results[method, iterations, k]
            momentum = np.linalg.norm(total_angular_momentum(result), axis=1)
            axes[0, column].plot(result.history["time"], momentum / momentum[0])
            axes[1, column].plot(result.history["time"], result.energy, label=f"h = {1 / k:g}")
        axes[0, column].set_title(f"{method}, {('no', 'one')[iterations]} iteration")
        axes[1, column].set_xlabel("time")
    axes[0, 0].set_ylabel("angular momentum / initial")
    axes[1, 0].set_ylabel("energy / initial")
    axes[1, 0].legend()
    save(drawing, "paper-blocks")

    def row(method: str, iterations: int) -> list[object]:
        runs = [results[method, iterations, k] for k in sizes]
        total = max(drift(total_angular_momentum(result)).max() for result in runs)
        own = max(drift(result.vector("angular_momentum")).max() for result in runs)
        energies = [f"{result.energy[-1]:.3f}" for result in runs]
        return [f"`{method}`", iterations, *energies, f"{total:.0e}", f"{own:.0e}"]

    heading = ["Method", "Iterations", *(f"E, h = {1 / k:g}" for k in sizes)]
    table("blocks", [*heading, "Drift with B", "Drift of the nodes"], (row(*v) for v in variants))


def slide(result: Result) -> Array:
    path = result.vector("center", "block")
    return np.asarray((path - path[0]) @ [np.cos(cases.RAMP_ANGLE), -np.sin(cases.RAMP_ANGLE), 0])


def ramp(report: Report) -> None:
    sizes = {4: "1", 8: "0.5", 12: "0.33"} | ({16: "0.25"} if report.fine else {})
    scenes = {
        (method, mu, n): cases.with_paper_settings(
            cases.ramp(n, rise_time=0, method=method, friction=mu), 1 / n
        )
        | {"output": {"snapshots": 1, "history": 100}}
        for n, method, mu in product(sizes, METHODS, FRICTIONS)
    }
    results = report.run_all("ramp", scenes)
    drawing, axes = figure(2, 3, 2.4, sharex=True, sharey=True)
    rows = []
    for axis, (method, mu) in zip(axes.flat, product(METHODS, FRICTIONS), strict=True):
        time = np.linspace(0, 0.3)
        axis.plot(time, [cases.rigid_slide(mu, t, 0) for t in time], "k", label="closed form")
        for n, h in sizes.items():
            result = results[method, mu, n]
            axis.plot(result.history["time"], slide(result), label=f"h = {h}")
        axis.set(title=f"{method}, μ = {mu:g}", xlabel="time", ylabel="slide")
        axis.label_outer()
        slides = [f"{slide(results[method, mu, n])[-1]:.3f}" for n in sizes]
        rows.append([f"`{method}`", mu, *slides, f"{cases.rigid_slide(mu, 0.3, 0):.3f}"])
    axes[0, 0].legend()
    save(drawing, "paper-ramp")
    table("ramp", ["Method", "μ", *(f"h = {h}" for h in sizes.values()), "Closed form"], rows)


def ramp_readings(report: Report) -> None:
    """Settings that the text leaves open or could be read to mean, on the coarsest ramp."""
    iterations = (1, 10, 100)
    readings = {
        "Grid of 2 edges, the paper's step": (0.5, {"step": 2.5e-5}),
        "Grid of 2 edges, the stable step": (0.5, {}),
        "Grid of 1 edge, the stable step": (0.25, {}),
    }
    scenes = {
        (name, count): cases.ramp(4, rise_time=0, method="apic", iterations=count, grid_size=grid)
        | {"time": {"end": 0.3} | step}
        for (name, (grid, step)), count in product(readings.items(), iterations)
    }
    results = report.run_all("readings", scenes)
    rows = (
        [name, *(f"{slide(results[name, i])[-1]:.3f}" for i in iterations)] for name in readings
    )
    table("readings", ["Reading", "1 iteration", "10", "100"], rows)
