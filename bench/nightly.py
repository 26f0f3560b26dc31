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
ACCEPTED = "losses_accepted"  # in the context of a run that later ones are held to


def read_history(folder: Path) -> list[Record]:
    records = []
    for path in sorted(folder.glob("*.json")):
        try:
            records.append(read_record(path))
        except (ValueError, KeyError, TypeError) as error:
            print(f"warning: {path} is left out, as it is no benchmark file: {error!r}")
    return records


def backend_of(name: str) -> str:
    return name.rsplit("/", 1)[-1]


def reference(tonight: Record, earlier: list[Record]) -> list[dict[str, object]]:
    """Each night's median counts as one run, once there are enough nights to show a spread."""
    entries: list[dict[str, object]] = []
    for name in tonight.times:
        hardware = tonight.hardware(backend_of(name))
        nights = [
            r for r in earlier if name in r.times and r.hardware(backend_of(name)) == hardware
        ]
        nights = nights[-RECENT:]
        pooled = [time for night in nights for time in night.times[name]]
        times = [night.median(name) for night in nights] if len(nights) >= 3 else pooled
        entries += [{"name": name, "real_time": time} for time in times]
    return entries


def compare(earlier: list[Record], path: Path) -> tuple[int, str]:
    entries = reference(read_record(path), earlier)
    if not entries:
        return 0, "This is the first run on this hardware.\n"
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump({"context": earlier[-1].context, "benchmarks": entries}, file)
        file.flush()
        command = [PROGRAM, "bench", "compare", file.name, str(path)]
        done = subprocess.run(command, capture_output=True, text=True)
    title = f"The old times are from up to {RECENT} earlier runs.\n"
    return int(done.returncode != 0), title + done.stdout + done.stderr


def losses(earlier: list[Record], tonight: Record) -> str:
    """What this machine has timed and no longer does. A loss stays one until it is accepted."""
    names: set[str] = set()
    backends: set[str] = set()
    for record in filter(tonight.same_machine, earlier):
        if record.context.get(ACCEPTED):
            names, backends = set(), set()
        names |= set(record.times)
        backends |= set(record.context.get("hardware", {}))
    gone = backends - set(tonight.context["hardware"])
    lost = [f"the backend {backend}" for backend in sorted(gone)]
    lost += sorted(name for name in names - set(tonight.times) if backend_of(name) not in gone)
    advice = "If that is meant, run `make nightly ACCEPT_LOSSES=1` once.\n" if lost else ""
    return "".join(f"LOST: {item}, which earlier runs had\n" for item in lost) + advice


def accept_losses(path: Path) -> None:
    content = json.loads(path.read_text(encoding="utf-8"))
    content["context"][ACCEPTED] = True
    path.write_text(json.dumps(content, indent=2), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench.nightly", description=__doc__)
    parser.add_argument("--accept-losses", action="store_true", help="of backends and cases")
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
    if arguments.accept_losses:
        accept_losses(path)
    regressed, verdict = compare(earlier, path)
    lost = "" if arguments.accept_losses else losses(earlier, read_record(path))
    verdict += lost
    page = folder / "index.html"
    page.write_text(trends_page([*earlier, read_record(path)], verdict), encoding="utf-8")
    print(f"\n{verdict}The trends are in {page}")
    sys.exit(status or regressed or int(bool(lost)))


if __name__ == "__main__":
    main()
