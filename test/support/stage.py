"""Where a test or a demo starts its processes."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from support.processes import StandIn, start_node


@dataclass
class Stage:
    """A namespace, a folder, a client node, and the processes that were started there."""

    namespace: str
    folder: Path
    client: object
    processes: contextlib.ExitStack

    def node(self, executable, **parameters):
        process = start_node(executable, self.folder, self.namespace, **parameters)
        return self.processes.enter_context(process)

    def stand_in(self, name, **behaviour):
        return self.processes.enter_context(StandIn(name, self.folder, self.namespace, **behaviour))
