"""What the parts of the validation share: running many cases, plots, and the page's tables."""

import os
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import matplotlib
from matplotlib.figure import Figure

from .runner import ROOT, Result, Scene, run

Key = TypeVar("Key", bound=Hashable)
PAGE = ROOT / "docs" / "validation.md"

matplotlib.rcParams.update({"font.size": 9, "axes.grid": True, "grid.alpha": 0.3})


@dataclass
class Report:
    work: Path
    fine: bool

    def run_all(self, name: str, scenes: Mapping[Key, Scene]) -> dict[Key, Result]:
        """A core to a case."""
        print(f"{name}: {len(scenes)} runs", flush=True)

        def one(numbered: tuple[int, Scene]) -> Result:
            return run(numbered[1], self.work / f"{name}-{numbered[0]}", "--threads", "1")

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return dict(zip(scenes, pool.map(one, enumerate(scenes.values())), strict=True))


def figure(rows: int, columns: int, height: float = 2.8, **options: Any) -> tuple[Figure, Any]:
    drawing = Figure(figsize=(9, height * rows), layout="constrained")
    return drawing, drawing.subplots(rows, columns, squeeze=False, **options)


def save(drawing: Figure, name: str) -> None:
    path = PAGE.parent / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    drawing.savefig(path, dpi=100, metadata={"Software": None})


def table(name: str, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replaces what stands between the page's two markers for `name`."""
    lines = [heading, ["---"] * len(heading), *rows]
    text = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(text, flush=True)
    page, found = re.subn(
        rf"(<!-- {name} -->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}\n{text}\n{match[2]}",
        PAGE.read_text(),
        count=1,
        flags=re.DOTALL,
    )
    if not found:
        raise LookupError(f"{PAGE} has no place for the table '{name}'")
    PAGE.write_text(page)
