"""Read resource/tour.rviz as RViz does. Humble's and Jazzy's agree on all of this."""

import yaml
from geometry_msgs.msg import PolygonStamped
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from visualization_msgs.msg import MarkerArray

from support.data import ROOT

CONFIG = yaml.safe_load((ROOT / "resource" / "tour.rviz").read_text())["Visualization Manager"]
# RViz ignores a key or a policy that it does not know, and says nothing.
_DISPLAYS = {
    "Map": (OccupancyGrid, {"Alpha", "Color Scheme", "Draw Behind"}),
    "MarkerArray": (MarkerArray, set()),
    "Path": (Path, {"Color", "Line Style", "Pose Style"}),
    "Polygon": (PolygonStamped, {"Alpha", "Color"}),
}
_DURABILITIES = {"Volatile": "VOLATILE", "Transient Local": "TRANSIENT_LOCAL"}
_RELIABILITIES = {"Reliable": "RELIABLE", "Best Effort": "BEST_EFFORT"}


def subscriptions():
    """The type and the QoS with which it listens to each topic."""
    found = {}
    for display in CONFIG["Displays"]:
        kind, keys = _DISPLAYS[display["Class"].removeprefix("rviz_default_plugins/")]
        topic = display["Topic"]
        assert display.keys() <= keys | {"Class", "Name", "Enabled", "Topic"}
        assert topic.keys() <= {"Value", "Depth", "Durability Policy", "Reliability Policy"}
        qos = QoSProfile(
            depth=topic.get("Depth", 5),
            durability=DurabilityPolicy[_DURABILITIES[topic.get("Durability Policy", "Volatile")]],
            reliability=ReliabilityPolicy[
                _RELIABILITIES[topic.get("Reliability Policy", "Reliable")]
            ],
        )
        found[topic["Value"]] = kind, qos
    return found


def first_messages(client, topics):
    heard = {
        name: client.listen(subscriptions()[name][0], name, subscriptions()[name][1])
        for name in topics
    }
    client.until(lambda: all(heard.values()))
    return {name: messages[0] for name, messages in heard.items()}
