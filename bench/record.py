"""A file from `augury bench --json`. This needs nothing outside Python's own library."""

import json
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WHOLE = "seconds:"  # starts the name of a time to solution, as in `augury bench compare`


def unit(name: str) -> str:
    return "s" if name.startswith(WHOLE) else "ns"


@dataclass
class Record:
    context: dict[str, Any]
    times: dict[str, list[float]]  # by benchmark, in `unit(name)`

    def median(self, name: str) -> float:
        return statistics.median(self.times[name])

    def hardware(self, backend: str) -> object:
        return self.context.get("hardware", {}).get(backend)

    def same_machine(self, other: "Record") -> bool:
        """Or one like it, since a cluster's nodes and containers change their names."""
        return any(
            self.context.get(key) == other.context.get(key) for key in ("host_name", "processor")
        )


def read_record(path: Path) -> Record:
    content = json.loads(path.read_text(encoding="utf-8"))
    times: dict[str, list[float]] = {}
    for entry in content["benchmarks"]:
        if entry["run_type"] == "iteration" and entry["real_time"] > 0:
            times.setdefault(entry["name"], []).append(entry["real_time"])
            if "seconds_to_solution" in entry:
                times.setdefault(WHOLE + entry["name"], []).append(entry["seconds_to_solution"])
    return Record(content["context"], times)
