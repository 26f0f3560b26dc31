"""Adds a benchmark run to a history folder, compares it with recent ones, and draws the trends."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from datetime import datetime, timezone
from pathlib import Path

from .record import Record, read_record
from .trends import trends_page

PROGRAM = os.environ.get("AUGURY", "build/augury")
RECENT = 7  # runs


def read_history(folder: Path) -> list[Record]:
    records = []
    for path in sorted(folder.glob("*.json")):
        try:
            records.append(read_record(path))
        except (ValueError, KeyError, TypeError) as error:
            print(f"warning: {path} is left out, as it is no benchmark file: {error!r}")
    return records


def reference(records: list[Record]) -> dict[str, object]:
    """Each night's median counts as one run, once there are enough nights to show a spread."""
    entries = []
    for name in dict.fromkeys(name for record in records for name in record.times):
        nights = [record for record in records if name in record.times]
        pooled = [time for night in nights for time in night.times[name]]
        times = [night.median(name) for night in nights] if len(nights) >= 3 else pooled
        entries += [{"name": name, "real_time": time} for time in times]
    return {"context": records[-1].context, "benchmarks": entries}


def compare(earlier: list[Record], path: Path) -> tuple[int, str]:
    hardware = read_record(path).context["hardware"]
    recent = [record for record in earlier if record.context.get("hardware") == hardware][-RECENT:]
    if not recent:
        return 0, "This is the first run on this hardware.\n"
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(reference(recent), file)
        file.flush()
        command = [PROGRAM, "bench", "compare", file.name, str(path)]
        done = subprocess.run(command, capture_output=True, text=True)
    title = f"Earlier runs in the median: {len(recent)}\n"
    return int(done.returncode == 1), title + done.stdout + done.stderr


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench.nightly", description=__doc__)
    parser.add_argument("history", type=Path)
    parser.add_argument("flags", nargs=argparse.REMAINDER, help="for `augury bench`")
    arguments = parser.parse_args()
    folder = arguments.history
    folder.mkdir(parents=True, exist_ok=True)
    earlier = read_history(folder)
    path = folder / f"{datetime.now(timezone.utc):%Y-%m-%dT%H%M%S.%f}.json"  # noqa: UP017
    status = subprocess.run([PROGRAM, "bench", "--json", path, *arguments.flags]).returncode
    if not path.exists():
        sys.exit(status or 1)
    regressed, verdict = compare(earlier, path)
    page = folder / "index.html"
    page.write_text(trends_page([*earlier, read_record(path)], verdict), encoding="utf-8")
    print(f"\n{verdict}The trends are in {page}")
    sys.exit(status or regressed)


if __name__ == "__main__":
    main()
