import pytest

from tpg_ros.ros.simulation.nav2_parameters import STOCK_CHANGES, adapted

COSTMAP = """
local_costmap:
  local_costmap:
    ros__parameters:
      width: 3
      marks: {scan: {topic: /scan}, other: {topic: <robot_namespace>/points}}
      door_topic: /doors
      footprint_topic: /local_costmap/published_footprint
"""


@pytest.mark.parametrize("root", ["", "/ant/"])
def test_only_the_robots_own_topics_move(write, root):
    content = adapted(write("nav2.yaml", root + COSTMAP.lstrip()), "ant", {})
    values = {
        "width": 3,
        "marks.scan.topic": "/ant/scan",
        "marks.other.topic": "/ant/points",
        "door_topic": "/doors",
        "footprint_topic": "/ant/local_costmap/published_footprint",
    }
    assert content == {"local_costmap": {"local_costmap": {"ros__parameters": values}}}


def test_with_no_namespace_only_the_changes_are_made(write):
    values = "{odom_topic: /odom, default_server_timeout: 20}"
    file = write("nav2.yaml", f"bt_navigator: {{ros__parameters: {values}}}")
    values = {"odom_topic": "/odom", **STOCK_CHANGES["bt_navigator"]}
    assert adapted(file, "", STOCK_CHANGES) == {"bt_navigator": {"ros__parameters": values}}
