"""Read a ROS parameter file, such as Nav2's, as the nodes that it is meant for would."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from tpg_ros.errors import InputError
from tpg_ros.files.text import printable, read_text
from tpg_ros.files.yaml_file import MAX_DEPTH, MAX_VALUES

_MARK = "ros__parameters"
_WILDCARDS = {"**": "(/[^/]+)*", "*": "/[^/]+"}


class ParameterFile:
    """`sections` holds the parameters, by their dotted names, under each pattern of node names."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self.sections: dict[str, dict[str, Any]] = {}
        for count, (keys, value) in enumerate(self._leaves((), self._load())):
            if count > MAX_VALUES:
                raise InputError(f"{path}: more than the limit of {MAX_VALUES} values")
            if _MARK in keys[:-1] and value is not None:
                split = keys.index(_MARK)
                section = self.sections.setdefault("/".join(keys[:split]), {})
                section[".".join(keys[split + 1 :])] = self._checked(keys, value)

    def of_node(self, name: str, namespace: str = "") -> dict[str, Any]:
        """The file may spell out the namespace or, as Nav2's launch files expect, leave it out."""
        full_names = (f"/{name}", "/" + f"{namespace}/{name}".strip("/"))
        found = {
            pattern: values
            for pattern, values in self.sections.items()
            if any(_matches(pattern, full_name) for full_name in full_names)
        }
        if not any(pattern.endswith(name.rpartition("/")[2]) for pattern in found):
            others = [printable(pattern) for pattern in self.sections if pattern.endswith(name)]
            hint = f", only for {', '.join(others[:5])}; check the namespace" if others else ""
            raise InputError(f"{self.path}: it has no {_MARK} for {full_names[1]}{hint}")
        return {key: value for values in found.values() for key, value in values.items()}

    def _load(self) -> Any:
        try:
            return yaml.safe_load(read_text(self.path))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise InputError(f"{self.path}:{line}: {printable(str(error.problem))}") from None
        except InputError:
            raise
        except (yaml.YAMLError, ValueError, RecursionError) as error:
            raise InputError(f"{self.path}: it is not YAML: {printable(str(error))}") from None

    def _leaves(self, keys: tuple[str, ...], value: Any) -> Iterator[tuple[tuple[str, ...], Any]]:
        if len(keys) > MAX_DEPTH:
            raise InputError(f"{self.path}: nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(value, dict) and value:
            for key, child in value.items():
                yield from self._leaves((*keys, str(key)), child)
        else:
            yield keys, None if value == {} else value

    def _checked(self, keys: tuple[str, ...], value: Any) -> Any:
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, bool | int | float | str) for item in items):
            name = printable(".".join(keys[keys.index(_MARK) + 1 :]))
            raise InputError(f"{self.path}: {name} must be one value, or a flat list of values")
        return list(value) if isinstance(value, list) else value


def _matches(pattern: str, full_name: str) -> bool:
    parts = (_WILDCARDS.get(part, f"/{re.escape(part)}") for part in pattern.split("/") if part)
    return re.fullmatch("".join(parts), full_name) is not None
