"""Read the robots of a site or a mission file."""

from __future__ import annotations

from typing import Any

from tpg_ros.files.tree import Node, Scalar
from tpg_ros.mission.limits import REMAINING_KEYS, Remaining
from tpg_ros.mission.place_reader import read_location
from tpg_ros.mission.robot import OWN_LIMITS, Robot, check_fleet
from tpg_ros.mission.shift_reader import read_time_node
from tpg_ros.mission.site import Site
from tpg_ros.mission.task_reader import read_names

_KEYS = ("name", "namespace", "skills", "home", "start", *OWN_LIMITS, *REMAINING_KEYS)


def read_robots(node: Node, site: Site) -> tuple[Robot, ...]:
    robots: list[Robot] = []
    for entry in node.items("robots"):
        with entry.blamed():
            robots.append(_read_robot(entry, site))
            robots[-1].limits_from(site.limits)  # Refuses a wrong amount, with this line.
            check_fleet(robots)
    return tuple(robots)


def _read_robot(node: Node, site: Site) -> Robot:
    """A name alone will do."""
    if isinstance(node, Scalar):
        return Robot("" if node.is_null else node.text("a robot"))
    fields = node.fields("a robot", _KEYS)
    own: dict[str, Any] = {
        key: read_location(fields[key], site, key) for key in ("home", "start") if key in fields
    }
    if "namespace" in fields:
        own["namespace"] = fields["namespace"].text("namespace")
    if "skills" in fields:
        own["skills"] = read_names(fields["skills"], "skills")
    left = {name: fields[key].number(key) for key, name in REMAINING_KEYS.items() if key in fields}
    return Robot(
        fields["name"].text("name") if "name" in fields else "",
        limits={key: _read_limit(fields[key], key) for key in OWN_LIMITS if key in fields},
        remaining=Remaining(**left),
        **own,
    )


def _read_limit(node: Node, key: str) -> Any:
    if key == "latest_return":
        return read_time_node(node, key)
    return node.flag(key) if key == "home_charges" else node.number(key)
