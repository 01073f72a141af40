"""Turn the executor's requests into a run's record, or into more tasks for it.

The planner node owns the site, so it resolves every name. That asks nothing of Nav2.
"""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Callable, Collection
from typing import Any

from tpg_ros import msg
from tpg_ros.action import PlanSchedule, PlanTour
from tpg_ros.errors import InputError
from tpg_ros.execution import ProgressFile, RunRecord
from tpg_ros.execution.start import fresh_record, resumed_record
from tpg_ros.execution.timeline import later
from tpg_ros.mission import Mission, Task
from tpg_ros.ros.messages.mission import MissionReader, location_to_ros, remaining_from_ros
from tpg_ros.ros.messages.shift import flat, read_shift


def record_for(
    goal: Any,
    file: ProgressFile,
    frame: str,
    resolve: Callable[[Any], Mission],
    now: float | None = None,
) -> RunRecord:
    """Begin or resume the run that an `ExecuteTour` or `ExecuteJobs` goal asks for.

    `now` is the robot's clock. Without it the planner is asked by `PlanTour`, which has no shifts.
    """
    check = (PlanTour if now is None else PlanSchedule).Goal(check_only=True)
    if goal.resume:
        left = remaining_from_ros(flat(goal))
        record = resumed_record(file, gripper_empty=goal.gripper_empty, left=left)
        if flat(goal).tasks or goal.command or getattr(goal, "jobs", None):
            elapsed = elapsed_in(record, now)
            resolved = resolve(check_of_addition(flat(goal), record, frame, check, elapsed))
            record.add(added_tasks(flat(goal), resolved, elapsed, record.task_ids))
    else:
        mission = resolve(_check_of(goal, check))
        record = fresh_record(
            mission, file, discard=goal.discard_saved, gripper_empty=goal.gripper_empty
        )
        record.epoch = now
        record.is_shift |= hasattr(goal, "shift")
    if now is None and (hasattr(goal, "shift") or record.limits.shift_keys):
        raise InputError("the planner does not offer plan_schedule, which a shift needs")
    return record


def elapsed_in(record: RunRecord, now: float | None) -> float:
    return 0.0 if now is None else record.seconds_at(now)


def understood(reply: Any) -> Mission:
    """The mission in a planner's reply."""
    if getattr(reply, "robots", None):
        raise InputError(
            "the planner's site has several robots, and none is in its namespace; give this robot "
            "its 'namespace' in the site file, or submit the jobs to a dispatcher"
        )
    if hasattr(reply, "shift"):
        return read_shift(MissionReader(), reply)
    return MissionReader().mission(reply.mission)


def _check_of(goal: Any, check: Any) -> Any:
    for target in (check, getattr(check, "mission", check)):
        for name in goal.get_fields_and_field_types().keys() & target.get_fields_and_field_types():
            setattr(target, name, getattr(goal, name))
    if hasattr(check, "shift"):
        check.shift.start_time = check.shift.start_time or dt.datetime.now().isoformat()
    return check


def check_of_addition(
    request: Any, record: RunRecord, frame: str, check: Any, elapsed: float = 0.0
) -> Any:
    """Fill in a planning request that only resolves the tasks to be added."""
    home, mission = location_to_ros(record.home, frame), getattr(check, "mission", check)
    check.command, check.check_only = request.command, True
    mission.tasks, mission.home = getattr(request, "tasks", []), home
    if hasattr(check, "shift"):
        start = record.limits.start_time
        now = later(start, elapsed) if isinstance(start, dt.datetime) else dt.datetime.now()
        check.shift.start_time = now.isoformat()
        # So that a new job may come after one of the run's, and gets an id that is free.
        known = (msg.Task(type=msg.Task.MOVE, id=name, goal=home) for name in record.task_ids)
        check.jobs = [*(msg.Job(task=task) for task in known), *getattr(request, "jobs", [])]
    return check


def added_tasks(
    request: Any, resolved: Mission, elapsed: float = 0.0, known: Collection[str] = ()
) -> list[Task]:
    """`PlanSchedule` was told the `known` ids. `PlanTour` was not, so its own may be taken."""
    tasks = resolved.tasks_in_seconds(elapsed)
    if resolved.limits.start_time:
        return [task for task in tasks if task.id not in known]
    chosen = {task.id for task in request.tasks}
    return [t if t.id in chosen else dataclasses.replace(t, id="") for t in tasks]
