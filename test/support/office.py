"""Both nodes, the stand-in planner server and the stand-in robot, in the demo office."""

import nav2_msgs.action
from diagnostic_msgs.msg import DiagnosticArray

from support.data import OFFICE
from support.requests import plan
from tpg_ros.action import ExecuteTour
from tpg_ros.mission import Pose, load_site
from tpg_ros.ros.messages.geometry import pose_to_ros

SITE = load_site(OFFICE / "site.yaml")
HAS_DOCKING = hasattr(nav2_msgs.action, "DockRobot")
ROBOT = {"map": SITE.map, "home": SITE.home.pose[:2], "speed": 300, "needs_dock": HAS_DOCKING}
SETTINGS = {"handler_action": "handle_stop", "handler_timeout": 2, "retry_delay": 0.05}
SETTINGS["dock_id"] = "dock_1" if HAS_DOCKING else ""
BRINGS = "BRING a FROM kitchen TO 'coffee machine' AND BRING b FROM library TO printer"


class Office:
    def __init__(self, stage, **settings):
        self.settings = SETTINGS | settings
        self.stage, self.client = stage, stage.client
        stage.node("planner_node", site=OFFICE / "site.yaml")
        self.nav2 = stage.stand_in("stand_in_planner", map=SITE.map)
        self.robot = stage.stand_in("stand_in_robot", **ROBOT)
        self.start_executor()
        self.client.until(lambda: plan(self.client, command="MOVE TO lab").success)

    def start_executor(self):
        """Wait to hear from it: DDS goes on listing a killed node's action as ready."""
        self.executor = self.stage.node("executor_node", **self.settings)
        name = f"{self.stage.namespace[1:]}/tour_executor"
        arrays = self.client.listen(DiagnosticArray, "/diagnostics", 100)
        self.client.until(lambda: sum(array.status[0].name == name for array in arrays) >= 2)

    def reset(self, **behaviour):
        self.robot.behave(**ROBOT | behaviour)
        self.client.until(lambda: self.robot.events("ready"))
        self.client.spin_for(0.15)

    def begin(self, command="", **fields):
        self.feedback = []
        fields = (
            {"discard_saved": True, "gripper_empty": True} if command and not fields else fields
        )
        name = "tour_executor/execute_tour"
        return self.client.send_goal(ExecuteTour, name, self.feedback, command=command, **fields)

    def run(self, command="", **fields):
        return self.client.finish(self.begin(command, **fields))

    def send_robot_to(self, place):
        """As an operator does from RViz."""
        pose = pose_to_ros(Pose(*where(place), 0.0), "map")
        return self.client.send_goal(nav2_msgs.action.NavigateToPose, "navigate_to_pose", pose=pose)

    def wait_for(self, *kinds):
        return self.client.until(lambda: self.robot.events(*kinds))

    def work(self):
        events = [event for event in self.robot.events("handle") if event["action"] != "depot"]
        return [f"{'return' if e['returning'] else e['action']} {e['tasks'][0]}" for e in events]


def where(place):
    return list(SITE.place(place).pose[:2])


def reasons(result):
    return {entry.task_id: entry.reason for entry in result.failed}
