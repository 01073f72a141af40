"""Measure fleets. The routing parts need the peers of benchmarks/solver/requirements.txt."""

import importlib

from benchmarks.measuring import Rows, run_parts

_PARTS = {
    "routing": ("reloads", "vrptw", "pdptw", "evrptw", "mtsp"),
    "day": ("day", "faults"),
    "scale": ("memory",),
    "latency": ("latency",),
}


def _part(module: str, name: str) -> Rows:
    return getattr(importlib.import_module(f"{__package__}.{module}"), name)()


if __name__ == "__main__":
    parts = {n: lambda m=m, n=n: _part(m, n) for m, names in _PARTS.items() for n in names}
    run_parts(__package__, __doc__, parts)
