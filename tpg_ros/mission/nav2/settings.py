"""The robot's size, its costmap and its speed, from Nav2's parameters."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from tpg_ros.files.node_parameters import (
    NodeParameters,
    Values,
    flag_in,
    names_in,
    number_in,
    text_in,
)
from tpg_ros.files.text import as_number
from tpg_ros.files.tree import Node, Scalar
from tpg_ros.maps.costmap import Inflation

# Every default here is Nav2's own, for a parameter that the file leaves out.
_LAYERS = ("static_layer", "obstacle_layer", "inflation_layer")
# Those of MPPI, DWB and TEB, pure pursuit (two), and the graceful controller.
_TOP_SPEEDS = ("vx_max", "max_vel_x", "desired_linear_vel", "max_linear_vel", "v_linear_max")
_PERCENT, _METRES_A_SECOND = 1, 2  # Types of costmap filter.


def inflation_of(file: NodeParameters) -> Inflation:
    costmap, planner = file.of("global_costmap"), file.of("planner_server")
    if not costmap:
        raise file.root.error("it has no parameters for global_costmap; name Nav2's own file")
    plugin = next(iter(names_in(planner, "planner_plugins")), "GridBased")
    knows_unknown = flag_in(costmap, "track_unknown_space", False)
    may_cross = flag_in(planner, f"{plugin}.allow_unknown", True) or not knows_unknown
    layer = _inflation_layer(costmap)
    with next(iter(costmap.values())).blamed():
        if layer is None:  # Nav2's planners then take the robot for a point.
            return Inflation(robot_radius=0, inflation_radius=0, allow_unknown=may_cross)
        return Inflation(
            robot_radius=Inflation.radius_for(_inscribed_radius(costmap)),
            inflation_radius=number_in(costmap, f"{layer}.inflation_radius", 0.55),
            cost_scaling_factor=number_in(costmap, f"{layer}.cost_scaling_factor", 10.0),
            allow_unknown=may_cross,
        )


def top_speed_of(file: NodeParameters) -> float | None:
    """The lower of the first controller's and the velocity smoother's."""
    controller, smoother = file.of("controller_server"), file.of("velocity_smoother")
    plugin = next(iter(names_in(controller, "controller_plugins")), "FollowPath")
    speeds = [
        value.number(name)
        for name, value in controller.items()
        if name.startswith(f"{plugin}.") and name.rpartition(".")[2] in _TOP_SPEEDS
    ]
    if "max_velocity" in smoother:
        speeds += [
            v.number("max_velocity") for v in smoother["max_velocity"].items("max_velocity")[:1]
        ]
    return min((speed for speed in speeds if 0 < speed < math.inf), default=None)


def speed_filter_of(file: NodeParameters) -> dict[str, Any]:
    """The keywords of a `SpeedMask`, if the file has a server that tells them."""
    for values in map(file.of, [node for node in file.nodes if "filter_info" in node]):
        if (kind := number_in(values, "type", 0)) in (_PERCENT, _METRES_A_SECOND):
            return {
                "base": number_in(values, "base", 0.0),
                "multiplier": number_in(values, "multiplier", 1.0),
                "is_percent": kind == _PERCENT,
            }
    return {}


def _inflation_layer(costmap: Values) -> str | None:
    for name in names_in(costmap, "plugins", _LAYERS):
        kind = text_in(costmap, f"{name}.plugin", "InflationLayer" * (name == _LAYERS[-1]))
        if kind.endswith("InflationLayer") and flag_in(costmap, f"{name}.enabled", True):
            return name
    return None


def _inscribed_radius(costmap: Values) -> float:
    """A footprint comes before the radius, and either is padded along each axis."""
    padding, corners = number_in(costmap, "footprint_padding", 0.01), _footprint(costmap)
    if corners is None:
        return (number_in(costmap, "robot_radius", 0.1) + padding) * math.cos(math.pi / 16)
    starts = corners + padding * np.sign(corners)
    sides = np.roll(starts, 1, axis=0) - starts
    shares = (-(starts * sides).sum(axis=1) / np.maximum((sides**2).sum(axis=1), 1e-12)).clip(0, 1)
    return float(np.hypot(*(starts + shares[:, None] * sides).T).min())


def _footprint(costmap: Values) -> np.ndarray | None:
    node: Node | None = costmap.get("footprint")
    if node is None:
        return None
    if isinstance(node, Scalar):
        pairs = [pair.split(",") for pair in re.findall(r"\[([^\[\]]+)\]", node.value)]
    else:
        pairs = [
            [v.text("footprint") for v in p.items("a corner")] for p in node.items("footprint")
        ]
    if not pairs and not (isinstance(node, Scalar) and node.value.strip("[] ")):
        return None
    corners = [[as_number(text) for text in pair] for pair in pairs]
    is_sound = all(len(c) == 2 and all(v is not None and abs(v) < 100 for v in c) for c in corners)
    if len(corners) < 3 or not is_sound:
        raise node.error("footprint must be three or more corners, as in [[x, y], [x, y], [x, y]]")
    return np.array(corners, dtype=float)
