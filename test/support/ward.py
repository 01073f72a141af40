"""A dispatcher and stand-in robots, each with its own planner and executor, in the demo office."""

import json
import re

from support.data import OFFICE
from support.office import ROBOT, SITE
from support.processes import StandIn, start_node
from tpg_ros import msg, srv
from tpg_ros.ros.clients.reported_pose import LATCHED

HOMES = {"ant": "dock", "bee": "east door", "cat": "office 1"}
ASKING = {"handler_action": "ask_a_person"}  # Executors with this get a console to ask at.


def address_of(console, client):
    return client.until(lambda: re.search(r"ready, at (\S+)", console.log.read_text()))[1]


class Ward:
    def __init__(self, stage, names=("ant", "bee"), speed=8, more=(), **executors):
        """With no names, the one robot is in the dispatcher's namespace.

        `more` has further keys of the site, and `executors` their parameters.
        """
        self.stage, self.client = stage, stage.client
        self.site = stage.folder / "site.json"
        places = {name: [place.x, place.y] for name, place in SITE.places.items()}
        site = {"map": str(OFFICE / "office.yaml"), "home": "dock", "places": places}
        site |= {"speed": speed, "robots": [{"name": n, "home": HOMES[n]} for n in names] or None}
        self.site.write_text(json.dumps(site | dict(more)))
        self._executors = {"handler_action": "handle_stop", "retry_delay": 0.2} | executors
        self.robots, self.executors = {}, {}
        for name in names or [""]:
            (stage.folder / name).mkdir(exist_ok=True)
            home = places[HOMES.get(name, "dock")]
            behaviour = ROBOT | {"home": home, "speed": speed, "needs_dock": False}
            behaviour["range"] = dict(more).get("max_tour_length", 1000)
            self.robots[name] = self._own(
                StandIn("stand_in_robot", *self._where(name), **behaviour)
            )
            self._own(start_node("planner_node", *self._where(name), **self._planning))
            self.start_executor(name)
        if names:
            stage.node("planner_node", **self._planning)
        self.statuses = self.client.listen(msg.FleetStatus, "dispatcher/status", LATCHED)
        self.start_dispatcher()
        if executors.get("handler_action") == ASKING["handler_action"]:
            self.url = self.start_console()
        self.until(lambda status: all(robot.state == "idle" for robot in status.robots))

    @property
    def _planning(self):
        return {"site": self.site, "cost_source": "map", "time_limit": 0.2}

    def _where(self, name):
        return self.stage.folder / name, f"{self.stage.namespace}/{name}".rstrip("/")

    def _own(self, process):
        return self.stage.processes.enter_context(process)

    def start_executor(self, name):
        file = self.stage.folder / name / "progress.json"
        node = start_node(
            "executor_node", *self._where(name), progress_file=file, **self._executors
        )
        self.executors[name] = self._own(node)

    def start_dispatcher(self):
        files = {"site": self.site, "ledger": self.stage.folder / "ledger.db"}
        self.dispatcher = self.stage.node(
            "dispatcher_node", robot_timeout=4, time_limit=0.4, least_gain=1, **files
        )
        self.client.spin_for(0.1)
        self.statuses.clear()
        self.until(lambda status: True)

    def start_console(self):
        node = self.stage.node("console_node", site=self.site, port=0, **ASKING)
        return address_of(node, self.client)

    def until(self, condition):
        self.client.until(lambda: self.statuses and condition(self.statuses[-1]))

    def jobs(self):
        return {job.task_id: f"{job.state} {job.robot}".strip() for job in self.statuses[-1].jobs}

    def wait_for(self, **states):
        self.until(lambda _: all(self.jobs().get(k, "").startswith(v) for k, v in states.items()))

    def call(self, name, kind, **fields):
        return self.client.call(kind, f"dispatcher/{name}", **fields)

    def submit(self, command):
        reply = self.call("submit", srv.SubmitJobs, command=command)
        assert reply.success, reply.message
        return reply.task_ids

    def work(self):
        """Every hand-over of an item, and every visit, on any robot."""
        events = (event for robot in self.robots.values() for event in robot.events("handle"))
        return sorted(f"{e['action']} {e['tasks'][0]}" for e in events if e["action"] != "depot")
