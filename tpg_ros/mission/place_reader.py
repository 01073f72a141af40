"""Read locations, and the places of a site file or of a file that holds nothing else."""

from __future__ import annotations

from tpg_ros.files.text import keyword, quoted
from tpg_ros.files.tree import Mapping, Node, Scalar, Sequence
from tpg_ros.mission.location import Location, yaw_of_quaternion
from tpg_ros.mission.places.finder import find_places
from tpg_ros.mission.places.hints import Hints
from tpg_ros.mission.places.pose import Part, Reading, leaves, radians
from tpg_ros.mission.places.roles import role_of
from tpg_ros.mission.site import Site

PLACE_COLUMNS = ("name", "x", "y", "yaw")
REQUIRED_PLACE_COLUMNS = ("name", "x", "y")


def read_location(node: Node, site: Site, what: str) -> Location:
    """Read a place's name, `[x, y]`, `[x, y, yaw]` or `{x: .., y: .., yaw: ..}`."""
    reading = Reading(site.hints, is_own=True)
    with node.blamed():
        if isinstance(node, Scalar):
            return site.locate(node.text(what))
        if isinstance(node, Mapping):
            _refuse_unknown_keys(node, what)
            if not (found := find_places(Sequence(node.file, node.line, [node]), reading)):
                raise node.error(f"{what} needs both x and y")
            return next(iter(found.values()))
        if len(values := node.items(what)) not in (2, 3):
            raise node.error(f"{what} must be [x, y] or [x, y, yaw], not a list of {len(values)}")
        x, y = (value.number(f"each value of {what}") for value in values[:2])
        return Location(x, y, radians(Part(values[2], ""), reading) if values[2:] else None)


def read_places(
    node: Node, hints: Hints | None = None, *, strict: bool = False, is_own: bool = False
) -> dict[str, Location]:
    """With `strict`, as within a site file, a key that is no part of a pose is refused."""
    hints = hints or Hints()
    if is_rviz_file(node) and not hints.quaternion_order:
        waypoints = node.pairs("the file")[0][1].pairs("waypoints")
        return {key.text("a name"): _from_rviz(value) for key, value in waypoints}
    if isinstance(node, Mapping) and (strict or _is_plain(node)) and not hints.columns:
        site = Site(hints=hints)
        return {
            key.text("a name"): read_location(value, site, f"the place {quoted(key.value)}")
            for key, value in node.value
        }
    for entry in node.items("places") if strict and not isinstance(node, Mapping) else ():
        _refuse_unknown_keys(entry, "a place")
    is_own |= strict or (isinstance(node, Sequence) and all(map(_is_plain_row, node.value)))
    if not (places := find_places(node, Reading(hints, is_own))) and not is_own:
        raise node.error("no places were found; each needs an x and a y")
    return places


def is_rviz_file(node: Node) -> bool:
    """Whether it is what Nav2's panel saves."""
    if not (isinstance(node, Mapping) and node.keys() == {"waypoints"}):
        return False
    waypoints = node.value[0][1]
    return isinstance(waypoints, Mapping) and all(
        isinstance(entry, Mapping)
        and entry.keys() == {"pose", "orientation"}
        and all(isinstance(value, Sequence) for _, value in entry.value)
        for _, entry in waypoints.value
    )


def _is_plain(node: Mapping) -> bool:
    """Whether it is our own form, in which each name has two or three numbers."""

    def is_pose(value: Node) -> bool:
        numbers = value.value if isinstance(value, Sequence) else []
        return len(numbers) in (2, 3) and all(isinstance(number, Scalar) for number in numbers)

    return not node.keys() >= {"x", "y"} and all(is_pose(value) for _, value in node.value)


def _is_plain_row(node: Node) -> bool:
    return isinstance(node, Mapping) and {"name"} <= node.keys() <= set(PLACE_COLUMNS)


def _refuse_unknown_keys(node: Node, what: str) -> None:
    if isinstance(node, Mapping):
        pairs = ((key.value, value) for key, value in node.value)
        known = [keyword(key.partition(".")[0]) for key, _ in leaves(pairs) if role_of(key).part]
        node.fields(what, dict.fromkeys([*PLACE_COLUMNS, *known]))


def _from_rviz(node: Node) -> Location:
    fields = node.fields("a waypoint", ("pose", "orientation"))
    x, y, _ = _numbers(fields["pose"], "pose", "[x, y, z]", 3)
    # The panel writes w first, unlike ROS messages.
    w, *axis = _numbers(fields["orientation"], "orientation", "[w, x, y, z]", 4)
    if abs(axis[0]) + abs(axis[1]) > 0.1:
        node.warn("as [w, x, y, z] this is not upright; if w is last, say quaternion_order: xyzw")
    with node.blamed():
        return Location(x, y, yaw_of_quaternion(w, *axis))


def _numbers(node: Node, what: str, form: str, count: int) -> list[float]:
    items = node.items(what)
    if len(items) != count:
        raise node.error(f"{what} must be {form}, not a list of {len(items)}")
    return [item.number(f"each value of {what}") for item in items]
