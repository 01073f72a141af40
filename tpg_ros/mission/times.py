"""Times as people give them: seconds from the start, a clock time, or a date and time."""

from __future__ import annotations

import contextlib
import datetime as dt
import math
import re
from dataclasses import dataclass

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, quoted

Time = float | dt.time | dt.datetime

_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?")
_DATE_AND_CLOCK = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")
_YEARS = range(1971, 9000)
_MOST_SECONDS = 1e9
_DAY = 24 * 3600.0
_LONGEST_AGO = 6 * 3600.0  # A clock time further back than this means the next day's.


def read_time(value: Time | str, what: str) -> Time:
    """Check a time, and turn text into one."""
    time = _from_text(value.strip()) if isinstance(value, str) else value
    if isinstance(time, dt.datetime):
        is_sound = time.year in _YEARS
    else:
        is_seconds = isinstance(time, int | float) and abs(time) <= _MOST_SECONDS
        is_sound = is_seconds or isinstance(time, dt.time)
    if time is None or not is_sound:
        raise InputError(
            f"{what} must be seconds from the start, a clock time such as 09:30, or a date and "
            f"time such as 2027-01-04T09:30, not {quoted(value)}"
        )
    return time


def _from_text(text: str) -> Time | None:
    with contextlib.suppress(ValueError):
        if clock := _CLOCK.fullmatch(text):
            hour, minute, second = (int(part or 0) for part in clock.groups())
            return dt.time(0 if text == "24:00" else hour, minute, second)
        if _DATE_AND_CLOCK.fullmatch(text):
            return dt.datetime.fromisoformat(re.sub("Z$", "+00:00", text))
    return as_number(text)


def is_by_the_clock(time: object) -> bool:
    return isinstance(time, dt.time | dt.datetime)


@dataclass(frozen=True)
class Calendar:
    """Converts to and from seconds. With no zone, `start` is in the computer's."""

    start: dt.datetime | None = None

    def seconds(self, time: Time | str | None, default: float) -> float:
        """Real seconds, so a night in which the clocks change has an hour more or less."""
        if time is None:
            return default
        time = read_time(time, "a time")
        if isinstance(time, int | float):
            return float(time)
        assert self.start is not None
        if isinstance(time, dt.time):
            days = (self.start.date() + dt.timedelta(days=count) for count in (-1, 0, 1))
            options = (self.seconds(dt.datetime.combine(day, time), default) for day in days)
            return next(seconds for seconds in options if seconds >= -_LONGEST_AGO)
        zoned = time if time.tzinfo else time.replace(tzinfo=self.start.tzinfo)
        return zoned.timestamp() - self.start.timestamp()

    def window(self, earliest: Time | str | None, latest: Time | str | None) -> tuple[float, float]:
        """Two clock times may be a window that opened long ago."""
        opens, closes = self.seconds(earliest, -math.inf), self.seconds(latest, math.inf)
        are_clocks = isinstance(earliest, dt.time) and isinstance(latest, dt.time)
        if are_clocks and opens - closes >= _LONGEST_AGO:
            opens -= _DAY
        return opens, closes

    def show(self, seconds: float, *, exactly: bool = False) -> str:
        """A clock time, or minutes and seconds where the start is not known."""
        if self.start is None:
            minutes, rest = divmod(round(abs(seconds)), 60)
            return f"{'-' * (seconds < 0)}{minutes}:{rest:02}"
        moment = dt.datetime.fromtimestamp(
            self.start.timestamp() + min(round(seconds), _MOST_SECONDS), self.start.tzinfo
        )
        day = "" if -_LONGEST_AGO <= seconds < _DAY - _LONGEST_AGO else "%Y-%m-%d "
        return moment.strftime(day + ("%H:%M:%S" if exactly else "%H:%M"))

    def tell(self, seconds: float, *, exactly: bool = False) -> str:
        """The same within a sentence."""
        return self.show(seconds, exactly=exactly) if self.start else f"{seconds:.0f} s"

    def tell_apart(self, later: float, sooner: float) -> tuple[str, str]:
        """With as much detail as it takes to show that they differ."""
        later = later if round(later) > round(sooner) else round(sooner) + 1
        exactly = self.tell(later) == self.tell(sooner)
        return self.tell(later, exactly=exactly), self.tell(sooner, exactly=exactly)
