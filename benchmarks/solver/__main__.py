"""Measure the solver against its targets, beside PyVRP, OR-Tools and VROOM.

Install the peers from benchmarks/solver/requirements.txt, and set TPG_DATA to the folder that
holds atsp/ and dcvrp/. All parts together take about 13 minutes on one core.
"""

import argparse

from benchmarks.measuring import parse_parts

from . import targets
from .instances import DATA

PARTS = {
    part.__name__: part
    for part in (
        targets.report,
        targets.proof,
        targets.missions,
        targets.large,
        targets.tsplib,
        targets.cmt,
        targets.scale,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.solver", description=__doc__)
    parser.add_argument(
        "--seed", type=int, default=0, help="0 is reported; tune on 100 and above (default: 0)"
    )
    arguments = parse_parts(parser, PARTS)
    if {"tsplib", "cmt"}.intersection(arguments.parts) and not (DATA / "atsp").is_dir():
        parser.error(f"there are no instances in {DATA}; set TPG_DATA")
    for name in arguments.parts:
        for table in PARTS[name](arguments.seed):
            print(table, end="\n\n", flush=True)


if __name__ == "__main__":
    main()
