"""Read the keys that make a shift of a tour: times, the objective and chargers."""

from __future__ import annotations

import re
from typing import Any

from tpg_ros.files.text import keyword, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar
from tpg_ros.mission.limits import Charger
from tpg_ros.mission.place_reader import read_location
from tpg_ros.mission.site import Site
from tpg_ros.mission.times import Time, read_time

_DAY_NUMBER = re.compile(r"(0|[45]\d{4})[.,]\d{4,}")


def read_time_node(node: Node, what: str) -> Time:
    """A table's cell knows its own decimal mark."""
    text = node.text(what)
    if _DAY_NUMBER.fullmatch(text):
        raise node.error(
            f"{what} {quoted(text)} looks like a spreadsheet's number of days; format the column "
            "as a time, or round it if it is seconds"
        )
    with node.blamed():
        return read_time(node.number(what) if "," in text else text, what)


def read_shift(fields: dict[str, Node]) -> dict[str, Any]:
    """The values that are neither amounts nor flags, but for the chargers."""
    values: dict[str, Any] = {
        key: read_time_node(fields[key], key)
        for key in ("start_time", "latest_return")
        if key in fields
    }
    if "objective" in fields:
        values["objective"] = keyword(fields["objective"].text("objective"))
    return values


def read_chargers(node: Node, site: Site) -> tuple[Charger, ...]:
    entries = [node] if isinstance(node, Scalar) else node.items("chargers")
    return tuple(_read_charger(entry, site) for entry in entries)


def _read_charger(node: Node, site: Site) -> Charger:
    if not isinstance(node, Mapping) or "x" in node.keys():  # noqa: SIM118 - It is no dict.
        return Charger(read_location(node, site, "a charger"))
    fields = node.fields("a charger", ("place", "power", "dock_id"))
    if "place" not in fields:
        raise node.error("a charger needs a place")
    with node.blamed():
        return Charger(
            read_location(fields["place"], site, "a charger's place"),
            fields["power"].number("power") if "power" in fields else None,
            fields["dock_id"].text("dock_id") if "dock_id" in fields else "",
        )
