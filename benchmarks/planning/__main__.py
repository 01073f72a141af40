"""Measure Nav2 queries, estimates, large inputs and memory. All parts take about 7 minutes."""

import argparse

from support.processes import isolate
from tpg_ros.planning import warm_up

from . import estimates, inputs, node

PARTS = {
    "queries": node.queries,
    "wait": node.wait,
    "soak": node.soak,
    "accuracy": estimates.accuracy,
    "speed": estimates.speed,
    "scale": estimates.scale,
    "inputs": inputs.inputs,
}


def main() -> None:
    parser = argparse.ArgumentParser("./dev run python -m benchmarks.planning", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts).difference(PARTS):
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    isolate()
    warm_up()
    for name in parts:
        print(f"### {name}\n", flush=True)
        rows = PARTS[name]()
        heading = next(rows)
        print("| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
        for row in rows:
            print("| " + " | ".join(row) + " |", flush=True)
        print()


if __name__ == "__main__":
    main()
