"""Tours to and from messages."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any

from nav_msgs.msg import Path
from std_msgs.msg import Header

from tpg_ros import msg
from tpg_ros.mission import Pose
from tpg_ros.planning import Action, SkippedTask, Tour, Waypoint
from tpg_ros.ros.messages.geometry import pose_from_ros, pose_to_ros

_ACTIONS = {getattr(msg.Waypoint, action.name): action for action in Action}
_SCALARS = {"float": float, "int": int, "str": str, "bool": bool}


def _shared_scalars(kind: Any, message_kind: Any, source: Any) -> dict[str, Any]:
    """The values of the plain fields that a dataclass and its message both have."""
    return {name: cast(getattr(source, name)) for name, cast in _casts(kind, message_kind).items()}


@functools.cache
def _casts(kind: Any, message_kind: Any) -> dict[str, Any]:
    return {
        field.name: _SCALARS[str(field.type)]
        for field in dataclasses.fields(kind)
        if field.type in _SCALARS and hasattr(message_kind, field.name)
    }


def waypoint_to_ros(waypoint: Waypoint, header: Header) -> msg.Waypoint:
    pose = pose_to_ros(Pose(waypoint.x, waypoint.y, waypoint.yaw), header.frame_id)
    pose.header = header
    action = getattr(msg.Waypoint, waypoint.action.name)
    return msg.Waypoint(
        pose=pose, action=action, **_shared_scalars(Waypoint, msg.Waypoint, waypoint)
    )


def waypoint_from_ros(message: msg.Waypoint) -> Waypoint:
    x, y, yaw = pose_from_ros(message.pose.pose)
    scalars = _shared_scalars(Waypoint, msg.Waypoint, message)
    return Waypoint(x=x, y=y, yaw=yaw or 0.0, action=_ACTIONS[message.action], **scalars)


def skipped_to_ros(entry: SkippedTask) -> msg.SkippedTask:
    return msg.SkippedTask(**_shared_scalars(SkippedTask, msg.SkippedTask, entry))


def skipped_from_ros(message: msg.SkippedTask) -> SkippedTask:
    return SkippedTask(**_shared_scalars(SkippedTask, msg.SkippedTask, message))


def tour_to_ros(tour: Tour, header: Header) -> msg.Tour:
    return msg.Tour(
        header=header,
        waypoints=[waypoint_to_ros(waypoint, header) for waypoint in tour.waypoints],
        subtour_lengths=[float(length) for length in tour.subtour_lengths],
        skipped=list(map(skipped_to_ros, tour.skipped)),
        team=[msg.RuleResult(rule=rule, length=float(m)) for rule, m in tour.team.items()],
        **_shared_scalars(Tour, msg.Tour, tour),
    )


def tour_from_ros(message: msg.Tour) -> Tour:
    return Tour(
        waypoints=tuple(map(waypoint_from_ros, message.waypoints)),
        subtour_lengths=tuple(message.subtour_lengths),
        skipped=tuple(map(skipped_from_ros, message.skipped)),
        team={entry.rule: entry.length for entry in message.team},
        **_shared_scalars(Tour, msg.Tour, message),
    )


def path_of(message: msg.Tour) -> Path:
    """The waypoints' poses, the start included."""
    return Path(header=message.header, poses=[waypoint.pose for waypoint in message.waypoints])
