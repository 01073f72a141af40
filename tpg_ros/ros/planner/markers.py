"""A tour for RViz: its paths and numbered stops, coloured by subtour or, in a fleet, by robot."""

from __future__ import annotations

import colorsys
import itertools
from collections import Counter
from collections.abc import Iterator

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from tpg_ros.planning import FleetPlan, Tour
from tpg_ros.planning.colours import colour_of

_HUE_STEP = 0.382  # The golden angle keeps any few subtours in a row far apart.
_TEXT_HEIGHT = 0.3


def markers_of(tour: Tour | FleetPlan, header: Header) -> MarkerArray:
    markers = [Marker(header=header, action=Marker.DELETEALL)]  # Those of the last tour.
    for number, one in enumerate([tour] if isinstance(tour, Tour) else tour.tours):
        for marker in (*_paths(one, header), *_stops(one, header)):
            if one.robot:
                red, green, blue = (byte / 255 for byte in bytes.fromhex(colour_of(number)[1:]))
                marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
                marker.ns = f"{one.robot}/{marker.ns}"
            markers.append(marker)
    return MarkerArray(markers=markers)


def _paths(tour: Tour, header: Header) -> Iterator[Marker]:
    legs = itertools.pairwise(tour.waypoints)
    for subtour, its_legs in itertools.groupby(legs, key=lambda leg: leg[1].subtour):
        line = _marker(header, "paths", subtour, Marker.LINE_STRIP, subtour, size=0.05)
        line.points = [
            Point(x=float(x), y=float(y))
            for start, end in its_legs
            for x, y in ((start.x, start.y), *end.path[1:-1], (end.x, end.y))
        ]
        yield line


def _stops(tour: Tour, header: Header) -> Iterator[Marker]:
    visits: Counter[tuple[float, float]] = Counter()
    for number, waypoint in enumerate(tour.waypoints):
        x, y = float(waypoint.x), float(waypoint.y)
        shape = Marker.CUBE if waypoint.action.is_at_a_dock else Marker.SPHERE
        stop = _marker(header, "stops", number, shape, waypoint.subtour, size=0.2)
        stop.pose.position = Point(x=x, y=y)
        yield stop
        # RViz is seen from above, so the numbers of one place are stacked along y.
        visits[x, y] += 1
        text = Marker.TEXT_VIEW_FACING
        label = _marker(header, "numbers", number, text, waypoint.subtour, _TEXT_HEIGHT)
        label.pose.position = Point(x=x, y=y + _TEXT_HEIGHT * visits[x, y], z=_TEXT_HEIGHT)
        label.text = str(number)
        yield label


def _marker(
    header: Header, group: str, number: int, shape: int, subtour: int, size: float
) -> Marker:
    red, green, blue = colorsys.hsv_to_rgb((0.58 + subtour * _HUE_STEP) % 1, 0.85, 0.85)
    colour = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    marker = Marker(header=header, ns=group, id=number, type=shape, color=colour)
    marker.frame_locked = True  # RViz may get it long after TF has forgotten its stamp.
    marker.scale.x = marker.scale.y = marker.scale.z = size
    return marker
