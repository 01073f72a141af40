"""A parsed file. Scalars stay text until a reader asks for a number, so `no` is still a name."""

from __future__ import annotations

import contextlib
import logging
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, folded, keyword, quoted, suggestion, tidy

_FLAGS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0"), False
)


class LocatedError(InputError):
    """An input error whose message already names its file and line."""


@dataclass(frozen=True)
class Node:
    """A value, with where it was written."""

    file: str
    line: int

    def error(self, cause: str) -> InputError:
        return LocatedError(f"{self.file}, line {self.line}: {cause}")

    def warn(self, cause: str) -> None:
        logging.getLogger("tpg_ros").warning("%s", self.error(cause))

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this node's file and line to any input error raised inside."""
        try:
            yield
        except LocatedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    @property
    def is_null(self) -> bool:
        return False

    def text(self, what: str) -> str:
        raise self.error(f"{what} must be a single value, not a list or a mapping")

    def items(self, what: str) -> list[Node]:
        raise self.error(f"{what} must be a list")

    def pairs(self, what: str) -> list[tuple[Scalar, Node]]:
        raise self.error(f"{what} must be a mapping of 'name: value' entries")

    def number(self, what: str) -> float:
        """Read a number, or infinity. Whoever uses it checks its range."""
        text = self.text(what)
        if folded(text) in ("inf", ".inf"):
            return math.inf
        value = as_number(text)
        if value is None:
            raise self.error(f"{what} must be a number, not {quoted(text)}")
        return value

    def flag(self, what: str) -> bool:
        text = self.text(what)
        if folded(text) not in _FLAGS:
            raise self.error(f"{what} must be true or false, not {quoted(text)}")
        return _FLAGS[folded(text)]

    def fields(self, what: str, known: Collection[str]) -> dict[str, Node]:
        """Read a mapping with fixed keys. A key whose value is null counts as absent."""
        for key, _ in self.pairs(what):
            if keyword(key.value) not in known:
                hint = suggestion(key.value, known)
                raise key.error(f"unknown key {quoted(key.value)} in {what}{hint}")
        fields: dict[str, Node] = {}
        for key, value in self.pairs(what):
            if fields.setdefault(keyword(key.value), value) is not value:
                raise key.error(f"duplicate key {quoted(key.value)}")
        return {name: value for name, value in fields.items() if not value.is_null}


@dataclass(frozen=True)
class Scalar(Node):
    value: str
    null: bool = False

    @property
    def is_null(self) -> bool:
        return self.null

    def text(self, what: str) -> str:
        return tidy(self.value)


@dataclass(frozen=True)
class Sequence(Node):
    value: list[Node]

    def items(self, what: str) -> list[Node]:
        return self.value


@dataclass(frozen=True)
class Mapping(Node):
    value: list[tuple[Scalar, Node]]

    def pairs(self, what: str) -> list[tuple[Scalar, Node]]:
        return self.value

    def keys(self) -> set[str]:
        return {keyword(key.value) for key, _ in self.value}
