"""Which tasks must be complete before another begins."""

from __future__ import annotations

import graphlib
from collections import defaultdict
from collections.abc import Sequence

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.mission.location import Location
from tpg_ros.mission.task import Task, TaskType


def predecessors(tasks: Sequence[Task]) -> dict[str, tuple[str, ...]]:
    """By task id, for those that have any: its `after`, and the BRING that leaves its item."""
    ids, chains = {task.id for task in tasks}, chained(tasks)
    earlier: dict[str, tuple[str, ...]] = {}
    for task in tasks:
        for other in task.after:
            if other not in ids:
                raise InputError(
                    f"{quoted(task.id)} comes after {quoted(other)}, which is no task's id"
                    + suggestion(other, ids)
                )
        if found := (*task.after, *filter(None, [chains.get(task.id)])):
            earlier[task.id] = tuple(dict.fromkeys(found))
    try:
        graphlib.TopologicalSorter(earlier).prepare()
    except graphlib.CycleError as error:
        ring = error.args[1][::-1]
        fetches = [quoted(task_id) for task_id in ring[1:] if chains.get(task_id) in ring]
        why = f"; {fetches[0]} fetches an item that an earlier BRING leaves" if fetches else ""
        shown = " after ".join(map(quoted, ring[:8])) + " and so on" * (len(ring) > 8)
        raise InputError(f"the tasks wait for each other: {shown}{why}") from None
    return earlier


def chained(tasks: Sequence[Task]) -> dict[str, str]:
    """For each BRING that fetches what an earlier one leaves, that one's id.

    Several items of one name are fetched in the order in which they were brought.
    """
    left: dict[tuple[str, float, float], list[str]] = defaultdict(list)
    fetched: dict[tuple[str, float, float], int] = defaultdict(int)
    chains: dict[str, str] = {}
    for task in tasks:
        if task.type is not TaskType.BRING or not task.item:
            continue
        if not task.on_board and (suppliers := left[spot := _spot(task, task.first_location)]):
            chains[task.id] = suppliers[min(fetched[spot], len(suppliers) - 1)]
            fetched[spot] = min(fetched[spot] + 1, len(suppliers))
        left[_spot(task, task.goal)].append(task.id)
    return chains


def _spot(task: Task, location: Location) -> tuple[str, float, float]:
    return folded(task.item), round(location.x, 3), round(location.y, 3)
