"""One playing of a scenario: its folder, its launch arguments and its nodes' parameters."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from tpg_ros.files.tree import Node
from tpg_ros.ros.executor.parameters import EXECUTOR_PARAMETERS
from tpg_ros.ros.parameters import Parameter
from tpg_ros.ros.planner.parameters import PLANNER_PARAMETERS
from tpg_ros.scenarios import Scenario

_TABLES = {"planner": PLANNER_PARAMETERS, "executor": EXECUTOR_PARAMETERS}


@dataclass(frozen=True)
class Take:
    scenario: Scenario
    folder: Path
    arguments: Mapping[str, str]
    parameters: Mapping[str, Mapping[str, Any]]  # By role.

    @classmethod
    def of(cls, scenario: Scenario, overrides: Mapping[str, str], folder: Path) -> Take:
        folder, spawn = folder.absolute(), scenario.spawn
        # The launch runs in another folder.
        overrides = {
            k: os.path.abspath(v) if os.path.isfile(v) else v for k, v in overrides.items()
        }
        arguments = {
            "headless": "true",
            **dict(zip(("x_pose", "y_pose", "yaw"), map(str, spawn), strict=True)),
            **{f"{role}_params": str(folder / f"{role}.yaml") for role in _TABLES},
            **(
                {"map": str(site_map.absolute())} if (site_map := scenario.mission.site.map) else {}
            ),
            **scenario.simulation,
            **overrides,
        }
        parameters = {
            role: _values(scenario.parameters.get(role), role, table)
            for role, table in _TABLES.items()
        }
        parameters["executor"]["progress_file"] = str(folder / "progress.json")
        return cls(scenario, folder, arguments, parameters)

    @property
    def namespace(self) -> str:
        return "/" + self.arguments.get("namespace", "").strip("/")

    def prepare_folder(self) -> None:
        self.folder.mkdir(exist_ok=True)
        for left_over in ("progress.json", "launch.log"):
            (self.folder / left_over).unlink(missing_ok=True)
        for role, values in self.parameters.items():
            content = {"/**": {"ros__parameters": {"use_sim_time": True, **values}}}
            (self.folder / f"{role}.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")


def _values(node: Node | None, role: str, table: Sequence[Parameter]) -> dict[str, Any]:
    known = {parameter.name: parameter for parameter in table}
    fields = node.fields(role, known) if node else {}
    return {name: _value(field, known[name]) for name, field in fields.items()}


def _value(node: Node, parameter: Parameter) -> Any:
    kind, name = type(parameter.default), parameter.name
    value: Any = {bool: node.flag, str: node.text}.get(kind, node.number)(name)
    if kind is int and value.is_integer():
        value = int(value)
    with node.blamed():
        parameter.validate(value)
    return value
