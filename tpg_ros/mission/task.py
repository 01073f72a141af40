"""The three kinds of task."""

from __future__ import annotations

import dataclasses
import enum
import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted
from tpg_ros.mission.limits import check_amount, whole_number
from tpg_ros.mission.location import Location
from tpg_ros.mission.times import Time, read_time

MAX_TASKS = 2500
MAX_NAME_LENGTH = 200
SHIFT_DETAILS = ("earliest", "latest", "priority", "after", "robot", "needs")


class TaskType(enum.Enum):
    BRING = "bring"
    DISTRIBUTE = "distribute"
    MOVE = "move"


@dataclass(frozen=True)
class Task:
    """One job. A BRING has a `source`, unless its item is already in the gripper."""

    type: TaskType
    goal: Location
    _: KW_ONLY
    id: str = ""
    item: str = ""
    source: Location | None = None
    load: float = 1.0  # Counts for a DISTRIBUTE only; a BRING uses the gripper.
    service_time: float | None = None  # None takes the mission's.
    on_board: bool = False  # Already loaded (DISTRIBUTE) or in the gripper (BRING).
    earliest: Time | str | None = None  # Work at its first stop does not begin sooner.
    latest: Time | str | None = None  # Work at its goal begins by then.
    priority: int = 0  # No number of lower tasks is served at the cost of a higher one.
    after: Sequence[str] = ()  # The ids of tasks that are complete before it begins.
    robot: str = ""  # The only one that may do it.
    needs: Sequence[str] = ()  # The skills that its robot must have.

    def __post_init__(self) -> None:
        for key in ("earliest", "latest"):
            if (time := getattr(self, key)) is not None:
                object.__setattr__(self, key, read_time(time, key))
        for key in ("after", "needs"):
            object.__setattr__(self, key, as_names(getattr(self, key)))
        object.__setattr__(self, "priority", whole_number("priority", self.priority))
        check_amount("load", self.load)
        check_amount("service_time", self.service_time or 0.0)
        for name in (self.id, self.item, self.goal.name, self.first_location.name, *self.needs):
            if len(name) > MAX_NAME_LENGTH:
                raise InputError(
                    f"{quoted(name)} is over the limit of {MAX_NAME_LENGTH} characters"
                )
        if self.type is TaskType.BRING and self.source is None and not self.on_board:
            raise InputError("a BRING needs a source")
        if self.type is not TaskType.BRING and self.source is not None:
            raise InputError(f"a {self.type.name} has no source; only a BRING has one")
        if self.type is TaskType.MOVE and self.on_board:
            raise InputError("a MOVE has nothing to have on board")

    @property
    def first_location(self) -> Location:
        """Where the work begins."""
        return self.goal if self.on_board or self.source is None else self.source

    @property
    def shift_keys(self) -> list[str]:
        """The details in use that the report's models have no room for."""
        return [key for key in SHIFT_DETAILS if getattr(self, key) != getattr(Task, key)]

    @property
    def in_gripper(self) -> bool:
        return self.type is TaskType.BRING and self.on_board

    @property
    def needs_loading(self) -> bool:
        return self.type is TaskType.DISTRIBUTE and not self.on_board


def as_names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def check_task_count(count: int) -> None:
    if count > MAX_TASKS:
        raise InputError(f"more than the limit of {MAX_TASKS} tasks")


def with_ids(tasks: Iterable[Task], taken: Collection[str] = ()) -> tuple[Task, ...]:
    """Refuse duplicate ids, and give the tasks that have none task1, task2 and so on."""
    tasks = tuple(tasks)
    check_task_count(len(tasks) + len(taken))
    used = set(taken)
    for task in tasks:
        if task.id and task.id in used:
            raise InputError(f"duplicate task id {quoted(task.id)}")
        used.add(task.id)
    free = (name for number in itertools.count(1) if (name := f"task{number}") not in used)
    return tuple(task if task.id else dataclasses.replace(task, id=next(free)) for task in tasks)
