"""Drive seeded missions through the executor's state machine, with faults injected."""

import concurrent.futures
import functools
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import Rows, run_parts, verdict
from support.fault_runs import fault_run, shift_fault_run
from support.paper_robot import PaperRobot
from tpg_ros.execution import ProgressFile

SEEDS = range(100_000, 110_000)  # The tests use the first few dozen.
_IN_MEMORY = "/dev/shm" if Path("/dev/shm").is_dir() else None  # Each step is synced to the file.


def _attempt(run: Callable[[int, ProgressFile], PaperRobot], seed: int) -> tuple[Counter[str], str]:
    with tempfile.TemporaryDirectory(dir=_IN_MEMORY) as folder:
        try:
            robot = run(seed, ProgressFile(Path(folder, "run.json")))
        except AssertionError as error:
            return Counter(), f"{seed}: {error}"
    return Counter(fault for *_, fault in robot.log if fault), ""


def _report(run: Callable[[int, ProgressFile], PaperRobot], seeds: range) -> Rows:
    yield ["Runs", "Faults injected", "Runs that went wrong", "Target: none"]
    with concurrent.futures.ProcessPoolExecutor() as pool:
        attempts = list(pool.map(functools.partial(_attempt, run), seeds, chunksize=50))
    injected = sum((counts for counts, _ in attempts), Counter())
    kinds = ", ".join(f"{kind} {count:,}" for kind, count in injected.most_common())
    wrong = [cause for _, cause in attempts if cause]
    causes = "; ".join([str(len(wrong)), *wrong[:10]])
    yield [f"{len(seeds):,}", f"{injected.total():,} ({kinds})", causes, verdict(not wrong)]


if __name__ == "__main__":
    parts = {
        "faults": functools.partial(_report, fault_run, SEEDS),
        "shifts": functools.partial(_report, shift_fault_run, SEEDS[:2000]),
    }
    run_parts(__package__, __doc__, parts)
