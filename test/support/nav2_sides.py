"""Nav2's own servers and our stand-ins for them, behind the same few controls."""

import contextlib
import math
import signal
from pathlib import Path

from ament_index_python.packages import get_package_prefix, get_packages_with_prefixes
from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from PIL import Image, ImageDraw

from support.data import OFFICE
from support.processes import SUPPORT, Process
from tpg_ros.mission import Pose
from tpg_ros.ros.clients.robot_state import LATCHED
from tpg_ros.ros.messages.geometry import pose_to_ros

# In the office's corridor, which runs along y = 6. The dock is as in real_nav2.yaml.
HOME, DOCK = Pose(3.0, 6.0, math.pi), Pose(2.3, 6.0, math.pi)
BOX, CAGE = Pose(12.0, 6.0, 0.0), Pose(18.0, 9.5, 0.0)
PLUGINS = ["GridBased", "ThetaStar", "SmacHybrid"]
MAX_PLANNING_TIME = 0.7

_EXECUTABLES = {
    "map_server": ("nav2_map_server", "map_server"),
    "planner_server": ("nav2_planner", "planner_server"),
    "controller_server": ("nav2_controller", "controller_server"),
    "behavior_server": ("nav2_behaviors", "behavior_server"),
    "bt_navigator": ("nav2_bt_navigator", "bt_navigator"),
    "docking_server": ("opennav_docking", "opennav_docking"),
    "loopback_simulator": ("nav2_loopback_sim", "loopback_simulator"),
}
_PLUGIN_PACKAGES = (
    "nav2_navfn_planner",
    "nav2_regulated_pure_pursuit_controller",
    "nav2_smac_planner",
    "nav2_theta_star_planner",
)


def missing_packages():
    needed = {package for package, _ in _EXECUTABLES.values()}.union(_PLUGIN_PACKAGES)
    return sorted(needed.difference(get_packages_with_prefixes()))


def draw_map(folder):
    """The office, with a box of 0.4 m at BOX and a closed fence of 1.8 m round CAGE."""
    image = Image.open(OFFICE / "office.png").convert("L")
    for place, cells, fill in ((BOX, 4, 0), (CAGE, 18, None)):
        x, y = round(place.x / 0.05), image.height - round(place.y / 0.05)
        corners = (x - cells, y - cells, x + cells - 1, y + cells - 1)
        ImageDraw.Draw(image).rectangle(corners, fill, outline=0, width=2)
    image.save(folder / "office.png")
    (folder / "office.yaml").write_text((OFFICE / "office.yaml").read_text())
    return folder / "office.yaml"


class StandIns:
    def __init__(self, stage):
        self.client, self._stage, self._map = stage.client, stage, draw_map(stage.folder)
        self._planning = {"map": self._map, "plugins": PLUGINS, "costmap": True, "delay": 0.05}
        self._planning["max_planning_time"] = MAX_PLANNING_TIME
        self._driving = {"map": self._map, "home": HOME[:2], "dock": DOCK[:2], "speed": 3}
        self._driving["creep_speed"] = 0.7
        self._planner = self._robot = None
        self._poses = self.client.listen(PoseWithCovarianceStamped, "amcl_pose", LATCHED)

    def start_planner(self):
        """It is configured, and not active."""
        self._planner = self._stage.stand_in("stand_in_planner", **self._planning, inactive=True)

    def begin_activation(self):
        """It cannot end, since the robot has no pose."""
        self._planner.behave(**self._planning, activating=True)

    def finish_activation(self):
        self._planner.behave(**self._planning)

    def kill_planner(self):
        self._planner.stop(signal.SIGKILL)

    def start_robot(self):
        self._robot = self._stage.stand_in("stand_in_robot", **self._driving)

    def place_robot(self, pose):
        self._behave(start=pose[:2])

    def deactivate_navigator(self):
        self._behave(inactive=True)

    def restart_docking_server(self):
        self._behave(start=self.position(), docked="unknown to Nav2")

    def position(self):
        self.client.spin_for(0.1)
        point = self.client.until(lambda: self._poses)[-1].pose.pose.position
        return point.x, point.y

    def _behave(self, **behaviour):
        self._robot.behave(**self._driving, **behaviour)
        self.client.until(lambda: self._robot.events("ready"))


class RealNav2:
    """The installed servers, on Nav2's loopback simulator, with no lifecycle manager."""

    def __init__(self, stage):
        from tf2_msgs.msg import TFMessage
        from tf2_ros import Buffer

        self.client, self._stage, self._map = stage.client, stage, draw_map(stage.folder)
        self._processes, self._transforms = {}, Buffer()
        self.client.create_subscription(TFMessage, "tf", self._take_transforms, 100)
        self._placer = self.client.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self._start("loopback_simulator")
        self._start_active("map_server")

    def start_planner(self):
        self._start_managed("planner_server")
        self._finish(self._change("planner_server", Transition.TRANSITION_CONFIGURE))

    def begin_activation(self):
        self._activation = self._change("planner_server", Transition.TRANSITION_ACTIVATE)
        self.client.spin_for(0.5)

    def finish_activation(self):
        self.place_robot(HOME)
        self._finish(self._activation)

    def kill_planner(self):
        self._processes["planner_server"].stop(signal.SIGKILL)

    def start_robot(self):
        self.place_robot(HOME)
        for node in ("planner_server", "controller_server", "behavior_server", "bt_navigator"):
            self._start_active(node)
        self._start_active("docking_server")

    def place_robot(self, pose):
        message = PoseWithCovarianceStamped()
        message.header.frame_id, message.pose.pose = "map", pose_to_ros(pose, "map").pose

        def is_placed():
            self._placer.publish(message)
            return math.dist(self.position(), pose[:2]) < 0.01

        self.client.until(is_placed)

    def deactivate_navigator(self):
        self._finish(self._change("bt_navigator", Transition.TRANSITION_DEACTIVATE))

    def restart_docking_server(self):
        self._processes["docking_server"].stop()
        self._start_active("docking_server")
        self.client.spin_for(1.0)  # It fails to dock until it has its first transforms.

    def position(self):
        from rclpy.time import Time

        self.client.spin_for(0.3)
        if not self._transforms.can_transform("map", "base_link", Time()):
            return math.inf, math.inf
        point = self._transforms.lookup_transform("map", "base_link", Time()).transform.translation
        return point.x, point.y

    def _take_transforms(self, message):
        for transform in message.transforms:
            self._transforms.set_transform(transform, "simulator")

    def _start(self, node):
        package, executable = _EXECUTABLES[node]
        namespace = self._stage.namespace
        command = [Path(get_package_prefix(package), "lib", package, executable), "--ros-args"]
        command += ["--params-file", SUPPORT / "real_nav2.yaml"]
        for rule in (
            f"__ns:={namespace}",
            *(f"/{t}:={namespace}/{t}" for t in ("tf", "tf_static")),
        ):
            command += ["-r", rule]
        for value in (f"yaml_filename:={self._map}", f"map_topic:={namespace}/map"):
            command += ["-p", value]
        process = Process(command, self._stage.folder / f"{node}.log")
        self._processes[node] = self._stage.processes.enter_context(process)

    def _start_managed(self, node):
        """A request is lost if it goes to a predecessor that DDS has yet to forget."""
        self._start(node)
        service = self.client.service(GetState, f"{node}/get_state")

        def answers():
            with contextlib.suppress(TimeoutError):
                return self.client.result(service.call_async(GetState.Request()), timeout=0.5)

        self.client.until(answers)
        self.client.spin_for(0.3)

    def _start_active(self, node):
        self._start_managed(node)
        for transition in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
            self._finish(self._change(node, transition))

    def _change(self, node, transition):
        service = self.client.service(ChangeState, f"{node}/change_state")
        return service.call_async(ChangeState.Request(transition=Transition(id=transition)))

    def _finish(self, change):
        assert self.client.result(change).success, f"see the logs in {self._stage.folder}"
