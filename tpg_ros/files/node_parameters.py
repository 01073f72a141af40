"""Look a node's parameters up in a ROS parameter file, with the line of each."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from tpg_ros.files.text import printable, quoted, read_text
from tpg_ros.files.tree import Mapping, Node
from tpg_ros.files.yaml_file import parse_yaml

MARK = "ros__parameters"
Values = dict[str, Node]  # By their dotted names.


class NodeParameters:
    """Unlike `ParameterFile`, this finds a node in any namespace, if it is in only one."""

    def __init__(
        self, path: Path, namespace: str | None = None, encoding: str | None = None
    ) -> None:
        self.root = parse_yaml(read_text(path, encoding), str(path), last_key_wins=True)
        self._namespace = namespace if namespace is None else namespace.strip("/")
        self._sections: dict[tuple[str, ...], Values] = {}
        for keys, value in _leaves((), self.root):
            if MARK in keys[:-1]:
                split = keys.index(MARK)
                names = tuple(part for key in keys[:split] for part in key.split("/") if part)
                self._sections.setdefault(names, {})[".".join(keys[split + 1 :])] = value

    @property
    def nodes(self) -> list[str]:
        return list(dict.fromkeys(names[-1] for names in self._sections if names))

    def of(self, node: str) -> Values:
        """Empty if the file does not name the node. Its own values come before a wildcard's."""
        by_namespace = {
            "/".join(part for part in names if part not in (node, "*", "**")): values
            for names, values in self._sections.items()
            if names[-1:] == (node,)
        }
        general, wanted = by_namespace.pop("", None), self._namespace
        if wanted is None and len(by_namespace) > 1 and general is None:
            known = ", ".join(map(printable, by_namespace))
            raise self.root.error(f"{node} is in the namespaces {known}; set nav2_namespace to one")
        if wanted and by_namespace and wanted not in by_namespace and general is None:
            raise self.root.error(f"it has no {node} in the namespace {quoted(wanted)}")
        if wanted is None and len(by_namespace) == 1:
            (wanted,) = by_namespace
        own = (general or {}) | by_namespace.get(wanted or "", {})
        return own and self._sections.get(("**",), {}) | own


def _leaves(keys: tuple[str, ...], node: Node) -> Iterator[tuple[tuple[str, ...], Node]]:
    if isinstance(node, Mapping):
        for key, child in node.value:
            yield from _leaves((*keys, key.value), child)
    elif not node.is_null:
        yield keys, node


def names_in(values: Values, key: str, default: tuple[str, ...] = ()) -> list[str]:
    if key not in values:
        return list(default)
    return [entry.text(f"each of {key}") for entry in values[key].items(key)]


def number_in(values: Values, key: str, default: float) -> float:
    return values[key].number(key) if key in values else default


def flag_in(values: Values, key: str, default: bool) -> bool:
    return values[key].flag(key) if key in values else default


def text_in(values: Values, key: str, default: str = "") -> str:
    return values[key].text(key) if key in values else default
