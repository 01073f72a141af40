"""A site as the page draws it."""

from __future__ import annotations

from typing import Any

import numpy as np

from tpg_ros.checking import Finding, check_site
from tpg_ros.console.site_file import Draft, SiteFile
from tpg_ros.console.task_input import task_view
from tpg_ros.files.text import folded
from tpg_ros.maps import load_map
from tpg_ros.maps.graph import RouteGraph
from tpg_ros.mission import Location, Site
from tpg_ros.mission.command import KEYWORDS
from tpg_ros.planning.colours import colour_of
from tpg_ros.trips import Monitor

_MOST_LANES = 50_000


def site_view(file: SiteFile, draft: Draft) -> dict[str, Any]:
    site, own = draft.site, file.own_places(draft)
    docks = {folded(dock.name) for dock in site.docks}
    home = site.home or site.find_place("home")

    def origin_of(name: str) -> str:
        return "dock" if name in docks else "site" if name in (own or ()) else "other"

    return {
        "name": file.path.name,
        "revision": draft.revision,
        "editable": own is not None,
        "map": _map_view(site),
        "places": [
            _point(site.place(name)) | {"origin": origin_of(folded(name))} for name in site.places
        ],
        "home": home and _point(home),
        "chargers": [_point(charger.location) for charger in site.limits.chargers],
        "lanes": _lanes(site.graph.load()) if site.graph else [],
        "robots": [
            {
                "name": robot.name,
                "colour": colour_of(number),
                "home": robot.home and _point(robot.home),
                "skills": list(robot.skills),
            }
            for number, robot in enumerate(site.robots)
        ],
        "items": list(site.items),
        "keywords": KEYWORDS,
        "tasks": [task_view(task, site) for task in draft.tasks],
    }


def findings_of(draft: Draft, monitor: Monitor) -> dict[str, Any]:
    findings = check_site(draft.site, monitor=monitor, threads=1) + draft.warnings
    return {"findings": list(map(Finding.as_json, findings))}


def _point(place: Location) -> dict[str, Any]:
    return {"name": place.name, "x": place.x, "y": place.y, "yaw": place.yaw}


def _map_view(site: Site) -> dict[str, Any] | None:
    if site.map is None:
        return None
    occupancy = load_map(site.map)
    return {
        "extent": occupancy.extent,
        "known": occupancy.known_extent,
        "has_keepout": bool(site.keepout_mask),
        "has_speed_zones": bool(site.speed_mask),
    }


def _lanes(graph: RouteGraph) -> list[list[float]]:
    """Each is x and y of both ends, and 1 if it is one-way. A two-way lane comes once."""
    pairs = set(map(tuple, graph.lanes.tolist()))
    points = np.round(graph.points, 3).tolist()
    return [
        [*points[start], *points[end], int((end, start) not in pairs)]
        for start, end in sorted(pairs)
        if start < end or (end, start) not in pairs
    ][:_MOST_LANES]
