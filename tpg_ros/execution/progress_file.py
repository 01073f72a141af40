"""Keep a run's record on disk, so that it is whole after a crash at any moment."""

from __future__ import annotations

import dataclasses
import datetime as dt
import json
import logging
import math
import shutil
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tpg_ros.errors import SavedRunError
from tpg_ros.execution.learning import Learnt
from tpg_ros.execution.record import Badge, FailedTask, RunRecord
from tpg_ros.files.atomic import write_atomically
from tpg_ros.mission import Charger, Limits, Location, Remaining
from tpg_ros.mission.limits import SHIFT_HELP, check_amount
from tpg_ros.mission.task_json import task_from_json, task_to_json
from tpg_ros.mission.times import is_by_the_clock

FORMAT_VERSION = 1
# A shift is written as this, since the first release would drive it with no regard for its times.
SHIFT_FORMAT_VERSION = 2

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
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path, json.dumps(_encode(record), allow_nan=False).encode())
        except OSError as error:
            raise SavedRunError(f"{self.path} cannot be written: {error.strerror}") from None

    def load(self) -> RunRecord | None:
        """Return the saved record, or None if there is no file."""
        try:
            data = json.loads(self.path.read_bytes())
            if data["version"] not in (FORMAT_VERSION, SHIFT_FORMAT_VERSION):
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


def _encode(record: RunRecord) -> dict[str, Any]:
    data = dataclasses.asdict(record)
    del data["left_is_saved"]
    if not record.badge.life:
        del data["badge"]
    data["pending"] = [task_to_json(task) for task in record.pending.values()]
    if isinstance(start := record.limits.start_time, dt.datetime):
        data["limits"]["start_time"] = start.isoformat()
    data["limits"] = _without_defaults(data["limits"], Limits, SHIFT_HELP)
    for amounts in ("limits", "left"):  # JSON has no infinity, and no entry means no limit.
        data[amounts] = {k: v for k, v in data[amounts].items() if v not in (None, math.inf)}
    is_plain = not record.is_shift and data["limits"].keys().isdisjoint(SHIFT_HELP)
    return {"version": FORMAT_VERSION if is_plain else SHIFT_FORMAT_VERSION, **data}


def _without_defaults(values: dict[str, Any], kind: type, keys: Container[str]) -> dict[str, Any]:
    return {k: v for k, v in values.items() if k not in keys or v != getattr(kind, k)}


def _decode(data: dict[str, Any]) -> RunRecord:
    tasks = [task_from_json(fields) for fields in data["pending"]]
    record = RunRecord(
        home=Location(**data["home"]),
        limits=_limits(**data["limits"]),
        location=_location(data["location"]),
        leg_goal=_location(data["leg_goal"]),
        left=Remaining(**data["left"]),
        pending={task.id: task for task in tasks},
        failed=[FailedTask(**entry) for entry in data["failed"]],
        returning=FailedTask(**data["returning"]) if data["returning"] else None,
        **{name: kind(data[name]) for name, kind in _PLAIN_FIELDS.items()},
        # The first release wrote none of these.
        may_be_docked=bool(data.get("may_be_docked")),
        more_returning=[FailedTask(**entry) for entry in data.get("more_returning", ())],
        more_stuck=list(map(str, data.get("more_stuck", ()))),
        epoch=None if data.get("epoch") is None else _moment(data["epoch"]),
        elapsed=_amount("elapsed", data.get("elapsed", 0.0)),
        is_shift=bool(data.get("is_shift")),
        tight=list(map(str, data.get("tight", ()))),
        learnt=Learnt(**{k: _amount(k, v) for k, v in data.get("learnt", {}).items()}),
        badge=_badge(**data.get("badge", {})),
        left_is_saved=True,
    )
    check_amount("leg_under_way", record.leg_under_way)
    times = [record.limits.latest_return, *(t for k in tasks for t in (k.earliest, k.latest))]
    if any(map(is_by_the_clock, times)):
        raise ValueError("its times are not seconds")
    if record.handling and record.handling not in record.pending:
        raise ValueError("the task being handled is not pending")
    return record


def _amount(name: str, value: float) -> float:
    check_amount(name, value)
    return float(value)


def _moment(clock: float) -> float:
    """It lies before 0 once a simulator has been started afresh."""
    return math.copysign(_amount("epoch", abs(clock)), clock)


def _limits(chargers: Any = (), **values: Any) -> Limits:
    chargers = [Charger(**(c | {"location": Location(**c["location"])})) for c in chargers]
    return Limits(chargers=chargers, **values)


def _badge(tickets: Any = (), endings: Any = (), last_ticket: int = 0, **names: str) -> Badge:
    return Badge(
        last_ticket=int(last_ticket),
        tickets={task_id: int(ticket) for task_id, ticket in dict(tickets).items()},
        endings=[FailedTask(**entry) for entry in endings],
        **{key: str(name) for key, name in names.items()},
    )


def _location(fields: Any) -> Location | None:
    return Location(**fields) if fields else None
