"""Keep a run's record on disk, so that it is whole after a crash at any moment."""

from __future__ import annotations

import dataclasses
import json
import logging
import math
import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tpg_ros.errors import SavedRunError
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.mission import Limits, Location, Remaining, Task, TaskType
from tpg_ros.mission.limits import check_amount

FORMAT_VERSION = 1

_PLAIN_FIELDS = {
    "return_home": bool,
    "docked": bool,
    "completed": list,
    "times_put_off": dict,
    "gripper_blocked_by": str,
    "handling": str,
    "leg_under_way": float,
    "reported": bool,
}


@dataclass(frozen=True)
class ProgressFile:
    path: Path

    def save(self, record: RunRecord) -> None:
        draft = self.path.with_name(self.path.name + ".tmp")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                file.write(json.dumps(_encode(record), allow_nan=False))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.path)
            _sync_folder(self.path.parent)
        except OSError as error:
            raise SavedRunError(f"{self.path} cannot be written: {error.strerror}") from None

    def load(self) -> RunRecord | None:
        """Return the saved record, or None if there is no file."""
        try:
            data = json.loads(self.path.read_bytes())
            if data["version"] != FORMAT_VERSION:
                version = data["version"]
                raise SavedRunError(f"{self.path} has format version {version!r}; upgrade tpg_ros")
            return _decode(data)
        except FileNotFoundError:
            return None
        except (
            OSError,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            RecursionError,
        ) as error:
            cause = f"{type(error).__name__}: {error}"
            raise SavedRunError(f"{self.path} cannot be read: {cause}") from None

    def keep_copy(self) -> None:
        """Keep a discarded run beside the file, in case it was discarded by mistake."""
        copy = self.path.with_name(self.path.name + ".discarded")
        try:
            if self.path.is_file():
                shutil.copyfile(self.path, copy)
        except OSError as error:  # A file that cannot be read must not bar every later run.
            logging.getLogger("tpg_ros").warning("%s cannot be kept: %s", copy, error.strerror)


def _sync_folder(folder: Path) -> None:
    """Make the rename outlive a power cut."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _encode(record: RunRecord) -> dict[str, Any]:
    data = dataclasses.asdict(record)
    del data["left_is_saved"]
    data["pending"] = [task | {"type": task["type"].value} for task in data["pending"].values()]
    for amounts in ("limits", "left"):  # JSON has no infinity, and no entry means no limit.
        data[amounts] = {k: v for k, v in data[amounts].items() if v not in (None, math.inf)}
    return {"version": FORMAT_VERSION, **data}


def _decode(data: dict[str, Any]) -> RunRecord:
    tasks = [_task(**fields) for fields in data["pending"]]
    record = RunRecord(
        home=Location(**data["home"]),
        limits=Limits(**data["limits"]),
        location=_location(data["location"]),
        leg_goal=_location(data["leg_goal"]),
        left=Remaining(**data["left"]),
        pending={task.id: task for task in tasks},
        failed=[FailedTask(**entry) for entry in data["failed"]],
        returning=FailedTask(**data["returning"]) if data["returning"] else None,
        **{name: kind(data[name]) for name, kind in _PLAIN_FIELDS.items()},
        may_be_docked=bool(data.get("may_be_docked")),  # The first release did not write it.
        left_is_saved=True,
    )
    check_amount("leg_under_way", record.leg_under_way)
    if record.handling and record.handling not in record.pending:
        raise ValueError("the task being handled is not pending")
    return record


def _task(type: str, goal: Any, source: Any, **details: Any) -> Task:
    return Task(TaskType(type), Location(**goal), source=_location(source), **details)


def _location(fields: Any) -> Location | None:
    return Location(**fields) if fields else None
