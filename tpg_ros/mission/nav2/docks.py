"""The docks of Nav2's docking server, from its database or its parameters."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from pathlib import Path

from tpg_ros.files.node_parameters import NodeParameters, Values, names_in, number_in, text_in
from tpg_ros.files.text import quoted
from tpg_ros.files.tree import Node
from tpg_ros.mission.location import Location

_STAGING_OFFSET = -0.7  # Metres; Nav2's default.


@dataclass(frozen=True)
class Dock:
    """Its name is the `dock_id` of DockRobot."""

    name: str
    location: Location
    staging: Location  # Where the robot drives to, before the docking server takes over.
    charges: bool = True


def load_docks(path: Path, server: Values, frame: str, encoding: str | None = None) -> list[Dock]:
    """The file is a database, or holds parameters. `server` are those known from elsewhere."""
    file = NodeParameters(path, encoding=encoding)
    if own := file.of("docking_server"):
        docks = docks_of(own, path.parent, frame, encoding)
    else:
        docks = _from_database(file.root, server, frame)
    if not docks:
        raise file.root.error(f"it has no docks in the map_frame, which is '{frame}'")
    return docks


def docks_of(server: Values, folder: Path, frame: str, encoding: str | None = None) -> list[Dock]:
    if name := text_in(server, "dock_database"):
        path = folder / os.path.expanduser(name)
        # Nav2 wants a full path, which is that on the robot.
        path = path if os.path.isfile(path) else folder / path.name
        if not os.path.isfile(path):
            server["dock_database"].warn(f"{quoted(name)} is not here; name it with 'docks'")
            return []
        return _from_database(NodeParameters(path, encoding=encoding).root, server, frame)
    docks = (
        _read_dock(name, server["docks"], _under(server, name), server, frame)
        for name in names_in(server, "docks")
    )
    return [dock for dock in docks if dock]


def _from_database(root: Node, server: Values, frame: str) -> list[Dock]:
    table = next((value for key, value in root.pairs("the file") if key.value == "docks"), None)
    if table is None:
        raise root.error("a dock database needs 'docks'")
    docks = (
        _read_dock(
            key.text("a dock"), key, {k.value: v for k, v in entry.pairs("a dock")}, server, frame
        )
        for key, entry in table.pairs("docks")
    )
    return [dock for dock in docks if dock]


def _read_dock(name: str, where: Node, fields: Values, server: Values, frame: str) -> Dock | None:
    if (its_frame := text_in(fields, "frame", frame).lstrip("/") or frame) != frame:
        fields["frame"].warn(
            f"the dock {quoted(name)} is left out, as it is in the frame {quoted(its_frame)} and "
            f"the map_frame is '{frame}'"
        )
        return None
    pose = fields["pose"].items("a dock's pose") if "pose" in fields else []
    if len(pose) != 3:
        raise fields.get("pose", where).error(
            f"the dock {quoted(name)} needs a pose of [x, y, yaw]"
        )
    x, y, yaw = (value.number("each value of a dock's pose") for value in pose)
    plugins = names_in(server, "dock_plugins")
    kind = text_in(fields, "type") or (plugins[0] if len(plugins) == 1 else "")
    if plugins and kind not in plugins:
        where.warn(f"Nav2 has no plugin {quoted(kind)} for the dock {quoted(name)} in dock_plugins")
    plugin = _under(server, kind)
    offset = number_in(plugin, "staging_x_offset", _STAGING_OFFSET)
    turn = number_in(plugin, "staging_yaw_offset", 0.0)
    with fields["pose"].blamed():
        location = Location(x, y, yaw, name)
        staging = Location(x + offset * math.cos(yaw), y + offset * math.sin(yaw), yaw + turn, name)
    return Dock(name, location, staging, "NonCharging" not in text_in(plugin, "plugin"))


def _under(values: Values, prefix: str) -> Values:
    return {
        k.removeprefix(f"{prefix}."): v for k, v in values.items() if k.startswith(f"{prefix}.")
    }
