import pytest

from tpg_ros.errors import InputError
from tpg_ros.ros.planner.own_planner import OwnPlanner

NAV2 = """
planner_server:
  ros__parameters: {planner_plugins: [Smac], Smac: {plugin: smac, minimum_turning_radius: 0.6}}
global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.3
      filters: [keepout_filter, speed_filter]
      keepout_filter: {enabled: KEEPOUT_ZONE_ENABLED, filter_info_topic: zones}
      speed_filter: {plugin: "nav2_costmap_2d::SpeedFilter", speed_limit_topic: speed_limit}
      obstacle_layer: {front: {topic: scan}, rear: {topic: <robot_namespace>/rear}}
filter_info_server:
  ros__parameters: {mask_topic: my_mask}
"""


@pytest.mark.parametrize(("namespace", "robot"), [("", ""), ("ant", "/ant"), ("/a/b/", "/a/b")])
def test_it_plans_as_the_navigators_server_does_from_the_same_topics(write, namespace, robot):
    own = OwnPlanner.beside(namespace, write("nav2.yaml", NAV2))
    server, costmap = (section["ros__parameters"] for section in own.parameters.values())
    assert list(own.parameters) == [
        f"{robot}/own_planner/planner_server",
        f"{robot}/own_planner/global_costmap/global_costmap",
    ]
    assert (server["Smac.minimum_turning_radius"], costmap["robot_radius"]) == (0.6, 0.3)
    assert costmap["obstacle_layer.rear.topic"] == f"{robot}/rear"
    assert costmap["keepout_filter.enabled"] is True
    remapped = dict(own.remappings)
    for topic in ("map", "map_updates", "scan", "zones", "my_mask", "global_costmap/footprint"):
        assert remapped[f"{robot}/own_planner/{topic}"] == f"{robot}/{topic}"
    assert remapped["/tf"] == f"{robot}/tf"


def test_it_never_commands_the_robot(write):
    own = OwnPlanner.beside("", write("nav2.yaml", NAV2))
    assert "speed" not in str(own.parameters) + str(own.remappings)


def test_a_file_without_a_costmap_is_refused(write):
    with pytest.raises(InputError, match="no ros__parameters for /global_costmap/global_costmap"):
        OwnPlanner.beside("", write("nav2.yaml", NAV2.replace("global_costmap", "local_costmap")))
