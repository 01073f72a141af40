"""Drive the state machine against a robot, saving progress around every step."""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Protocol

from tpg_ros.errors import BusyError, CancelledError, SavedRunError, TpgError
from tpg_ros.execution.machine import TourMachine
from tpg_ros.execution.progress_file import ProgressFile
from tpg_ros.execution.record import FailedTask
from tpg_ros.execution.steps import Observation, Outcome, State, Step
from tpg_ros.mission import Task
from tpg_ros.planning import Waypoint

# A pause lets these finish, since half of one is worse than the whole.
UNPAUSABLE = (State.HANDLING, State.LOADING, State.DOCKING, State.UNDOCKING)
_POLL_SECONDS = 0.02
SAVE_SECONDS = 5.0  # During a leg.


class Robot(Protocol):
    def observe(self) -> Observation: ...

    def perform(self, step: Step, interrupted: Callable[[], bool]) -> Outcome:
        """Do the step, or end it early once `interrupted` says so.

        Ask it often while driving: it calls `observe`, and watches the limits.
        """


@dataclass(frozen=True)
class Status:
    step: Step | None  # None while paused, and at the end.
    completed: list[str]
    remaining: list[str]
    failed: list[FailedTask]
    error: TpgError | None = None
    elapsed: float = 0.0  # Seconds since the run began.
    ahead: tuple[Waypoint, ...] = ()  # In a shift, with the arrival times that are now expected.


class Runner:
    """`run` blocks. Any thread may set `paused` and call `add_tasks`."""

    def __init__(self, machine: TourMachine, robot: Robot, file: ProgressFile) -> None:
        self.paused = False
        self._machine = machine
        self._robot = robot
        self._file = file
        self._lock = threading.Lock()
        self._is_over = False
        self._saved_at = -math.inf

    def add_tasks(self, tasks: Iterable[Task], withdrawn: Collection[str] = ()) -> list[str]:
        with self._lock:
            if self._is_over:
                raise BusyError("the run has just ended; send these tasks as a new goal")
            task_ids = self._machine.add_tasks(tasks, withdrawn)
            self._save()
            return task_ids

    def run(self, cancelled: Callable[[], bool], on_status: Callable[[Status], None]) -> Status:
        """Return the fate of every task. Those that were not done stay pending in the file."""
        try:
            while step := self._next_step(cancelled, on_status):
                on_status(self._status(step))
                outcome = self._perform(step, cancelled)
                with self._lock:
                    self._machine.report(step, outcome)
                    self._save()
            error = self._machine.error
        except TpgError as raised:
            error = raised
        with self._lock:
            self._is_over = True
        record, reason = self._machine.record, "stopped"
        if isinstance(error, CancelledError):
            reason = "cancelled"
        failed = record.failed + self._machine.agenda.unfinished(reason, str(error))
        return Status(None, record.completed, [], failed, error)

    def _next_step(
        self, cancelled: Callable[[], bool], on_status: Callable[[Status], None]
    ) -> Step | None:
        if self.paused:
            on_status(self._status(None))
            while self.paused and not cancelled():
                time.sleep(_POLL_SECONDS)
            self._machine.forget_route()
        with self._lock:
            if cancelled():
                self._machine.error = CancelledError("the run was cancelled")
            step = self._machine.next_step(self._robot.observe())
            self._is_over = step is None
            self._save()
        return step

    def _perform(self, step: Step, cancelled: Callable[[], bool]) -> Outcome:
        pausable = step.state not in UNPAUSABLE
        was_interrupted = False

        def interrupted() -> bool:
            # It stays true, or a quick resume would make a cancelled goal look like a failed one.
            nonlocal was_interrupted
            was_interrupted = was_interrupted or cancelled() or (pausable and self.paused)
            return was_interrupted or (step.state is State.DRIVING and self._must_give_up())

        return self._robot.perform(step, interrupted)

    def _must_give_up(self) -> bool:
        observation = self._robot.observe()
        with self._lock:
            must_give_up = self._machine.watch(observation)
            if time.monotonic() > self._saved_at + SAVE_SECONDS:
                # An error here would leave the robot driving. The save after the leg reports it.
                with contextlib.suppress(SavedRunError):
                    self._save()
        return must_give_up

    def _save(self) -> None:
        self._saved_at = time.monotonic()
        self._file.save(self._machine.record)

    def _status(self, step: Step | None) -> Status:
        with self._lock:
            machine, record = self._machine, self._machine.record
            fates = list(record.completed), list(record.pending), list(record.failed)
            return Status(step, *fates, elapsed=machine.timeline.now, ahead=machine.forecast())
