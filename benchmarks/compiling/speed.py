"""The kernels beside the first release's, on one core. Equal results show equal work."""

from pathlib import Path

import numpy as np

from benchmarks.measuring import Rows, verdict
from benchmarks.planning import MAPS
from support.data import recorded
from support.solver_cases import plane_costs

from .installs import both, scratch

_PROBE = Path(__file__).with_name("probe.py")
_TURNS = 5
_ITERATIONS = 60_000  # Too few for a search of 40 tasks to stop as converged.
_LIMIT_A_TASK = 6.0  # Metres, which makes about five subtours.
_OUTCOME = ["Speed-up", "Same result", "Target: at least level"]


def search() -> Rows:
    yield ["Tasks; thousand iterations a CPU second", *(i.name for i in both()), *_OUTCOME]
    for count in (40, 120, 300, 1000):
        np.save(file := scratch() / "costs.npy", plane_costs(count))
        seconds, outcome = _race("search", file, _LIMIT_A_TASK * count, _ITERATIONS)
        yield [str(count), *(f"{_ITERATIONS / 1000 / s:.0f}" for s in seconds), *outcome]


def estimates() -> Rows:
    yield ["Map; CPU time for its recorded places", *(i.name for i in both()), *_OUTCOME]
    for name in MAPS:
        record = recorded(name)
        np.save(file := scratch() / "places.npy", record["places"])
        seconds, outcome = _race("estimates", record["map"], file)
        yield [name, *(f"{s:.2f} s" for s in seconds), *outcome]


def _race(*job: object) -> tuple[list[float], list[str]]:
    """Take turns, so that a busy machine slows both alike, and keep the best time of each."""
    turns = [[i.run("python", _PROBE, *job).split() for i in both()] for _ in range(_TURNS)]
    seconds, results = np.array(turns, dtype=float).transpose(2, 0, 1)
    old, new = seconds.min(axis=0)
    same = bool(np.allclose(results, results[0, 0], rtol=1e-12))
    return [old, new], [f"{old / new:.2f}", "yes" if same else "no", verdict(new <= old)]
