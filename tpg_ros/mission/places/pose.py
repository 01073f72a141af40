"""Read one pose from its parts. Nothing is guessed: not a unit, not an order, not a frame."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tpg_ros.files.text import as_number, folded, nearest, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.mission.location import Location, yaw_of_quaternion
from tpg_ros.mission.places.hints import Hints
from tpg_ros.mission.places.roles import ANGLES, METRES, NAMES, Role, role_of

_MOST_RADIANS = math.tau + 0.02  # A rounded full turn.
_TILT = 0.3  # The share of a quaternion that may lie off the vertical axis.
_WITH_UNIT = re.compile(r"(.*?\d)\s*(°|[a-z]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """What holds for a part of a file."""

    hints: Hints
    is_own: bool = False  # It is in one of our own forms, whose unit has always been radians.
    frame: Node | None = None

    def within(self, pairs: Iterable[tuple[str, Node]]) -> Reading:
        """Take up the frame and the unit that a mapping states for all that is in it."""
        reading = self
        for key, node in leaves(pairs):
            part = role_of(key).part
            if part == "frame" and isinstance(node, Scalar) and node.value:
                reading = dataclasses.replace(reading, frame=node)
            elif part == "unit" and isinstance(node, Scalar):
                reading = reading._in_unit(node)
        return reading

    def _in_unit(self, node: Scalar) -> Reading:
        if (unit := folded(node.value)) in ANGLES and not self.hints.angle_unit:
            hints = dataclasses.replace(self.hints, angle_unit=ANGLES[unit])
            return dataclasses.replace(self, hints=hints)
        if METRES.get(unit, 1) != 1 or unit.startswith(("px", "pixel")):
            raise node.error(f"places must be in metres, not in {quoted(node.value)}")
        return self


class Part:
    def __init__(self, node: Node, unit: str) -> None:
        self.node, self.unit = node, unit
        match = _WITH_UNIT.fullmatch(node.value.strip()) if isinstance(node, Scalar) else None
        if match and folded(match[2]) in {*METRES, *ANGLES}:
            self.node, self.unit = dataclasses.replace(node, value=match[1]), folded(match[2])  # type: ignore[call-arg]


Parts = dict[str, Part]


def leaves(pairs: Iterable[tuple[str, Node]]) -> Iterator[tuple[str, Node]]:
    """Follow the keys that lead to parts of a pose, as in a ROS message."""
    for key, node in pairs:
        if isinstance(node, Mapping) and role_of(key).part in ("pose", "location", "turn", "rpy"):
            yield from leaves((f"{key}.{inner.value}", child) for inner, child in node.value)
        elif not node.is_null:
            yield key, node


def parts_of(pairs: Iterable[tuple[str, Node]], hints: Hints) -> Parts:
    found = [(key, _role_for(key, node), node) for key, node in leaves(pairs)]
    has_turn = any(role.part in ("yaw", "turn", "rpy", "qw") for _, role, _ in found)
    parts: Parts = {}
    for key, role, node in found:
        named: Iterable[tuple[str, Node]] = [(role.part, node)] if role.part else []
        if role.part == "pose" and (row := as_row(node)):
            is_position = has_turn or not folded(key).endswith("pose")
            named = _numbered(node, row, hints, "z" if is_position else "yaw")
        elif role.part in ("turn", "rpy"):
            named = _orientation(node, hints)
        for part, value in named:
            if part in parts and part not in (*NAMES, "frame", "unit", "gps", "pose"):
                raise node.error(f"{quoted(key)} gives the {part} of this place a second time")
            parts[part] = Part(value, role.unit)
    return parts


def parts_in_row(node: Node, row: list[Node], hints: Hints) -> Parts:
    return {part: Part(value, "") for part, value in _numbered(node, row, hints, "yaw")}


def as_row(node: Node) -> list[Node]:
    """The numbers of a list, or of a text such as `(1, 2)`. Empty if it is anything else."""
    row: list[Node] = node.value if isinstance(node, Sequence) else []
    if isinstance(node, Scalar) and ", " not in node.value and node.value.count(",") == 1:
        return []  # That may be a decimal comma.
    if isinstance(node, Scalar):
        row = [
            Scalar(node.file, node.line, t) for t in re.split(r"[\s,;]+", node.value.strip("()[] "))
        ]
    are_numbers = all(isinstance(v, Scalar) and as_number(v.value) is not None for v in row)
    return row if len(row) > 1 and are_numbers else []


def name_in(parts: Parts) -> str:
    nodes = (parts[key].node for key in NAMES if key in parts)
    return next((node.text("a name") for node in nodes if isinstance(node, Scalar)), "")


def location_of(parts: Parts, reading: Reading, where: Node) -> Location:
    frame = parts["frame"].node if "frame" in parts else reading.frame
    if frame and frame.text("a frame").lstrip("/") not in ("", reading.hints.frame):
        name = quoted(frame.text("a frame"))
        raise frame.error(
            f"the frame is {name}, and places must be in '{reading.hints.frame}'. If that is your "
            f"map's frame, say map_frame: {name}"
        )
    x, y = (_metres(parts[axis], axis) for axis in "xy")
    with where.blamed():
        return Location(x, y, _heading(parts, reading, where))


def refuse_misspelt_yaw(pairs: Iterable[tuple[str, Node]], parts: Parts) -> None:
    """A key of the user's own is passed over, but this one would silently lose the heading."""
    if parts.keys().isdisjoint(("yaw", "qw", "w")):
        for key, node in leaves(pairs):
            meant = nearest(
                key.rpartition(".")[2], ("yaw", "theta", "orientation", "heading"), 0.66
            )
            if (
                meant
                and not role_of(key).part
                and abs(len(key.rpartition(".")[2]) - len(meant)) < 2
            ):
                raise node.error(f"unknown key {quoted(key)} in a place; did you mean '{meant}'?")


def radians(part: Part, reading: Reading) -> float:
    if part.unit and part.unit not in ANGLES:
        raise part.node.error(f"a yaw must be in radians or degrees, not in {quoted(part.unit)}")
    value, unit = part.node.number("yaw"), ANGLES.get(part.unit, reading.hints.angle_unit)
    if not unit and _MOST_RADIANS < abs(value) < math.inf:
        cause = (
            f"the yaw {value:g} is beyond 2 pi, so it looks like degrees. If it is, say "
            "angle_unit: degrees in the site file, or give --angle-unit degrees"
        )
        if not reading.is_own:
            raise part.node.error(cause)
        part.node.warn(f"{cause}; until then it is read as radians")
    return math.radians(value) if unit == "degrees" else value


def _role_for(key: str, node: Node) -> Role:
    role = role_of(key)
    return Role("pose") if role.part in ("location", "waypoint") and as_row(node) else role


def _numbered(node: Node, row: list[Node], hints: Hints, third: str) -> list[tuple[str, Node]]:
    columns = hints.columns
    if len(columns) == len(row):
        return [(part, v) for c, v in zip(columns, row, strict=True) if (part := role_of(c).part)]
    if len(row) in (2, 3):
        return list(zip(("x", "y", third), row, strict=False))
    if len(row) == 7 and hints.quaternion_order:
        return list(
            zip(("x", "y", "z", *(f"q{a}" for a in hints.quaternion_order)), row, strict=True)
        )
    example = {4: "x, y, z, yaw", 6: "x, y, z, roll, pitch, yaw", 7: "x, y, z, qx, qy, qz, qw"}
    raise node.error(
        f"a list of {len(row)} numbers is ambiguous. Say what each is, as in "
        f"place_columns: [{example.get(len(row), 'x, y, yaw')}]"
    )


def _orientation(node: Node, hints: Hints) -> list[tuple[str, Node]]:
    row = as_row(node)
    if len(row) == 4 and hints.quaternion_order:
        return list(zip((f"q{axis}" for axis in hints.quaternion_order), row, strict=True))
    if len(row) == 4:
        raise node.error(
            "a quaternion as a list is ambiguous, as w may come first or last. Say "
            "quaternion_order: xyzw (as in ROS) or wxyz"
        )
    if len(row) == 3:  # Roll, pitch and yaw.
        return [("yaw", row[2])]
    return [("yaw", node)]


def _metres(part: Part, axis: str) -> float:
    if part.unit and part.unit not in METRES:
        raise part.node.error(f"{axis} must be in metres, not in {quoted(part.unit)}")
    return part.node.number(axis) * METRES.get(part.unit, 1.0)


def _heading(parts: Parts, reading: Reading, where: Node) -> float | None:
    yaw = radians(parts["yaw"], reading) if "yaw" in parts else None
    if "w" in parts:  # A bare w is a quaternion's. So is z then, unless it has a qz too.
        parts = {"qw": parts["w"], **({"qz": parts["z"]} if "z" in parts else {}), **parts}
    if parts.keys().isdisjoint(("qx", "qy", "qz", "qw")):
        return yaw
    if "qw" not in parts:
        raise where.error("its orientation has no w, so it is unclear; give all of it, or a yaw")
    w, x, y, z = (parts[q].node.number(q) if q in parts else 0.0 for q in ("qw", "qx", "qy", "qz"))
    size = math.hypot(w, x, y, z)
    if size == 0:
        return yaw
    if size == math.inf:
        raise where.error("its quaternion must be finite")
    if math.hypot(x, y) > _TILT * size or ("w" in parts and abs(size - 1) > 0.05):
        raise where.error(
            "its quaternion is not that of a robot standing upright; check the order of its values"
        )
    turn = yaw_of_quaternion(w, x, y, z)
    if yaw is not None and abs(math.remainder(yaw - turn, math.tau)) > 0.05:
        raise where.error(f"its yaw is {yaw:.2f} rad, but its quaternion says {turn:.2f}; keep one")
    return turn
