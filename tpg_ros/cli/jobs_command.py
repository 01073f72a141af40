"""tpg jobs"""

from __future__ import annotations

import argparse
import contextlib
import csv
import datetime as dt
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

from rich.console import Console

from tpg_ros.cli.terminal import plain, table_of
from tpg_ros.dispatch import Job, JobState, Ledger
from tpg_ros.dispatch.ledger import Event, default_ledger
from tpg_ros.errors import InputError
from tpg_ros.files.text import printable, quoted
from tpg_ros.mission import Location

COLUMNS = (
    *("id", "type", "item", "from", "to", "priority", "earliest", "latest"),
    *("state", "robot", "submitted", "begun", "ended", "message"),
)
_IN_TABLE = ("id", "type", "item", "from", "to", "state", "robot", "submitted", "message")
_FORMULA_MARKS = "=+-@\uff1d\uff0b\uff0d\uff20"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ledger", nargs="?", type=Path, help="the ledger (that of a dispatcher with no namespace)")
    add("--state", action="append", choices=[s.value for s in JobState], help="only these jobs")
    add("--history", metavar="ID", help="show all that has happened to one job")
    add("--json", action="store_true", help="print JSON")
    add("--csv", nargs="?", const="-", metavar="FILE", help="write CSV to a file, or print it")


def run(arguments: argparse.Namespace, console: Console) -> int:
    path = arguments.ledger or default_ledger()
    with contextlib.closing(Ledger(path, read_only=True)) as ledger:
        if arguments.history is not None:
            columns = shown = list(Event._fields)
            rows: Iterable[dict[str, Any]] = _history(ledger, arguments.history)
        else:
            columns, shown, states = list(COLUMNS), list(_IN_TABLE), arguments.state
            rows = (
                _row(job) for job in ledger.all_jobs() if not states or job.state.value in states
            )
        if arguments.csv:
            _export(columns, rows, arguments.csv, path)
        elif arguments.json:
            print(json.dumps(list(rows), indent=2))
        else:
            table = table_of(*(column.capitalize() for column in shown))
            for row in rows:
                table.add_row(*(plain(row[column]) for column in shown))
            console.print(table if table.rows else "There is no such job.")
    return 0


def _row(job: Job) -> dict[str, Any]:
    task = job.task
    what = (task.id, task.type.value, task.item, _place(task.source), _place(task.goal))
    values = (*what, task.priority, _time(job.earliest), _time(job.latest), job.state.value)
    times = map(_time, (job.submitted, job.begun, job.ended))
    return dict(zip(COLUMNS, (*values, job.robot, *times, job.message), strict=True))


def _history(ledger: Ledger, task_id: str) -> list[dict[str, Any]]:
    if not (events := ledger.history(task_id)):
        raise InputError(f"{quoted(task_id)} is no job's id")
    return [e._asdict() | {"time": _time(e.time), "state": e.state.value} for e in events]


def _place(location: Location | None) -> str:
    return location.label if location else ""


def _time(seconds: float | None) -> str:
    return "" if seconds is None else dt.datetime.fromtimestamp(round(seconds)).isoformat(" ")


def _export(
    columns: Iterable[str], rows: Iterable[dict[str, Any]], name: str, ledger: Path
) -> None:
    def write(file: TextIO) -> None:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(columns)
        writer.writerows(map(_as_text, row.values()) for row in rows)

    if name == "-":
        write(sys.stdout)
        return
    try:
        if Path(name).exists() and Path(name).samefile(ledger):
            raise InputError(f"{name} is the ledger itself; name another file for the CSV")
        # The mark tells a spreadsheet that this is UTF-8.
        with Path(name).open("w", encoding="utf-8-sig", newline="") as file:
            write(file)
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror}") from None


def _as_text(value: Any) -> Any:
    """A spreadsheet runs a cell that looks like a formula, unless an apostrophe leads."""
    if not isinstance(value, str):
        return value
    is_formula = value.lstrip().startswith(tuple(_FORMULA_MARKS))
    return "'" * is_formula + printable(value)
