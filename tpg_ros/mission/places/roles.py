"""Tell from a key, or a column's heading, which part of a pose it holds."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from tpg_ros.files.text import folded

NAMES = ("name", "label", "title", "waypoint", "place", "location", "station", "room", "id")
# Words that lead to a position. A loose one may just as well be the name of a place.
CONTAINERS = {"pose", "position", "pos", "translation", "transform", "header", "stamped", "xy"}
CONTAINERS |= {"coordinates", "coordinate", "coords", "coord", "xyz"}
LOOSE = {"point", "location", "goal", "target", "waypoint", "wp", "map", "world"}
METRES = {"m": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01, "mm": 0.001}
ANGLES = dict.fromkeys(("deg", "degs", "degree", "degrees", "°"), "degrees")
ANGLES |= dict.fromkeys(("rad", "rads", "radian", "radians"), "radians")
YAWS = ("yaw", "theta", "th", "heading", "angle", "phi", "psi", "rz", "θ", "direction")

_TURNS = {"orientation", "orient", "ori", "rotation", "rot", "quaternion", "quat", "q"}
_EULER = {"rpy", "euler"}
_OFF_THE_MAP = {"lat", "latitude", "lon", "lng", "longitude"}
_UNITS = {*METRES, *ANGLES, "px", "pixel", "pixels", "ft", "feet", "inch"}
_SHORT = {"px": "x", "py": "y", "pz": "z"} | {f"{t}{a}": f"q{a}" for t in "qo" for a in "xyzw"}


class Role(NamedTuple):
    # x, y, z, w, qx to qw, yaw, turn (an orientation as a whole), rpy, pose, frame, unit, gps, or
    # one of NAMES. Empty for a key of the user's own.
    part: str
    unit: str = ""


def words_of(key: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key)
    return re.findall(r"[^\W_]+|°", folded(spaced))


@functools.lru_cache(maxsize=4096)
def role_of(key: str) -> Role:
    """The key may be a path, as in `pose.position.x`."""
    words = [word for word in words_of(key) if word != "in"]
    unit = words.pop() if len(words) > 1 and words[-1] in _UNITS else ""
    if words and words[-1] == "name" and len(words) <= 2 and words[0] in {*NAMES, *LOOSE}:
        return Role("name")
    if len(words) == 1 and words[0] in NAMES:
        return Role(words[0])
    core = [word for word in words if word not in CONTAINERS and word not in LOOSE]
    if words and not core:
        return Role("pose", unit)
    return Role(_part(core), unit)


def is_context(key: str) -> bool:
    """Whether it says something of all the places beside it."""
    return key == "header" or role_of(key).part in ("frame", "unit")


def _part(words: list[str]) -> str:
    turns = _TURNS.intersection(words)
    rest = " ".join(word for word in words if word not in _TURNS and word not in _EULER)
    if _EULER.intersection(words):
        return {"": "rpy", "z": "yaw", "yaw": "yaw"}.get(rest, "")
    if rest in ("x", "y", "z", "w"):
        return "q" * bool(turns) + rest
    if rest in YAWS or rest == "yaw angle":
        return "yaw"
    if turns and not rest:
        return "turn"
    others = {"frame": "frame", "frame id": "frame", "id": "id"} | dict.fromkeys(
        _OFF_THE_MAP, "gps"
    )
    others |= dict.fromkeys(("unit", "units", "angle unit", "angle units", "yaw unit"), "unit")
    return _SHORT.get(rest) or others.get(rest, "")
