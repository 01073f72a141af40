"""Read the JSON of a request, and name whatever is wrong with it."""

from __future__ import annotations

import json
from typing import Any

from tpg_ros.console.web.limits import EDITS
from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted, suggestion, tidy
from tpg_ros.mission import Location
from tpg_ros.mission.site_editor import Edits

_KINDS = {
    str: "text",
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_PLACE = {"name": str, "x": float, "y": float, "yaw": float, "was": str}


def parse(data: bytes) -> Any:
    try:
        value = json.loads(data or b"{}")
        json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, RecursionError) as error:
        raise InputError(f"the body is not JSON: {error}") from None
    return value


def fields(value: Any, kinds: dict[str, type], *needed: str, what: str = "the body") -> Any:
    """Return the object without its nulls."""
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a JSON object")
    given = {key: item for key, item in value.items() if item is not None}
    for key, item in given.items():
        if key not in kinds:
            raise InputError(f"unknown key {quoted(key)} in {what}{suggestion(key, kinds)}")
        if kinds[key] is float and type(item) is int and abs(item) < 2**63:
            given[key] = item = float(item)
        if type(item) is not kinds[key]:
            raise InputError(f"{quoted(key)} must be {_KINDS[kinds[key]]}")
    if missing := [key for key in needed if key not in given]:
        raise InputError(f"{what} needs {quoted(missing[0])}")
    return given


def names(values: list[Any], what: str) -> list[str]:
    if not all(isinstance(value, str) for value in values):
        raise InputError(f"{quoted(what)} must be a list of texts")
    return values


def edits_in(body: dict[str, Any]) -> Edits:
    kinds: dict[str, type] = {"places": list, "removed": list, "home": str}
    given = fields(body.get("edits", {}), kinds, what="'edits'")
    rows, removed = given.get("places", []), names(given.get("removed", []), "removed")
    if len(rows) + len(removed) > EDITS:
        raise InputError(f"more than the limit of {EDITS} edits")
    changed, added = {}, []
    for row in (fields(row, _PLACE, "name", "x", "y", what="a place") for row in rows):
        place = Location(row["x"], row["y"], row.get("yaw"), tidy(row["name"]))
        if "was" in row:
            changed[row["was"]] = place
        else:
            added.append(place)
    return Edits(changed, added, removed, given.get("home"))
