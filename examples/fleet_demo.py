"""./dev demo --fleet and --console: a real dispatcher and three executors, on stand-in robots."""

import contextlib
import signal
import sys
import tempfile
import webbrowser
from collections.abc import Callable
from pathlib import Path

from tpg_ros import msg, srv

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))
from support.client import Client
from support.stage import Stage
from support.ward import ASKING, Ward

NAMESPACE = "/demo"
NAMES = ("ant", "bee", "cat")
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


def open_console(stage: Stage) -> None:
    """The robots have no arms, so each asks the person at the console for a hand."""
    ward = Ward(stage, NAMES, 1.2, {"max_tour_length": 150}, handler_timeout=3600, **ASKING)
    ward.submit(" AND ".join(SHIFT))
    print(
        f"The console is at {ward.url}\nPress Done when a robot asks. Ctrl-C ends it.", flush=True
    )
    webbrowser.open(ward.url)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            stage.client.spin_for(1)
            ward.statuses.clear()


def run(has_console: bool = False) -> int:
    print("Starting the nodes ...", flush=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as processes:
        stage = Stage(NAMESPACE, Path(folder), Client(NAMESPACE), processes)
        if has_console:
            open_console(stage)
        else:
            share_a_shift(Ward(stage, NAMES, speed=5))
    return 0
