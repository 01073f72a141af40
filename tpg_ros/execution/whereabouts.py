"""Judge from the robot's own pose whether it is at the depot, or at a stop."""

from __future__ import annotations

from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import RunRecord
from tpg_ros.execution.route import location_of
from tpg_ros.execution.steps import Observation
from tpg_ros.mission import Location
from tpg_ros.planning import Action, Waypoint

_DOCK_REACH = 2.0  # Metres. Home is in front of the dock, not on it.


def is_at_depot(
    record: RunRecord, before: Location | None, observation: Observation, policy: Policy
) -> bool:
    """Also bring up to date what the record says of the dock. `before` is where it last stood."""
    here = (record.location or record.home).pose
    from_home = here.distance_to(record.home.pose)
    is_near = from_home <= _DOCK_REACH
    has_moved = before is not None and here.distance_to(before.pose) > policy.home_tolerance
    might_be_docked = (record.docked or record.may_be_docked) and (is_near or not has_moved)
    record.docked = is_near and (observation.on_charger or (record.docked and not has_moved))
    record.may_be_docked = might_be_docked and not record.docked
    return record.leg_goal is None and (record.docked or from_home <= policy.home_tolerance)


def missed(stop: Waypoint, here: Location | None, policy: Policy) -> str:
    """Say how the robot has missed the stop that Nav2 claims to have reached, if it has."""
    tolerance = policy.arrival_tolerance
    if here is None or not tolerance:
        return ""
    gap = here.pose.distance_to(location_of(stop).pose)
    if gap <= max(tolerance, policy.home_tolerance if stop.action is Action.DEPOT else 0.0):
        return ""
    return (
        f"Nav2 reports success {gap:.2f} m from the place, which is over arrival_tolerance; "
        "something may stand on it"
    )
