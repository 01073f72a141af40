"""Adapt Nav2's parameters to a simulation: a namespace, a busy computer, and pauses."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tpg_ros.files.parameter_file import ParameterFile

# Changes to Nav2's own file. A user's file is left as it is.
STOCK_CHANGES: Mapping[str, Mapping[str, Any]] = {
    # In milliseconds. Beside a simulator its 20 run out, and the navigator aborts with no cause.
    "bt_navigator": {"default_server_timeout": 1000, "wait_for_service_timeout": 10_000},
    # With it, a pause makes the monitor wait for TF until its bond breaks, and Nav2 resets.
    "collision_monitor": {"base_shift_correction": False},
}
# Up to Jazzy, Nav2's own file names these from the root. In a namespace, the costmaps see nothing.
_TOPICS = ("/scan", "/odom", "/map")
_TOPIC_FOLDERS = ("/local_costmap/", "/global_costmap/")


def adapted(
    file: Path | str, namespace: str, changes: Mapping[str, Mapping[str, Any]]
) -> dict[str, Any]:
    """The content of a parameter file, with the robot's topics moved into `namespace`."""
    prefix = f"/{namespace.strip('/')}".rstrip("/")

    def moved(name: str, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        is_robots = value in _TOPICS or value.startswith(_TOPIC_FOLDERS)
        value = value.replace("<robot_namespace>", prefix)
        return prefix + value if name.endswith("topic") and is_robots else value

    content: dict[str, Any] = {}
    for pattern, values in ParameterFile(file).sections.items():
        # Nav2 puts the namespace in front of each node's name itself.
        node = f"/{pattern.lstrip('/')}".removeprefix(prefix + "/").lstrip("/")
        section = _branch(content, [*node.split("/"), "ros__parameters"])
        section |= {name: moved(name, value) for name, value in values.items()}
        section |= changes.get(node, {})
    return content


def _branch(tree: dict[str, Any], keys: list[str]) -> dict[str, Any]:
    for key in keys:
        tree = tree.setdefault(key, {})
    return tree
