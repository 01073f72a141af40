"""A plan as JSON, which `tpg plan --json` and the console both give."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

from tpg_ros.planning.tour import FleetPlan, Tour


def as_json(tour: Tour) -> dict[str, Any]:
    """JSON has no infinity, so a limit that is not set is null."""
    result = _fields(tour)
    result["skipped"] = [_fields(entry) for entry in tour.skipped]
    result["waypoints"] = [_fields(w) | {"action": w.action.value} for w in tour.waypoints]
    return result


def plan_as_json(plan: Tour | FleetPlan) -> dict[str, Any]:
    if isinstance(plan, Tour):
        return as_json(plan)
    return {
        "tours": [{"robot": tour.robot, **as_json(tour)} for tour in plan.tours],
        "skipped": [_fields(entry) for entry in plan.skipped],
        "length": plan.length,
        "finish_time": plan.finish_time,
        "warnings": list(plan.warnings),
    }


def _fields(record: Any) -> dict[str, Any]:
    values = {f.name: getattr(record, f.name) for f in dataclasses.fields(record) if f.repr}
    return {name: None if value == math.inf else value for name, value in values.items()}
