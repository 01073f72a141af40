"""Measure the scheduler. The part `tray` needs the peers of benchmarks/solver/requirements.txt."""

from benchmarks.measuring import Rows, run_parts

from . import public, seeded


def tray() -> Rows:
    from .tray import against_peers

    return against_peers()


PARTS = {
    "tsptw": public.tsptw,
    "sop": public.sop,
    "evrp": public.evrp,
    "tray": tray,
    "queries": seeded.queries,
    "scale": seeded.scale,
    "brute_force": seeded.brute_force,
    "check": seeded.check,
}

if __name__ == "__main__":
    run_parts(__package__, __doc__, PARTS)
