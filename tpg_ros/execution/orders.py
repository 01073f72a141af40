"""What a dispatcher and a robot tell each other. docs/dispatcher.md says why it is safe.

Each message holds the whole state, so any may be lost, repeated or overtaken.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from tpg_ros.mission import Location, Mission, Pose, Task

STARTING, IDLE, PAUSED, STOPPED, BUSY = "starting", "idle", "paused", "stopped", "busy"
# Where a job stands on its robot. Any other word is the reason for which it has failed.
TAKEN, ON_BOARD, COMPLETED = "taken", "on_board", "completed"
UNCERTAIN, WITHDRAWN = "uncertain", "withdrawn"


@dataclass(frozen=True)
class Ticket:
    """The right to do a job once. Its times are seconds from now."""

    number: int
    task: Task
    is_recalled: bool = False


@dataclass(frozen=True, kw_only=True)
class Orders:
    ledger: str
    life: str  # Of the report that these answer.
    answers: int  # Its number.
    base: Mission  # The robot's home and limits.
    tickets: tuple[Ticket, ...] = ()
    last_ticket: int = 0  # Up to this one, a ticket that is not listed is void.
    is_paused: bool = False
    resumes: int = 0  # Counts the times that an operator has said to carry on.


@dataclass(frozen=True)
class JobNews:
    ticket: int
    state: str
    message: str = ""


@dataclass(frozen=True, kw_only=True)
class Report:
    number: int = 0
    ledger: str = ""
    life: str = ""
    last_ticket: int = 0
    jobs: tuple[JobNews, ...] = ()
    state: str = IDLE  # Or that of its step. BUSY is with a goal of its own.
    message: str = ""
    location: Location | None = None
    charge: float | None = None
    goal: Pose | None = None  # Of the leg under way.
    task_id: str = ""  # Whose stop it is heading for, or working at.
    wants_work: bool = False
    # Where, when and with what it will be free of that stop. None if it cannot be given work.
    outlook: Mission | None = field(default=None, repr=False)
