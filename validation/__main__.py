"""Regenerates the tables and plots of docs/validation.md."""

import argparse
from pathlib import Path

from . import assemblies, ballistics, beams, contact, crushing, energy, metals, paper
from .report import Report

PARTS = {
    "picture": contact.picture_of_blocks,
    "methods": contact.methods,
    "hertz": contact.hertz,
    "energy": energy.gains_and_rebounds,
    "taylor": metals.taylor,
    "shock": metals.shock,
    "perforation": metals.perforation,
    "tube": metals.tube,
    "bending": beams.bending,
    "softening": beams.softening,
    "borvik": ballistics.borvik,
    "rod": ballistics.rod,
    "folding": crushing.folding,
    "rigid": assemblies.rigid_bodies,
    "ties": assemblies.ties_and_ends,
    "foam": assemblies.foam,
    "particles": paper.particles,
    "blocks": paper.blocks,
    "ramp": paper.ramp,
    "readings": paper.ramp_readings,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="validation", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; the default is all")
    parser.add_argument("--fine", action="store_true", help="add the slowest meshes")
    parser.add_argument("--work", type=Path, default=Path("build/validation"))
    arguments = parser.parse_args()
    for name in arguments.parts or PARTS:
        PARTS[name](Report(arguments.work, arguments.fine))


if __name__ == "__main__":
    main()
