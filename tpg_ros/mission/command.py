"""The operator's language.

command  = [clause {AND clause}] [PLEASE]
clause   = (BRING name [FROM location] TO location | DISTRIBUTE name TO location
           | MOVE [TO] location) {option}
option   = LOAD number | WAIT number | ONBOARD | BY time | NOT BEFORE time | PRIORITY number
           | AS name | AFTER name | ROBOT name | NEEDS name
location = name | (x, y) | (x, y, yaw)
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, nearest, printable, quoted, tidy
from tpg_ros.mission.location import Location, location_from_text
from tpg_ros.mission.site import Site
from tpg_ros.mission.task import Task, TaskType, check_task_count
from tpg_ros.mission.times import read_time

MAX_COMMAND_LENGTH = 200_000

_NUMERAL = r"[-+\u2212]?\.?\d[\d.eE+-]*"
_TOKEN = re.compile(
    rf"""
      (?P<name> "[^"]*" | '[^']*' | [\u201c\u201e][^\u201c\u201d]*[\u201c\u201d]
                | \u2018[^\u2019]*\u2019)
    | (?P<point> \([^()]*\) | \[[^\[\]]*\] | {_NUMERAL}(?:\s*,\s*{_NUMERAL}){{1,3}})
    | (?P<unclosed> ["'(\[\u201c\u201e\u2018])
    | (?P<word> [^\s,]+)
    """,
    re.VERBOSE,
)
_RESERVED = ("BRING", "DISTRIBUTE", "MOVE", "FROM", "TO", "AND", "PLEASE")
_AMOUNTS = {"LOAD": "load", "WAIT": "service_time", "PRIORITY": "priority"}
_TIMES = {"BY": "latest", "NOT": "earliest"}
_NAMES = {"AS": "an id", "AFTER": "a task's id", "ROBOT": "a robot's name", "NEEDS": "a skill"}
_OPTIONS = {name: name.lower() for name in _NAMES} | _AMOUNTS | _TIMES
_OPTIONS |= {"ONBOARD": "on_board", "AS": "id"}
KEYWORDS = (*_RESERVED, *_OPTIONS, "BEFORE")


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    offset: int

    @property
    def keyword(self) -> str:
        return self.text.upper().rstrip(".!") if self.kind == "word" else ""

    def __str__(self) -> str:
        return "the end of the command" if self.kind == "end" else quoted(self.text)


class CommandError(InputError):
    """It knows which characters of the tidied command are to blame."""

    def __init__(self, message: str, begin: int = 0, end: int = 0) -> None:
        super().__init__(message)
        self.begin, self.end = begin, end


def parse_command(command: str, site: Site | None = None) -> list[Task]:
    """Turn a command into tasks. An error points at the word that is wrong."""
    if len(command) > MAX_COMMAND_LENGTH:
        raise InputError(f"the command is over the limit of {MAX_COMMAND_LENGTH} characters")
    return _Parser(tidy(command), site or Site()).tasks()


class _Parser:
    def __init__(self, command: str, site: Site) -> None:
        self._command = command
        self._site = site
        self._matches = _TOKEN.finditer(command)
        self._next = self._scan()

    def tasks(self) -> list[Task]:
        tasks: list[Task] = []
        if self._next.kind != "end" and self._next.keyword != "PLEASE":
            tasks.append(self._clause())
            while self._accept("AND"):
                tasks.append(self._clause())
                check_task_count(len(tasks))
        if self._accept("PLEASE") and self._next.kind != "end":
            raise self._error(self._next, f"nothing may follow PLEASE, but {self._next} does")
        if self._next.kind != "end":
            raise self._unexpected("AND", "PLEASE")
        return tasks

    def _clause(self) -> Task:
        if self._next.keyword not in TaskType.__members__:
            raise self._unexpected(*TaskType.__members__)
        kind = TaskType[self._take().keyword]
        subject = self._next
        details: dict[str, Any] = {}
        if kind is not TaskType.MOVE:
            details["item"] = self._name("an item")
        if kind is TaskType.BRING and self._accept("FROM"):
            details["source"] = self._location()
        if not self._accept("TO") and kind is not TaskType.MOVE:
            may_name_source = kind is TaskType.BRING and "source" not in details
            raise self._unexpected(*(("FROM", "TO") if may_name_source else ("TO",)))
        goal = self._location()
        details |= self._options()
        with self._blaming(subject):
            return self._site.task(kind, goal, **details)

    def _options(self) -> dict[str, Any]:
        options: dict[str, Any] = {}
        while self._next.keyword in _OPTIONS:
            option = self._take()
            key = _OPTIONS[option.keyword]
            if key in ("after", "needs"):
                options.setdefault(key, []).append(self._value(option.keyword))
            elif key in options:
                raise self._error(option, f"{option.keyword} is given twice")
            else:
                options[key] = self._value(option.keyword)
        return options

    def _value(self, option: str) -> Any:
        if option == "NOT" and not self._accept("BEFORE"):
            raise self._unexpected("BEFORE")
        if option in _TIMES:
            with self._blaming(token := self._take()):
                return read_time(token.text.strip("\"'"), "the time")
        if option in _NAMES:
            return self._name(_NAMES[option])
        return self._number() if option in _AMOUNTS else True

    def _number(self) -> float:
        token = self._take()
        value = as_number(token.text)
        if value is None:
            raise self._error(token, f"expected a number, not {token}")
        return value

    def _location(self) -> Location:
        token = self._next
        if token.kind != "point":
            name = self._name("a place")
            with self._blaming(token):
                return self._site.place(name)
        with self._blaming(self._take()):
            location = location_from_text(token.text)
            if location is None:
                raise InputError(f"{token} must be finite numbers, as in (x, y) or (x, y, yaw)")
            return location

    def _name(self, what: str) -> str:
        token = self._take()
        if token.kind == "name":
            return tidy(token.text[1:-1])
        if token.kind != "word" or token.keyword in _RESERVED:
            raise self._error(token, f"expected {what}, not {token}")
        return token.text

    def _scan(self) -> _Token:
        match = next(self._matches, None)
        if match is None:
            return _Token("end", "", len(self._command))
        token = _Token(str(match.lastgroup), match.group(), match.start())
        if token.kind == "unclosed":
            raise self._error(token, f"this {token.text} is never closed")
        return token

    def _take(self) -> _Token:
        token, self._next = self._next, self._scan()
        return token

    def _accept(self, keyword: str) -> bool:
        found = self._next.keyword == keyword
        if found:
            self._take()
        return found

    def _unexpected(self, *keywords: str) -> InputError:
        if meant := nearest(self._next.text, keywords):
            hint = f"; did you mean '{meant}'?"
        else:
            follows_name = self._next.kind == "word" and "BRING" not in keywords
            hint = "; a name with spaces needs quotes" if follows_name else ""
        return self._error(self._next, f"expected {' or '.join(keywords)}, not {self._next}{hint}")

    @contextlib.contextmanager
    def _blaming(self, token: _Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._error(token, str(error)) from None

    def _error(self, token: _Token, cause: str) -> InputError:
        before = printable(self._command[max(0, token.offset - 40) : token.offset])
        onwards = printable(self._command[token.offset : token.offset + 40])
        pointer = " " * len(before) + "^" * max(1, min(len(token.text), 40))
        message = f"{cause}\n  {before}{onwards}\n  {pointer}"
        return CommandError(message, token.offset, token.offset + len(token.text))
