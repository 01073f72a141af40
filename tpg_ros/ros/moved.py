"""Keep the import paths of modules that have moved into a folder since they were released."""

from __future__ import annotations

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_NEW_NAMES = {
    "action_caller": "clients.action_caller",
    "error_codes": "messages.error_codes",
    "executor_node": "executor.node",
    "executor_parameters": "executor.parameters",
    "geometry": "messages.geometry",
    "grid_topic": "planner.grid_topic",
    "markers": "planner.markers",
    "mission_messages": "messages.mission",
    "nav2_planner": "clients.nav2_planner",
    "nav2_robot": "executor.nav2_robot",
    "odometer": "clients.odometer",
    "planner_node": "planner.node",
    "planner_parameters": "planner.parameters",
    "request_reader": "planner.request_reader",
    "robot_state": "clients.robot_state",
    "run_requests": "executor.run_requests",
    "tour_messages": "messages.tour",
    "trip_sources": "planner.trip_sources",
}


class MovedModules(MetaPathFinder, Loader):
    """An old name gives the very module that the new name gives, and loads nothing before then."""

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.rpartition(".")
        return ModuleSpec(fullname, self) if package == __package__ and name in _NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        package, _, name = module.__name__.rpartition(".")
        sys.modules[module.__name__] = importlib.import_module(f"{package}.{_NEW_NAMES[name]}")
