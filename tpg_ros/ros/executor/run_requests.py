"""Turn the executor's requests into a run's record, or into more tasks for it.

The planner node owns the site, so it resolves every name. That asks nothing of Nav2.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

from tpg_ros.action import PlanTour
from tpg_ros.execution import ProgressFile, RunRecord
from tpg_ros.execution.start import fresh_record, resumed_record
from tpg_ros.mission import Mission, Task
from tpg_ros.ros.messages.mission import location_to_ros, remaining_from_ros


def record_for(
    goal: Any, file: ProgressFile, frame: str, resolve: Callable[[Any], Mission]
) -> RunRecord:
    """Begin or resume the run that an `ExecuteTour` goal asks for."""
    check = PlanTour.Goal(check_only=True)
    if goal.resume:
        record = resumed_record(
            file, gripper_empty=goal.gripper_empty, left=remaining_from_ros(goal)
        )
        if goal.tasks or goal.command:
            record.add(added_tasks(goal, resolve(check_of_addition(goal, record, frame, check))))
        return record
    for name in goal.get_fields_and_field_types().keys() & check.get_fields_and_field_types():
        setattr(check, name, getattr(goal, name))
    mission = resolve(check)
    return fresh_record(mission, file, discard=goal.discard_saved, gripper_empty=goal.gripper_empty)


def check_of_addition(request: Any, record: RunRecord, frame: str, check: Any) -> Any:
    """Fill in a planning request that only resolves the tasks to be added."""
    check.tasks, check.command, check.check_only = request.tasks, request.command, True
    check.home = location_to_ros(record.home, frame)
    return check


def added_tasks(request: Any, resolved: Mission) -> list[Task]:
    """Drop the ids that the planner made up, since the run may have used them already."""
    chosen = {task.id for task in request.tasks}
    return [t if t.id in chosen else dataclasses.replace(t, id="") for t in resolved.tasks]
