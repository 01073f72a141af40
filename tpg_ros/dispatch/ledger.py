"""Every job and its history, in SQLite. A change is on disk before anyone is told of it."""

from __future__ import annotations

import contextlib
import fcntl
import json
import os
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from tpg_ros.dispatch.job import OPEN, Job, JobState
from tpg_ros.errors import LedgerError
from tpg_ros.mission.task_json import task_from_json, task_to_json

FORMAT_VERSION = 1

_APPLICATION_ID = int.from_bytes(b"TPGL", "big")
_PLAIN = ("submitted", "earliest", "latest", "robot", "message", "begun", "ended", "ticket", "life")
_COLUMNS = ("id", "task", "state", "is_recalled", "tried", *_PLAIN)
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE jobs (
        number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, task TEXT NOT NULL,
        state TEXT NOT NULL, robot TEXT NOT NULL, message TEXT NOT NULL,
        submitted REAL NOT NULL, earliest REAL, latest REAL, begun REAL, ended REAL,
        ticket INTEGER NOT NULL, life TEXT NOT NULL, is_recalled INTEGER NOT NULL,
        tried TEXT NOT NULL
    );
    CREATE INDEX jobs_by_end ON jobs (ended);
    CREATE TABLE history (
        id TEXT NOT NULL, time REAL NOT NULL, state TEXT NOT NULL, robot TEXT NOT NULL,
        message TEXT NOT NULL
    );
    CREATE INDEX history_by_id ON history (id);
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {FORMAT_VERSION};
    COMMIT;
"""
_WRITE = f"""
    INSERT INTO jobs ({", ".join(_COLUMNS)}) VALUES ({", ".join("?" * len(_COLUMNS))})
    ON CONFLICT (id) DO UPDATE SET {", ".join(f"{c} = excluded.{c}" for c in _COLUMNS[1:])}
"""


def default_ledger(node: str = "dispatcher") -> Path:
    return Path(os.environ.get("ROS_HOME") or "~/.ros", "tpg_ros", f"{node}.db").expanduser()


class Event(NamedTuple):
    time: float
    state: JobState
    robot: str
    message: str


class Ledger:
    """With no path it lives in memory. Only one may have a file open for writing."""

    def __init__(self, path: Path | None = None, *, read_only: bool = False) -> None:
        self.path = path
        self._exit = contextlib.ExitStack()
        try:
            with self._explained("cannot be opened"):
                self._db = self._open_to_read() if read_only else self._open_to_write()
                self._check(read_only)
        except LedgerError:
            self.close()
            raise

    def close(self) -> None:
        self._exit.close()

    def write(self, jobs: Iterable[Job], time: float, **notes: Any) -> None:
        """All or nothing. Each job gets a line of history."""
        jobs = list(jobs)
        events = [(job.id, time, job.state.value, job.robot, job.message) for job in jobs]
        values = [(key, json.dumps(value)) for key, value in {**notes, "time": time}.items()]
        with self._explained("cannot be written"), self._db:
            self._db.executemany(_WRITE, map(_row_of, jobs))
            self._db.executemany("INSERT INTO history VALUES (?, ?, ?, ?, ?)", events)
            self._db.executemany("REPLACE INTO notes VALUES (?, ?)", values)

    def note(self, key: str, default: Any) -> Any:
        with self._explained("cannot be read"):
            row = self._db.execute("SELECT value FROM notes WHERE key = ?", (key,)).fetchone()
            value = default if row is None else json.loads(row[0])
            if not isinstance(value, type(default)):
                raise TypeError(f"the note '{key}' is of the wrong kind")
            return value

    def find(self, task_id: str) -> Job | None:
        return next(self._jobs("WHERE id = ?", task_id), None)

    def open_jobs(self) -> list[Job]:
        return list(self._jobs("WHERE ended IS NULL ORDER BY number"))

    def last_ended(self, count: int) -> list[Job]:
        """The oldest comes first."""
        return list(self._jobs("WHERE ended IS NOT NULL ORDER BY ended DESC LIMIT ?", count))[::-1]

    def all_jobs(self) -> Iterator[Job]:
        return self._jobs("ORDER BY number")

    def history(self, task_id: str) -> list[Event]:
        query = "SELECT time, state, robot, message FROM history WHERE id = ? ORDER BY rowid"
        with self._explained("cannot be read"):
            rows = self._db.execute(query, (task_id,))
            return [Event(float(time), JobState(state), *rest) for time, state, *rest in rows]

    def _jobs(self, clause: str, *values: object) -> Iterator[Job]:
        with self._explained("cannot be read"):
            query = f"SELECT {', '.join(_COLUMNS)} FROM jobs {clause}"
            yield from map(_job_of, self._db.execute(query, values))

    def _open_to_read(self) -> sqlite3.Connection:
        assert self.path is not None
        self.path.stat()
        return self._connect(f"{self.path.resolve().as_uri()}?mode=ro")

    def _open_to_write(self) -> sqlite3.Connection:
        if self.path is None:
            return self._connect("file::memory:")
        self.path.parent.mkdir(parents=True, exist_ok=True)
        lock = self._exit.enter_context(self.path.open("ab"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LedgerError(
                f"{self.path} is in use by another dispatcher; stop it, or name another ledger"
            ) from None
        return self._connect(self.path.resolve().as_uri())

    def _connect(self, uri: str) -> sqlite3.Connection:
        return self._exit.enter_context(contextlib.closing(sqlite3.connect(uri, uri=True)))

    def _check(self, read_only: bool) -> None:
        def ask(query: str) -> Any:
            return self._db.execute(query).fetchone()[0]

        if not read_only and not ask("SELECT count(*) FROM sqlite_master"):
            self._db.executescript(_SCHEMA)
        if ask("PRAGMA application_id") != _APPLICATION_ID:
            raise LedgerError(f"{self.path} is no ledger of tpg_ros; name another file")
        if (version := ask("PRAGMA user_version")) != FORMAT_VERSION:
            raise LedgerError(f"{self.path} has format version {version}; upgrade tpg_ros")
        if (verdict := ask("PRAGMA quick_check(1)")) != "ok":
            raise sqlite3.DatabaseError(" ".join(verdict.split()))
        if not read_only:
            ask("PRAGMA journal_mode = WAL")  # So that a reader holds up no dispatcher.
            self._db.execute("PRAGMA synchronous = FULL")
            if not self.note("id", ""):
                self.write((), 0.0, id=uuid.uuid4().hex)

    @contextlib.contextmanager
    def _explained(self, what: str) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError) as error:
            cause = getattr(error, "strerror", None) or error
            raise LedgerError(f"{self.path} {what}: {cause}") from None
        except (sqlite3.Error, ValueError, LookupError, TypeError) as error:
            raise LedgerError(
                f"{self.path} is damaged ({error}), and is left as it is; put back a copy, or move "
                "it away to begin with an empty queue"
            ) from None


def _row_of(job: Job) -> tuple[object, ...]:
    task, tried = json.dumps(task_to_json(job.task)), json.dumps(job.tried)
    plain = (getattr(job, column) for column in _PLAIN)
    return job.id, task, job.state.value, job.is_recalled, tried, *plain


def _job_of(row: tuple[Any, ...]) -> Job:
    task_id, task, state, is_recalled, tried, *plain = row
    job = Job(
        task_from_json(json.loads(task)),
        state=JobState(state),
        is_recalled=bool(is_recalled),
        tried=tuple(json.loads(tried)),
        **dict(zip(_PLAIN, plain, strict=True)),
    )
    if job.id != task_id or (job.state in OPEN) != (job.ended is None):
        raise ValueError(f"the job {task_id!r} contradicts itself")
    return job
