"""The stand-ins as a simulator for run_scenarios, in a room like Nav2's sandbox."""

import contextlib
import itertools
import os
import tempfile
from pathlib import Path

import yaml
from PIL import Image, ImageDraw

from support.processes import Process, StandIn, start_node
from tpg_ros.ros.simulation.simulators import Simulator
from tpg_ros.scenarios.scenario import Box, Pause, Removal

RESOLUTION, HALF_SIDE = 0.05, 3.0
HEXAGON = [(-2.85, 0), (-1.4, 2.5), (1.4, 2.5), (2.6, 0.4), (2.6, -0.4), (1.4, -2.5), (-1.4, -2.5)]
LARGEST_SEEN_WHOLE = 0.55  # The inside of a larger box stays free in Nav2's costmap.


def draw_sandbox(folder):
    def pixel(x, y):
        return (x + HALF_SIDE) / RESOLUTION, (HALF_SIDE - y) / RESOLUTION

    image = Image.new("L", (round(2 * HALF_SIDE / RESOLUTION),) * 2, 0)
    draw = ImageDraw.Draw(image)
    draw.polygon([pixel(*corner) for corner in HEXAGON], 255)
    for x, y in itertools.product((-1.1, 0, 1.1), repeat=2):
        draw.ellipse([pixel(x - 0.15, y + 0.15), pixel(x + 0.1, y - 0.1)], 0)
    image.save(folder / "sandbox.png")
    keys = {"image": "sandbox.png", "resolution": RESOLUTION, "origin": [-HALF_SIDE] * 2 + [0]}
    keys |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.2}
    (folder / "sandbox.yaml").write_text(yaml.safe_dump(keys))
    return folder / "sandbox.yaml"


class StandInSimulator(Simulator):
    """STAND_IN_HABITS may hold more of the robot's behaviour, as YAML."""

    name = "the stand-in"
    stages = (Box, Removal, Pause)

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory()
        self._map = draw_sandbox(Path(self._folder.name))

    def map_file(self):
        return self._map

    @contextlib.contextmanager
    def started(self, launch, arguments, folder):
        self._boxes, namespace = {}, "/" + arguments.get("namespace", "")
        map_file = arguments.get("map", self._map)
        robot = {"map": map_file, "home": [float(arguments[axis]) for axis in ("x_pose", "y_pose")]}
        robot |= {"speed": 0.35, "clock_rate": 10, "no_battery": True}
        robot |= yaml.safe_load(os.environ.get("STAND_IN_HABITS", "{}"))
        with contextlib.ExitStack() as stack:
            enter = stack.enter_context
            self._robot = enter(StandIn("stand_in_robot", folder, namespace, **robot))
            self._planner = enter(StandIn("stand_in_planner", folder, namespace, map=map_file))
            nodes = []
            for role in ("planner", "executor"):
                (section,) = yaml.safe_load(Path(arguments[f"{role}_params"]).read_text()).values()
                values = section["ros__parameters"] | (
                    {"map": map_file} if role == "planner" else {}
                )
                nodes.append(enter(start_node(f"{role}_node", folder, namespace, **values)))
            yield self._robot
        assert [node.stop() for node in nodes] == [0, 0]

    def put_box(self, name, box):
        self._boxes[name] = box
        self._show_boxes()

    def remove_box(self, name):
        del self._boxes[name]
        self._show_boxes()

    def set_paused(self, paused):
        self._robot.amend(paused=paused)

    def _show_boxes(self):
        boxes = [[*box.place.pose[:2], box.size] for box in self._boxes.values()]
        seen = [box for box in boxes if box[2] <= LARGEST_SEEN_WHOLE]
        self._planner.amend(boxes=seen)
        self._robot.amend(boxes=boxes, hollow=[box[:2] for box in boxes if box not in seen])


class StumblingSimulator(StandInSimulator):
    """Its first STUMBLES starts end as one of Nav2's does after a lost reply."""

    starts = 0

    def started(self, launch, arguments, folder):
        self.starts += 1
        if self.starts > int(os.environ["STUMBLES"]):
            return super().started(launch, arguments, folder)
        words = "echo Failed to bring up all requested nodes. Aborting bringup.; exec sleep 60"
        return Process(["sh", "-c", words], folder / "launch.log")
