"""All that differs between simulators: how they start, spawn, pause and tell the true pose."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import ClassVar
from xml.etree import ElementTree

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes

from tpg_ros.errors import SimulatorError
from tpg_ros.ros.simulation.processes import Process, output_of
from tpg_ros.scenarios.scenario import Box, Pause, Removal

TRUE_POSE = "true_pose"  # The topic, of nav_msgs/Odometry in the map's frame.
_BOX_HEIGHT = 0.5


def share(package: str) -> Path:
    return Path(get_package_share_directory(package))


class Simulator:
    """Subclass it for another simulator, and name that to the runner as `module:Class`."""

    name = "this simulator"
    packages: tuple[str, ...] = ()
    programs: ClassVar[Mapping[str, str]] = {}  # Each with the Debian package that has it.
    stages: tuple[type, ...] = ()  # The kinds of event.
    has_true_pose = True  # Otherwise the pose in TF is the truth.
    nav2_launch_file = "tb3_simulation_launch.py"
    default_map = "tb3_sandbox.yaml"
    server: tuple[str, ...] = ()  # How the command begins with which Nav2 starts it.

    def check_installed(self) -> None:
        distro, installed = os.environ.get("ROS_DISTRO", "<distro>"), get_packages_with_prefixes()
        missing = {p: "ros-{}-" + p.replace("_", "-") for p in self.packages if p not in installed}
        missing |= {name: deb for name, deb in self.programs.items() if not shutil.which(name)}
        if missing:
            debs = " ".join(dict.fromkeys(deb.format(distro) for deb in missing.values()))
            raise SimulatorError(
                f"{self.name} needs {', '.join(missing)}; run 'sudo apt install {debs}', and "
                "source ROS again"
            )

    def map_file(self) -> Path | None:
        return share("nav2_bringup") / "maps" / self.default_map

    @contextlib.contextmanager
    def started(self, launch: str, arguments: Mapping[str, str], folder: Path) -> Iterator[Process]:
        """Run the simulator, Nav2 and both nodes. Yield a process whose end is theirs."""
        words = [f"{name}:={value}" for name, value in arguments.items() if value]
        with Process(["ros2", "launch", launch, *words], folder / "launch.log") as process:
            yield process

    def environment(self) -> dict[str, list[Path]]:
        """Folders to add to these variables."""
        return {}

    def robot_with_true_pose(self, sdf_file: str, namespace: str) -> str:
        """The robot's SDF, which also publishes TRUE_POSE. An empty file name means Nav2's."""
        raise NotImplementedError

    def bridged(self, namespace: str) -> list[str]:
        """Arguments for ros_gz_bridge, if it is needed."""
        return []

    def put_box(self, name: str, box: Box) -> None:
        raise NotImplementedError

    def remove_box(self, name: str) -> None:
        raise NotImplementedError

    def set_paused(self, paused: bool) -> None:
        raise NotImplementedError


class Loopback(Simulator):
    """Nav2's own, from Jazzy on. It scans the map that it began with, on the computer's clock."""

    name = "the loopback simulator"
    packages = ("nav2_bringup", "nav2_loopback_sim", "nav2_minimal_tb3_sim")
    has_true_pose = False
    nav2_launch_file = "tb3_loopback_simulation[._]launch.py"  # The dot is Jazzy's.


class Gazebo(Simulator):
    """Harmonic and later."""

    name = "Gazebo"
    packages = ("nav2_bringup", "nav2_minimal_tb3_sim", "ros_gz_bridge", "ros_gz_sim")
    programs: ClassVar = {"gz": "ros-{}-ros-gz-sim", "xacro": "ros-{}-xacro"}
    stages = (Box, Removal, Pause)
    server = ("gz", "sim", "-r", "-s")

    def robot_with_true_pose(self, sdf_file: str, namespace: str) -> str:
        file = sdf_file or share("nav2_minimal_tb3_sim") / "urdf" / "gz_waffle.sdf.xacro"
        # Despite its name, this system reads the model's pose from the physics.
        plugin = f"""
            <plugin filename="gz-sim-odometry-publisher-system"
                    name="gz::sim::systems::OdometryPublisher">
              <odom_topic>{_topic(namespace)}</odom_topic>
              <tf_topic>{_topic(namespace)}/tf</tf_topic>
              <odom_frame>map</odom_frame>
              <odom_publish_frequency>10</odom_publish_frequency>
            </plugin>"""
        return _with_plugin(output_of("xacro", f"namespace:={namespace}", file), plugin, file)

    def bridged(self, namespace: str) -> list[str]:
        return [f"{_topic(namespace)}@nav_msgs/msg/Odometry[gz.msgs.Odometry"]

    def put_box(self, name: str, box: Box) -> None:
        self._ask("create", "EntityFactory", f"sdf: '{_box_sdf(name, box)}'")

    def remove_box(self, name: str) -> None:
        self._ask("remove", "Entity", f"name: '{name}' type: MODEL")

    def set_paused(self, paused: bool) -> None:
        self._ask("control", "WorldControl", f"pause: {str(paused).lower()}")

    def _ask(self, service: str, kind: str, request: str) -> None:
        """The stock bridge offers none of these services to ROS."""
        found = re.search(rf"^/world/[^/]+/{service}$", output_of("gz", "service", "-l"), re.M)
        if not found:
            raise SimulatorError(f"Gazebo's world has no {service} service; it needs UserCommands")
        types = ("--reqtype", f"gz.msgs.{kind}", "--reptype", "gz.msgs.Boolean")
        call = ("gz", "service", "-s", found[0], *types, "--timeout", "10000", "--req", request)
        if "true" not in (reply := output_of(*call)):
            raise SimulatorError(f"Gazebo refused {found[0]}: {reply.strip() or 'no reply'}")


class GazeboClassic(Simulator):
    """Humble's."""

    name = "Gazebo Classic"
    packages = ("nav2_bringup", "gazebo_ros", "gazebo_plugins", "turtlebot3_gazebo")
    programs: ClassVar = {"gzserver": "gazebo"}
    stages = (Box, Removal, Pause)
    default_map = "turtlebot3_world.yaml"

    def environment(self) -> dict[str, list[Path]]:
        """Nav2's world names models of these two, and its launch file does not say where."""
        own = Path(shutil.which("gzserver") or "").resolve().parent.parent / "share" / "gazebo-11"
        models = [share("turtlebot3_gazebo") / "models", own / "models"]
        return {"GAZEBO_MODEL_PATH": models, "GAZEBO_RESOURCE_PATH": [own]}

    def robot_with_true_pose(self, sdf_file: str, namespace: str) -> str:
        file = Path(sdf_file or share("nav2_bringup") / "worlds" / "waffle.model")
        plugin = f"""
            <plugin filename="libgazebo_ros_p3d.so" name="{TRUE_POSE}">
              <ros><remapping>odom:={TRUE_POSE}</remapping></ros>
              <body_name>base_link</body_name>
              <frame_name>map</frame_name>
              <update_rate>10</update_rate>
            </plugin>"""
        return _with_plugin(file.read_text(encoding="utf-8"), plugin, file)

    def put_box(self, name: str, box: Box) -> None:
        self._ask(
            "/spawn_entity", "gazebo_msgs/srv/SpawnEntity", name=name, xml=_box_sdf(name, box)
        )

    def remove_box(self, name: str) -> None:
        self._ask("/delete_entity", "gazebo_msgs/srv/DeleteEntity", name=name)

    def set_paused(self, paused: bool) -> None:
        self._ask("/pause_physics" if paused else "/unpause_physics", "std_srvs/srv/Empty")

    def _ask(self, service: str, kind: str, **request: str) -> None:
        reply = output_of("ros2", "service", "call", service, kind, yaml.safe_dump(request))
        if "success=False" in reply:
            raise SimulatorError(f"Gazebo refused {service}: {reply.strip().splitlines()[-1]}")


def stock_simulator(name: str) -> Simulator:
    """`gazebo` is the one that this distribution's Nav2 comes with."""
    if name == "loopback":
        return Loopback()
    return GazeboClassic() if os.environ.get("ROS_DISTRO") == "humble" else Gazebo()


def _topic(namespace: str) -> str:
    return "/" + f"{namespace}/{TRUE_POSE}".strip("/")


def _with_plugin(sdf: str, plugin: str, file: object) -> str:
    try:
        root = ElementTree.fromstring(sdf)
    except ElementTree.ParseError as error:
        raise SimulatorError(f"{file} is not XML: {error}") from None
    if (model := root.find("model")) is None:
        raise SimulatorError(f"{file} is not the SDF of one model")
    model.append(ElementTree.fromstring(plugin))
    return ElementTree.tostring(root, encoding="unicode")


def _box_sdf(name: str, box: Box) -> str:
    """The place is the link's, since Classic's spawner overrides the model's."""
    shape = f"<geometry><box><size>{box.size} {box.size} {_BOX_HEIGHT}</size></box></geometry>"
    return (
        f'<sdf version="1.6"><model name="{name}"><static>true</static><link name="box">'
        f"<pose>{box.place.x} {box.place.y} {_BOX_HEIGHT / 2} 0 0 0</pose>"
        f'<collision name="solid">{shape}</collision><visual name="seen">{shape}</visual>'
        "</link></model></sdf>"
    )
