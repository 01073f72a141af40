"""A stop before it has lengths and times."""

from __future__ import annotations

from dataclasses import dataclass

from tpg_ros.mission import Location, Task, TaskType
from tpg_ros.planning.tour import Action


@dataclass(frozen=True)
class Stop:
    action: Action
    location: Location
    task: Task | None = None

    @property
    def share_of_work(self) -> float:
        """A BRING's service time and energy are spent half at each end."""
        if self.task is None:
            return 0.0
        return 0.5 if self.task.type is TaskType.BRING else 1.0


def stops_of(task: Task) -> list[Stop]:
    if task.type is TaskType.MOVE:
        return [Stop(Action.VISIT, task.goal, task)]
    drop_off = Stop(Action.DROP_OFF, task.goal, task)
    if task.type is TaskType.BRING and not task.on_board:
        return [Stop(Action.PICK_UP, task.first_location, task), drop_off]
    return [drop_off]
