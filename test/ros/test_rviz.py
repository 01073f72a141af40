"""test_launch.py does the same for Nav2's topics, where its simulation is installed."""

import math

from visualization_msgs.msg import Marker

from support import rviz
from support.requests import README_COMMAND, plan

OURS = ["tour_planner/markers", "tour_planner/waypoints"]
NAV2S = ["map", "global_costmap/published_footprint"]


def test_each_topic_is_ours_or_nav2s_and_follows_the_namespace():
    assert sorted(rviz.subscriptions()) == sorted(OURS + NAV2S)
    tools = [tool["Topic"]["Value"] for tool in rviz.CONFIG["Tools"] if "Topic" in tool]
    assert tools == ["initialpose", "clicked_point"]


def test_an_rviz_that_starts_late_gets_a_tour_that_it_can_draw(office):
    plan(office.client, command=README_COMMAND)
    array, path = rviz.first_messages(office.client, OURS).values()
    clear, *markers = array.markers
    assert (clear.action, clear.ns) == (Marker.DELETEALL, "")  # With a name, only that group goes.
    assert len({(marker.ns, marker.id) for marker in array.markers}) == len(array.markers)
    for marker in markers:
        assert marker.header.frame_id == rviz.CONFIG["Global Options"]["Fixed Frame"]
        assert (marker.frame_locked, marker.pose.orientation.w, marker.color.a) == (True, 1, 1)
        assert min(marker.scale.x, marker.scale.z) > 0
        assert marker.type != Marker.LINE_STRIP or len(marker.points) > 1
        assert all(math.isfinite(point.x + point.y) for point in marker.points)
    turns = [pose.pose.orientation for pose in path.poses]
    assert {round(math.hypot(turn.z, turn.w), 6) for turn in turns} == {1}
