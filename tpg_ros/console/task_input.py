"""Tasks as they are typed or dropped in. The page keeps each as a clause of a command."""

from __future__ import annotations

import bisect
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from tpg_ros.checking import warnings_as_findings
from tpg_ros.files.text import decoded, printable, tidy
from tpg_ros.files.tree import Mapping
from tpg_ros.mission import Site, Task
from tpg_ros.mission.command import CommandError
from tpg_ros.mission.command_writer import as_clause, time_as_text
from tpg_ros.mission.mission_file import parse_tasks_csv, parse_text
from tpg_ros.mission.task_reader import read_tasks


def task_view(task: Task, site: Site) -> dict[str, Any]:
    return {
        "clause": as_clause(task, site),
        "id": task.id,
        "type": task.type.value,
        "item": task.item,
        "source": task.source.label if task.source else "",
        "goal": task.goal.label,
        "earliest": "" if task.earliest is None else time_as_text(task.earliest),
        "latest": "" if task.latest is None else time_as_text(task.latest),
        "priority": task.priority,
    }


def tasks_view(tasks: Sequence[Task], site: Site, warnings: Sequence[str] = ()) -> dict[str, Any]:
    return {"tasks": [task_view(task, site) for task in tasks], "warnings": list(warnings)}


def read_upload(data: bytes, name: str, site: Site, encoding: str | None) -> dict[str, Any]:
    """Only its tasks are read, so it cannot make us open a file that it names."""
    name = printable(PurePosixPath(name).name)
    with warnings_as_findings() as findings:
        root = parse_text(decoded(data, Path(name), encoding), name, parse_tasks_csv)
        if isinstance(mission := root, Mapping):
            pairs = {key.value: value for key, value in mission.value}
            if (root := pairs.pop("tasks", mission)) is mission:
                raise mission.error("it has no 'tasks'")
            if unused := sorted(pairs.keys() - {"version"}):
                mission.warn(f"only the tasks are taken, and not {', '.join(unused)}")
        tasks = read_tasks(root, site)
    return tasks_view(tasks, site, [finding.message for finding in findings])


def blamed_span(command: str, error: CommandError) -> tuple[int, int]:
    """The parser counts in the tidied command. This counts in the one that was typed."""

    def typed(offset: int) -> int:
        ends = range(len(command) + 1)
        return bisect.bisect_left(ends, offset, key=lambda end: len(tidy(command[:end])))

    return min(typed(error.begin + 1) - 1, len(command)), min(typed(error.end), len(command))
