"""Draws docs/images/scaling.png from a file of `augury bench --json`."""

import sys
from pathlib import Path

from validation.report import figure, save

from .record import read_record


def main() -> None:
    record = read_record(Path(sys.argv[1]))
    curves: dict[str, dict[int, float]] = {}
    for name in record.times:
        case, size, backend = name.split("/")
        curves.setdefault(f"{case}, {backend}", {})[int(size)] = record.median(name)
    drawing, [[axes]] = figure(1, 1, height=3.6)
    for title, curve in curves.items():
        axes.loglog(list(curve), list(curve.values()), "o-", label=title)
    axes.set(xlabel="tets", ylabel="ns per element-step")
    axes.set_title("; ".join(record.context["hardware"].values()))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    save(drawing, "scaling")


if __name__ == "__main__":
    main()
