"""Read the keys of a site file that point at Nav2's files. Its other keys then override them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tpg_ros.files.node_parameters import NodeParameters
from tpg_ros.files.text import folded, quoted
from tpg_ros.files.tree import Mapping, Node
from tpg_ros.maps.graph_file import GraphFile
from tpg_ros.maps.masks import SpeedMask
from tpg_ros.mission.limits import Charger
from tpg_ros.mission.location import Location
from tpg_ros.mission.nav2.docks import docks_of, load_docks
from tpg_ros.mission.nav2.settings import inflation_of, speed_filter_of, top_speed_of
from tpg_ros.mission.site import Site

NAV2_KEYS = (
    *("nav2_params", "nav2_namespace", "docks"),
    *("keepout_mask", "speed_mask", "graph", "graph_level"),
)
_SPEED_UNITS = {"percent": True, "%": True, "m/s": False}


def with_nav2_files(
    site: Site,
    fields: dict[str, Node],
    beside: Callable[[Node, str], Path],
    frame: str,
    encoding: str | None,
) -> Site:
    """Docks, and the named nodes of a graph, become places."""
    changes: dict[str, Any] = {}
    parameters, server, docks = None, {}, []
    if node := fields.get("nav2_params"):
        path, namespace = beside(node, "nav2_params"), _text(fields, "nav2_namespace")
        with node.blamed():
            parameters = NodeParameters(path, namespace, encoding)
            speed, server = top_speed_of(parameters), parameters.of("docking_server")
            changes["inflation"] = inflation_of(parameters)
            changes["limits"] = dataclasses.replace(site.limits, speed=speed or site.limits.speed)
            docks = [] if "docks" in fields else docks_of(server, path.parent, frame, encoding)
    if node := fields.get("docks"):
        with node.blamed():
            docks = load_docks(beside(node, "docks"), server, frame, encoding)
    if node := fields.get("keepout_mask"):
        changes["keepout_mask"] = beside(node, "keepout_mask")
    if node := fields.get("speed_mask"):
        changes["speed_mask"] = _speed_mask(node, beside, parameters)
    places = {dock.name: dock.staging for dock in docks}
    if node := fields.get("graph"):
        level = _text(fields, "graph_level") or ""
        changes["graph"] = file = GraphFile(beside(node, "graph"), level, frame, encoding)
        with node.blamed():
            graph = file.load()
        places = {n: Location(*graph.points[i].tolist()) for n, i in graph.names.items()} | places
    changes |= {"docks": tuple(docks)} if docks else {}
    return dataclasses.replace(site, places={**site.places, **places}, **changes)


def with_docks_as_chargers(site: Site) -> Site:
    """A dock that is home, or that the site already lists as a charger, is not added again."""
    homes = [site.home or site.find_place("home"), *(robot.home for robot in site.robots)]
    taken = {home.pose[:2] for home in homes if home}
    ids = {dock.staging.pose[:2]: dock.name for dock in site.docks if dock.charges}
    chargers = [
        dataclasses.replace(
            charger, dock_id=charger.dock_id or ids.get(charger.location.pose[:2], "")
        )
        for charger in site.limits.chargers
    ]
    listed = {charger.dock_id for charger in chargers}
    chargers += [
        Charger(dock.staging, dock_id=dock.name)
        for dock in site.docks
        if dock.charges and dock.name not in listed and dock.staging.pose[:2] not in taken
    ]
    return dataclasses.replace(site, limits=dataclasses.replace(site.limits, chargers=chargers))


def _speed_mask(
    node: Node, beside: Callable[[Node, str], Path], parameters: NodeParameters | None
) -> SpeedMask:
    own = {"file": node}
    if isinstance(node, Mapping):
        own = node.fields("speed_mask", ("file", "base", "multiplier", "unit"))
    if "file" not in own:
        raise node.error("speed_mask needs a 'file'")
    values = speed_filter_of(parameters) if parameters else {}
    values |= {key: own[key].number(key) for key in ("base", "multiplier") if key in own}
    if (unit := _text(own, "unit")) is not None:
        if folded(unit) not in _SPEED_UNITS:
            raise own["unit"].error(f"unit must be percent or m/s, not {quoted(unit)}")
        values["is_percent"] = _SPEED_UNITS[folded(unit)]
    with node.blamed():
        return SpeedMask(beside(own["file"], "speed_mask"), **values)


def _text(fields: dict[str, Node], key: str) -> str | None:
    return fields[key].text(key) if key in fields else None
