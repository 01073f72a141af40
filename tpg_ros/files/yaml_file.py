"""Build the tree of a YAML or JSON text from PyYAML's events, within fixed limits."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, printable, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence

MAX_DEPTH = 20
MAX_ALIASES = 10_000
MAX_VALUES = 100_000  # An alias counts as everything that it stands for.

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_SURROGATE_PAIR = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)


def parse_yaml(
    text: str, file: str, *, most_values: int = MAX_VALUES, last_key_wins: bool = False
) -> Node:
    """Parse one YAML document. A key given twice is refused, unless `last_key_wins` as in ROS."""
    try:
        events = yaml.parse(text.replace("\xa0", " "), Loader=_LOADER)
        return _TreeBuilder(events, file, most_values, last_key_wins).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        cause = printable(" ".join(filter(None, (error.problem, error.context))))
        if "\t" in "".join(text.split("\n")[line : line + 1]):
            cause += "; indent with spaces, not tabs"
        raise Node(file, line + 1).error(cause) from None
    except (yaml.YAMLError, UnicodeError):
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start() if control else 0) + 1
        raise Node(file, line).error("a control character is not allowed here") from None


def parse_json(text: str, file: str) -> Node:
    """Parse JSON as the YAML that it nearly is, which keeps its line numbers and duplicate keys."""
    joined = _SURROGATE_PAIR.sub(
        lambda match: json.loads(f'"{match[1]}"') if match[1] else match[0], text
    )
    return parse_yaml(joined.replace("\t", " "), file)


class _TreeBuilder:
    def __init__(
        self, events: Iterator[Any], file: str, most_values: int, last_key_wins: bool
    ) -> None:
        self._most_values, self._last_key_wins = most_values, last_key_wins
        self._events = events
        self._file = file
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0
        self._aliases = 0

    def document(self) -> Node:
        root: Node | None = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, depth=0)
                if root is not None and not node.is_null:
                    raise node.error("a second document begins; a file holds only one")
                root = root or node
        if root is None or root.is_null:
            raise InputError(f"{self._file}: the file is empty")
        return root

    def _node(self, event: Any, depth: int) -> Node:
        here = Node(self._file, event.start_mark.line + 1)
        if depth > MAX_DEPTH:
            raise here.error(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), here)
        values_before = self._values
        self._count(1, here)
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in _NULLS
            node = Scalar(here.file, here.line, event.value, null)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Sequence(here.file, here.line, self._children(depth))
        else:
            node = Mapping(
                here.file, here.line, _paired(self._children(depth), self._last_key_wins)
            )
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - values_before)
        return node

    def _children(self, depth: int) -> list[Node]:
        children = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        return children

    def _alias(self, anchor: str, here: Node) -> Node:
        self._aliases += 1
        if self._aliases > MAX_ALIASES:
            raise here.error(f"more than the limit of {MAX_ALIASES} aliases")
        if anchor not in self._anchors:
            raise here.error(f"the alias {quoted(anchor)} has no anchor before it")
        node, size = self._anchors[anchor]
        self._count(size, here)
        return node

    def _count(self, values: int, here: Node) -> None:
        self._values += values
        if self._values > self._most_values:
            raise here.error(f"more than the limit of {self._most_values} values, aliases expanded")


def _merged(old: Node, new: Node) -> Node:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return Mapping(old.file, old.line, old.value + new.value)
    return new


def _paired(children: list[Node], last_key_wins: bool) -> list[tuple[Scalar, Node]]:
    """Pair keys with values, refusing duplicates and applying YAML's merge key."""
    own: dict[str, tuple[Scalar, Node]] = {}
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, Scalar):
            raise key.error("a key must be a single value")
        name = folded(key.value)
        if name in own and last_key_wins:
            value = _merged(own[name][1], value)
        elif name in own:
            first = own[name][0].line
            raise key.error(f"duplicate key {quoted(key.value)}, first on line {first}")
        own[name] = (key, value)
    if "<<" in own:
        _, merged = own.pop("<<")
        for source in merged.value if isinstance(merged, Sequence) else [merged]:
            for pair in source.pairs("the value of '<<'"):
                own.setdefault(folded(pair[0].value), pair)
    return list(own.values())
