"""The stand-ins' side of `processes.StandIn`."""

import json
import sys
import time
from pathlib import Path

from tpg_ros.ros.runtime import WorkerNode


class ScriptedNode(WorkerNode):
    def __init__(self, name):
        super().__init__(name)
        self._script, self._journal = map(Path, sys.argv[1:3])
        self.behaviour = {}

    def read_behaviour(self):
        """Return whether it is new. Until it is, the node may keep counts in it."""
        behaviour = json.loads(self._script.read_text())
        is_new = behaviour["issued"] != self.behaviour.get("issued")
        if is_new:
            self.behaviour = behaviour
        elif behaviour["amended"] != self.behaviour["amended"]:
            self.behaviour.update(behaviour)
        return is_new

    def note(self, event, **details):
        with self._journal.open("a") as journal:
            journal.write(json.dumps({"event": event, "time": time.time(), **details}) + "\n")
