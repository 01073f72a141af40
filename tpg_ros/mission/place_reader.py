"""Read locations, and tables of places in each form that they come in."""

from __future__ import annotations

from tpg_ros.files.text import folded, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.mission.location import Location, yaw_of_quaternion
from tpg_ros.mission.site import Site

PLACE_COLUMNS = ("name", "x", "y", "yaw")
REQUIRED_PLACE_COLUMNS = ("name", "x", "y")


def read_location(node: Node, site: Site, what: str) -> Location:
    """Read a place's name, `[x, y]`, `[x, y, yaw]` or `{x: .., y: .., yaw: ..}`."""
    with node.blamed():
        if isinstance(node, Scalar):
            return site.locate(node.text(what))
        if isinstance(node, Mapping):
            return _from_fields(node, node.fields(what, ("x", "y", "yaw")), what)
        x, y, *yaw = _numbers(node, what, "[x, y] or [x, y, yaw]", (2, 3))
        return Location(x, y, yaw[0] if yaw else None)


def read_places(node: Node) -> dict[str, Location]:
    """Read a mapping of names to poses, a list of rows, or the waypoints that RViz saves."""
    if isinstance(node, Sequence):
        return _from_rows(node.value)
    if is_rviz_file(node):
        waypoints = node.pairs("the file")[0][1].pairs("waypoints")
        return {key.text("a name"): _from_rviz(value) for key, value in waypoints}
    return {
        key.text("a name"): read_location(value, Site(), f"the place {quoted(key.value)}")
        for key, value in node.pairs("places")
    }


def is_rviz_file(node: Node) -> bool:
    return isinstance(node, Mapping) and node.keys() == {"waypoints"}


def _from_rows(rows: list[Node]) -> dict[str, Location]:
    places: dict[str, Location] = {}
    first_lines: dict[str, int] = {}
    for row in rows:
        fields = row.fields("a place", PLACE_COLUMNS)
        if "name" not in fields:
            raise row.error("a place needs a name")
        name = fields["name"].text("name")
        if folded(name) in first_lines:
            first = first_lines[folded(name)]
            raise row.error(f"duplicate place {quoted(name)}, first on line {first}")
        first_lines[folded(name)] = row.line
        places[name] = _from_fields(row, fields, f"the place {quoted(name)}")
    return places


def _from_fields(node: Node, fields: dict[str, Node], what: str) -> Location:
    if "x" not in fields or "y" not in fields:
        raise node.error(f"{what} needs both x and y")
    yaw = fields["yaw"].number("yaw") if "yaw" in fields else None
    with node.blamed():
        return Location(fields["x"].number("x"), fields["y"].number("y"), yaw)


def _from_rviz(node: Node) -> Location:
    fields = node.fields("a waypoint", ("pose", "orientation"))
    if len(fields) < 2:
        raise node.error("a waypoint needs a pose and an orientation")
    x, y, _ = _numbers(fields["pose"], "pose", "[x, y, z]", (3,))
    # The panel writes w first, unlike ROS messages.
    yaw = yaw_of_quaternion(*_numbers(fields["orientation"], "orientation", "[w, x, y, z]", (4,)))
    with node.blamed():
        return Location(x, y, yaw)


def _numbers(node: Node, what: str, form: str, counts: tuple[int, ...]) -> list[float]:
    items = node.items(what)
    if len(items) not in counts:
        raise node.error(f"{what} must be {form}, not a list of {len(items)}")
    return [item.number(f"each value of {what}") for item in items]
