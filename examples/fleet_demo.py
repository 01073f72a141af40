"""What ./dev demo --fleet runs: a real dispatcher and three executors, on stand-in robots."""

import contextlib
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from tpg_ros import msg, srv

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
from support.client import Client
from support.stage import Stage
from support.ward import Ward

NAMESPACE = "/demo"
SHIFT = (
    "BRING tea FROM kitchen TO 'meeting room' AS tea",
    "BRING probe FROM lab TO store AS probe",
    "BRING parts FROM store TO 'test bench' AS parts",
    "BRING report FROM printer TO 'office 2' AS report",
    "BRING book FROM library TO reception AS book",
    "BRING keys FROM 'office 2' TO reception AS keys",
    "MOVE TO 'test bench' AS look",
    "DISTRIBUTE mail TO library AS mail",
)


class Narrator:
    def __init__(self, ward: Ward) -> None:
        self._ward, self._told = ward, {}

    def until(self, condition: Callable[[dict[str, str]], bool]) -> None:
        """Print each change of a job, until the condition holds for the jobs' states."""

        def has_come(status: msg.FleetStatus) -> bool:
            for job in status.jobs:
                if self._told.get(job.task_id) != (news := (job.state, job.robot)):
                    self._told[job.task_id] = news
                    print(f"  {job.task_id:8}{job.state:11}{job.robot:5}{job.message}", flush=True)
            return condition(self._ward.jobs())

        self._ward.until(has_come)


def share_a_shift(ward: Ward) -> None:
    narrator = Narrator(ward)
    print("Three robots are idle. Eight jobs arrive.")
    ward.submit(" AND ".join(SHIFT))
    narrator.until(lambda jobs: "running bee" in jobs.values())
    print("bee loses its power.")
    for process in (ward.executors["bee"], ward.robots["bee"]):
        process.stop(signal.SIGKILL)
    narrator.until(lambda jobs: "uncertain bee" in jobs.values())
    print("An operator looks at bee, and says that its job must be done again.")
    for task_id, state in ward.jobs().items():
        if state == "uncertain bee":
            ward.call("settle", srv.SettleJob, task_id=task_id, verdict="again")
    narrator.until(lambda jobs: all(state.startswith("completed") for state in jobs.values()))
    print("Every job is done.")


def run() -> int:
    print("Starting eleven nodes ...", flush=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as processes:
        stage = Stage(NAMESPACE, Path(folder), Client(NAMESPACE), processes)
        share_a_shift(Ward(stage, ("ant", "bee", "cat"), speed=5))
    return 0
