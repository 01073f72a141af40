"""Set up a second Nav2 planner server: the same as the navigator's, but out of its way."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from tpg_ros.files.parameter_file import ParameterFile

SUB_NAMESPACE = "own_planner"
# Planning must leave the processor to Nav2, whose navigator waits only 20 ms for its servers.
# More than this would starve it on a computer that is busy anyway.
NICENESS = 5
# What the planner node must be told.
NODE_PARAMETERS = {
    "own_planner": True,
    "planner_action": f"{SUB_NAMESPACE}/compute_path_to_pose",
    "costmap_topic": f"{SUB_NAMESPACE}/global_costmap/costmap",
}

_COSTMAP = "global_costmap/global_costmap"
_USUAL_INPUTS = ("map", "footprint", "keepout_filter_mask", "tf", "tf_static")
_COMMANDING_FILTERS = ("SpeedFilter", "BinaryFilter")  # They tell the robot what to do.
_FOR_EVER = 1e6  # Seconds. The initial pose may be set at any time.


@dataclass(frozen=True)
class OwnPlanner:
    namespace: str
    parameters: dict[str, Any]  # In the form of a parameter file.
    remappings: list[tuple[str, str]]

    @classmethod
    def beside(cls, namespace: str, nav2_params: str) -> OwnPlanner:
        """`namespace` and `nav2_params` are those that Nav2 is launched with."""
        file, robot = ParameterFile(nav2_params), f"/{namespace.strip('/')}".rstrip("/")
        own = f"{robot}/{SUB_NAMESPACE}"
        server = _filled_in(file.of_node("planner_server", namespace), robot)
        costmap = _without_commanding_filters(_filled_in(file.of_node(_COSTMAP, namespace), robot))
        costmap["initial_transform_timeout"] = _FOR_EVER
        masks = [values.get("mask_topic") for values in file.sections.values()]
        topics = _relative_topics(costmap | {"mask_topics": masks})
        inputs = dict.fromkeys([*_USUAL_INPUTS, *topics])
        # A relative topic lies under the costmap's namespace, and from Kilted on beside it.
        remappings = [
            (f"{own}/{under}{topic}{patches}", f"{robot}/{under}{topic}{patches}")
            for topic in inputs
            for under in ("", "global_costmap/")
            for patches in ("", "_updates")
        ]
        remappings += [(f"/{topic}", f"{robot}/{topic}") for topic in ("tf", "tf_static")]
        parameters = {f"{own}/planner_server": server, f"{own}/{_COSTMAP}": costmap}
        return cls(
            own, {name: {"ros__parameters": v} for name, v in parameters.items()}, remappings
        )


def _filled_in(values: Mapping[str, Any], robot: str) -> dict[str, Any]:
    """Replace the words that nav2_bringup's launch files would."""

    def fill_in(value: Any) -> Any:
        if value == "KEEPOUT_ZONE_ENABLED":  # The filter does nothing until a mask arrives.
            return True
        return value.replace("<robot_namespace>", robot) if isinstance(value, str) else value

    return {name: fill_in(value) for name, value in values.items()}


def _without_commanding_filters(costmap: dict[str, Any]) -> dict[str, Any]:
    dropped = {
        name.removesuffix(".plugin")
        for name, value in costmap.items()
        if name.endswith(".plugin") and str(value).endswith(_COMMANDING_FILTERS)
    }
    kept = {
        name: [item for item in value if item not in dropped] if isinstance(value, list) else value
        for name, value in costmap.items()
        if name.partition(".")[0] not in dropped
    }
    return {name: value for name, value in kept.items() if value != []}  # ROS has no empty list.


def _relative_topics(values: Mapping[str, Any]) -> Iterator[str]:
    for name, value in values.items():
        if name.endswith(("topic", "topics")):
            topics = value if isinstance(value, list) else [value]
            yield from (t for t in topics if isinstance(t, str) and t and t[0] not in "/$")
