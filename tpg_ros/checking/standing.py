"""Whether the robot can stand at a place, and get from there onto a dock."""

from __future__ import annotations

import numpy as np

from tpg_ros.checking.finding import Finding
from tpg_ros.files.text import quoted
from tpg_ros.maps import OccupancyMap
from tpg_ros.maps.costmap import INSCRIBED, LETHAL, NO_INFORMATION
from tpg_ros.maps.grid import OCCUPIED, UNKNOWN
from tpg_ros.mission import Location
from tpg_ros.mission.nav2.docks import Dock
from tpg_ros.trips import MapTrips
from tpg_ros.trips.ramps import crosses

_DOCKS_DEPTH = 0.3  # Metres before its pose, in which a dock itself may be on the map.


def standing_fault(place: Location, occupancy: OccupancyMap, ground: MapTrips) -> Finding | None:
    if (cell := occupancy.cell_at(place.x, place.y)) is None:
        left, right, bottom, top = occupancy.extent
        remedy = f"Move it within x {left:g} to {right:g} and y {bottom:g} to {top:g}, in metres"
        return Finding("off_map", f"{place} is off the map", remedy, place)
    value, cost = occupancy.cells[cell], ground.costmap.cells[cell]
    if value == OCCUPIED:
        return Finding("in_wall", f"{place} is in a wall", "Move it onto open floor", place)
    if value == UNKNOWN and cost in (LETHAL, NO_INFORMATION):
        remedy = "Move it onto mapped floor, or map that area"
        return Finding(
            "off_map", f"{place} is in unmapped space", remedy, place, bool(cost == LETHAL)
        )
    if cost == LETHAL:
        remedy = "Move it, or change keepout_mask"
        return Finding("kept_out", f"{place} is in a keep-out area", remedy, place)
    if cost != INSCRIBED:
        return None
    is_blocked = bool(ground.why_blocked(place.pose))
    effect = "the robot does not fit there" if is_blocked else "the robot will stop short of it"
    spot = _nearest_room(place, ground)
    remedy = (
        f"Move it to {spot}" if spot else "Move it further from the wall, or check robot_radius"
    )
    return Finding("near_wall", f"{place} is too near a wall: {effect}", remedy, place, is_blocked)


def approach_fault(dock: Dock, ground: MapTrips) -> Finding | None:
    staging, pose = np.array([dock.staging.pose[:2]]), np.array([dock.location.pose[:2]])
    length = dock.staging.pose.distance_to(dock.location.pose)
    near = staging + (pose - staging) * max(0.0, 1 - _DOCKS_DEPTH / max(length, 1e-9))
    if not crosses(ground, staging, near, (LETHAL,))[0]:
        return None
    message = f"an obstacle lies between the dock {quoted(dock.name)} and its staging pose"
    return Finding("dock", message, "Check the dock's yaw, which must point into it", dock.staging)


def as_docks_fault(dock: Dock, fault: Finding) -> Finding:
    cause = fault.message.replace(str(dock.staging), f"its staging pose {dock.staging.pose}", 1)
    remedy = "Correct the dock's pose or yaw, or the plugin's staging_x_offset"
    message = f"Nav2 could not stage at the dock {quoted(dock.name)}: {cause}"
    return Finding("dock", message, remedy, dock.staging)


def _nearest_room(place: Location, ground: MapTrips) -> Location | None:
    steps = np.linspace(-1, 1, 41)
    offsets = np.array(np.meshgrid(steps, steps)).reshape(2, -1).T
    points = (offsets[np.argsort(np.hypot(*offsets.T), kind="stable")] + place.pose[:2]).round(2)
    roomy = points[ground.costmap.values_at(points, LETHAL) < 0.9 * INSCRIBED]
    starts = np.broadcast_to(place.pose[:2], roomy[:50].shape)
    in_sight = roomy[:50][~crosses(ground, starts, roomy[:50], (LETHAL,))]
    return Location(*in_sight[0].tolist()) if len(in_sight) else None
