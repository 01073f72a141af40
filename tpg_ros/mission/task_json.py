"""A task as plain data, for the progress file and the ledger. Its times must be seconds."""

from __future__ import annotations

import dataclasses
from typing import Any

from tpg_ros.mission.location import Location
from tpg_ros.mission.task import SHIFT_DETAILS, Task, TaskType


def task_to_json(task: Task) -> dict[str, Any]:
    """Details that are not in use are left out, since the first release does not know them."""
    unused = set(SHIFT_DETAILS).difference(task.shift_keys)
    fields = {key: value for key, value in dataclasses.asdict(task).items() if key not in unused}
    return fields | {"type": task.type.value}


def task_from_json(fields: dict[str, Any]) -> Task:
    details = dict(fields)
    kind, goal, source = (details.pop(key) for key in ("type", "goal", "source"))
    return Task(TaskType(kind), Location(**goal), source=source and Location(**source), **details)
