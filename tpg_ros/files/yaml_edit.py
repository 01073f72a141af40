"""Change parts of a YAML or JSON text where they stand, and leave every other character alone."""

from __future__ import annotations

import itertools
import json
import re
from typing import Any

import yaml

from tpg_ros.errors import InputError
from tpg_ros.files.text import keyword

Part = Any  # One of PyYAML's nodes, which knows where it begins and ends.

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_LINE = re.compile("[^\n\x85\u2028\u2029]*(?:.|\n|$)")
_PLAIN = re.compile(r"(?:[^\W\d]|/|\.\./)(?:[\w ./-]*\w)?")
_NOT_TEXT = {"null", "true", "false", "yes", "no", "on", "off"}


class Editor:
    """Collects changes, which must not overlap. `edited` then gives the new text."""

    def __init__(self, text: str, is_json: bool = False) -> None:
        self._text, self._is_json = text, is_json
        self._splices: dict[tuple[int, int], str] = {}
        self._lines = [0, *itertools.accumulate(map(len, _LINE.findall(text)))]
        spaced = text.replace("\xa0", " ")
        try:
            self.root = yaml.compose(spaced.replace("\t", " ") if is_json else spaced, _LOADER)
        except yaml.YAMLError as error:
            raise InputError(f"this file cannot be edited: {error}") from None

    def replace(self, part: Part, value: Any) -> None:
        begin, end = self._begin(part), self._end(part)
        gap = " " * (begin == end or _is_block(part))
        if _is_block(part):  # A list may stand in its key's column, but its short form may not.
            gap *= 2
        self._splices[begin, end] = gap + self._written(value)

    def add(self, collection: Part, value: Any, key: str | None = None) -> None:
        """Put an entry at the end of a mapping, with its `key`, or of a list."""
        entry = ("" if key is None else f"{self._written(key)}: ") + self._written(value)
        if collection is None:  # The text has only comments.
            at = len(self._text)
            entry = "\n" * (self._text[-1:] not in ("", "\n")) + entry + "\n"
        elif _is_block(collection):
            at, line = self._line_end(self._end(collection)), self._margin(collection)
            entry = f"\n{line}{'- ' * (key is None)}{entry}"
        elif collection.value:
            first, last = _ends(collection.value[0])[0], _ends(collection.value[-1])[1]
            is_tall = first.start_mark.line > collection.start_mark.line
            gap = "\n" + " " * first.start_mark.column if is_tall else " "
            at, entry = self._end(last), f",{gap}{entry}"
        else:
            at = self._end(collection) - 1
            entry = ", " * ((at, at) in self._splices) + entry
        self._splices[at, at] = self._splices.get((at, at), "") + entry

    def add_block(self, key: str, entries: dict[str, Any]) -> None:
        """Give the root a mapping, with a line for each entry if the root is written so."""
        part = value_at(self.root, key)
        if self._is_json or (self.root and not _is_block(self.root)):
            self.replace(part, entries) if part else self.add(self.root, entries, key)
            return
        margin = self._margin(self.root) if self.root else ""
        lines = (f"\n{margin}  {self._written(k)}: {self._written(v)}" for k, v in entries.items())
        if part:
            begin, end = self._begin(part), self._end(part)
            begin = len(self._text[:begin].rstrip(" "))
            rest = self._text[end : self._line_end(end)]
            self._splices[begin, end + len(rest)] = rest + "".join(lines)
        else:
            at = self._line_end(self._end(self.root)) if self.root else len(self._text)
            head = "\n" * bool(self.root or self._text[-1:] not in ("", "\n"))
            block = f"{head}{margin}{key}:{''.join(lines)}" + "\n" * (not self.root)
            self._splices[at, at] = self._splices.get((at, at), "") + block

    def remove(self, collection: Part, index: int) -> None:
        """Only a comment on the entry's own lines goes with it."""
        first, last = _ends(collection.value[index])
        begin, end = self._begin(first), self._end(last)
        if _is_block(collection):
            begin, end = self._lines[first.start_mark.line], self._line_end(end) + 1
        elif index:
            begin = self._end(_ends(collection.value[index - 1])[1])
        elif len(collection.value) > 1:
            end = self._begin(_ends(collection.value[1])[0])
        self._splices[begin, end] = ""

    def edited(self) -> str:
        pieces, done = [], 0
        for (begin, end), text in sorted(self._splices.items()):
            pieces += [self._text[done:begin], text]
            done = max(done, end)
        return "".join([*pieces, self._text[done:]])

    def _written(self, value: Any) -> str:
        if isinstance(value, dict):
            pairs = (f"{self._written(k)}: {self._written(v)}" for k, v in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(self._written, value)) + "]"
        is_plain = isinstance(value, str) and _PLAIN.fullmatch(value) and not self._is_json
        if is_plain and value.lower() not in _NOT_TEXT:
            return str(value)
        return json.dumps(value, ensure_ascii=False)

    def _begin(self, part: Part) -> int:
        return int(self._lines[part.start_mark.line] + part.start_mark.column)

    def _end(self, part: Part) -> int:
        """A block's own mark lies beyond the comments that follow it."""
        if _is_block(part):
            # An alias has the marks of its anchor, so take whichever part comes last.
            return max(self._end(end) for entry in part.value[-1:] for end in _ends(entry))
        end = self._lines[part.end_mark.line] + part.end_mark.column
        return max(self._begin(part), len(self._text[:end].rstrip("\n")))

    def _line_end(self, index: int) -> int:
        end = self._text.find("\n", index)
        return len(self._text) if end < 0 else end

    def _margin(self, block: Part) -> str:
        if isinstance(block, yaml.MappingNode):
            return " " * int(block.value[0][0].start_mark.column)
        line = self._text[self._lines[block.value[0].start_mark.line] :]
        return " " * (len(line) - len(line.lstrip(" ")))


def value_at(mapping: Part, key: str) -> Part | None:
    pairs = mapping.value if isinstance(mapping, yaml.MappingNode) else []
    return next((value for name, value in pairs if keyword(str(name.value)) == key), None)


def children(part: Part | None) -> list[Part]:
    """The items of a list, or the values of a mapping."""
    entries = part.value if isinstance(part, yaml.CollectionNode) else []
    return [_ends(entry)[1] for entry in entries]


def _is_block(part: Part) -> bool:
    return isinstance(part, yaml.CollectionNode) and not part.flow_style


def _ends(entry: Any) -> tuple[Part, Part]:
    return entry if isinstance(entry, tuple) else (entry, entry)
