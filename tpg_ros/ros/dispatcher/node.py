"""The dispatcher node."""

from __future__ import annotations

import dataclasses
import functools
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.qos import QoSProfile

from tpg_ros import msg, srv
from tpg_ros.dispatch import Dispatcher, Ledger, Rules
from tpg_ros.dispatch.ledger import default_ledger
from tpg_ros.errors import InputError, LedgerError, TpgError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Pose, Site, load_site, parse_command
from tpg_ros.ros.clients.reported_pose import LATCHED
from tpg_ros.ros.clock import running_clock
from tpg_ros.ros.diagnostics import Health, publish_diagnostics
from tpg_ros.ros.dispatcher.parameters import DISPATCHER_PARAMETERS
from tpg_ros.ros.dispatcher.planner_link import PlannerLink
from tpg_ros.ros.dispatcher.status import StatusWriter
from tpg_ros.ros.messages.duty import NEWEST, orders_to_ros, report_from_ros
from tpg_ros.ros.messages.error_codes import refuse
from tpg_ros.ros.messages.mission import MissionReader
from tpg_ros.ros.messages.shift import read_jobs
from tpg_ros.ros.parameters import Parameters
from tpg_ros.ros.runtime import WorkerNode, run_node

_TICK_SECONDS = 0.05
_STATUS_SECONDS = 0.5  # Sooner if a job has changed.
_RETRY_SECONDS = 1.0
_BURST = QoSProfile(depth=200)


class DispatcherNode(WorkerNode):
    """Keeps the queue, and hands its jobs to each robot's executor.

    Services: `~/submit`, `~/cancel`, `~/settle`, `~/pause`, `~/resume`, `~/history`.
    Latched topic: `~/status`. It also publishes `/diagnostics`.
    """

    def __init__(self) -> None:
        super().__init__("dispatcher")
        self._values = values = Parameters(self, DISPATCHER_PARAMETERS)
        if not values.site:
            raise InputError("the dispatcher needs a site file; launch it with site:=FILE")
        site, name = self._site(), self.get_fully_qualified_name()
        default = default_ledger(name.strip("/").replace("/", "."))
        self._ledger = Ledger(Path(values.ledger).expanduser() if values.ledger else default)
        self.at_exit.callback(self._ledger.close)
        self._clock_of_node = running_clock(self)
        self._offset: float | None = None
        self._dispatcher = Dispatcher(site, self._ledger, self._now, steady=time.monotonic)
        self._planner = PlannerLink(self, values)
        self._writer = StatusWriter(self._dispatcher, values.map_frame)
        self._faults = {"ledger": "", "planner": ""}
        self._status = self.create_publisher(msg.FleetStatus, "~/status", LATCHED)
        self._published_at = self._plan_from = 0.0
        self._is_planning = False
        self._meet_robots()
        self._offer_services()
        steady, group = Clock(clock_type=ClockType.STEADY_TIME), ReentrantCallbackGroup()
        self.create_timer(_TICK_SECONDS, self._tick, group, clock=steady)
        publish_diagnostics(self, self._health)
        jobs = len(self._dispatcher.queue.open)
        self.get_logger().info(f"ready, with {jobs} open jobs in {self._ledger.path}")

    def _site(self) -> Site:
        return load_site(self._values.site, encoding=self._values.encoding or None)

    def _now(self) -> float:
        """Sim time goes on from the present, or from the ledger's last entry if that is later."""
        clock = self._clock_of_node
        if not self.get_parameter("use_sim_time").value:
            return clock()
        start = max(time.time(), self._ledger.note("time", 0.0)) if self._offset is None else 0.0
        if self._offset is None and clock():
            self._offset = start - clock()
        return start if self._offset is None else self._offset + clock()

    def _meet_robots(self) -> None:
        taken: dict[str, str] = {}
        for name, member in self._dispatcher.members.items():
            namespace = member.robot.namespace_under(self.get_namespace())
            if (other := taken.setdefault(namespace, name)) != name:
                raise InputError(f"{quoted(other)} and {quoted(name)} are both in {namespace}")
            executor = f"{namespace.rstrip('/')}/{self._values.executor_name}"
            orders = self.create_publisher(msg.Orders, f"{executor}/orders", NEWEST)
            hear = functools.partial(self._hear, name, orders)
            self.create_subscription(msg.RobotReport, f"{executor}/report", hear, NEWEST)

    def _offer_services(self) -> None:
        dispatcher = self._dispatcher
        services: dict[str, tuple[Any, Callable[[Any, Any], None]]] = {
            "cancel": (srv.CancelJobs, self._cancel),
            "settle": (srv.SettleJob, lambda ask, _: dispatcher.settle(ask.task_id, ask.verdict)),
            "pause": (srv.NameRobots, lambda ask, _: dispatcher.set_paused(ask.robots, True)),
            "resume": (srv.NameRobots, lambda ask, _: dispatcher.set_paused(ask.robots, False)),
            "history": (srv.JobHistory, self._history),
            "submit": (srv.SubmitJobs, self._submit),
        }
        for name, (kind, act) in services.items():
            answer = functools.partial(self._answer, act)
            self.create_service(kind, f"~/{name}", answer, qos_profile=_BURST)

    def _answer(self, act: Callable[[Any, Any], None], request: Any, reply: Any) -> Any:
        try:
            act(request, reply)
            reply.success = True
        except Exception as error:
            refuse(reply, error, self.get_logger())
        return reply

    def _submit(self, request: Any, reply: Any) -> None:
        """The site is read again, so that a new place can be used at once."""
        reader = MissionReader(self._site(), self._in_map_frame)
        tasks = read_jobs(reader, request.jobs) + parse_command(request.command, reader.site)
        if not tasks:
            raise InputError("the request has no jobs")
        known = [task.id for task in tasks if task.id and self._ledger.find(task.id)]
        reply.task_ids = self._dispatcher.submit(tasks)
        reply.message = f"{len(tasks)} job{'s are' if len(tasks) > 1 else ' is'} in the ledger"
        if known:
            more = f" and {len(known) - 1} more" if known[1:] else ""
            reply.message += (
                f"; {quoted(known[0])}{more} had been before, and will not be done twice"
            )

    def _in_map_frame(self, pose: Pose, frame: str) -> Pose:
        if frame not in ("", self._values.map_frame):
            raise InputError(f"it is in the frame {quoted(frame)}, not in {self._values.map_frame}")
        return pose

    def _cancel(self, request: Any, reply: Any) -> None:
        if not request.task_ids:
            raise InputError("the request names no jobs")
        if recalled := self._dispatcher.cancel(request.task_ids):
            names = ", ".join(map(quoted, recalled))
            reply.message = f"a robot has set out for {names}, and turns back unless it has begun"

    def _history(self, request: Any, reply: Any) -> None:
        events = self._ledger.history(self._dispatcher.queue.find(request.task_id).id)
        reply.events = [msg.JobEvent(**e._asdict() | {"state": e.state.value}) for e in events]

    def _hear(self, name: str, publisher: Any, message: msg.RobotReport) -> None:
        try:
            orders = self._dispatcher.hear(name, report_from_ros(message))
            publisher.publish(orders_to_ros(orders, self._values.map_frame))
        except LedgerError as error:  # The robot keeps its news until orders acknowledge it.
            self._note("ledger", error)

    async def _tick(self) -> None:
        began, dispatcher = time.monotonic(), self._dispatcher
        rules = {f.name: getattr(self._values, f.name) for f in dataclasses.fields(Rules)}
        dispatcher.rules = Rules(**rules)
        if self._writer.is_behind or began > self._published_at + _STATUS_SECONDS:
            self._publish()
        try:
            dispatcher.watch()
        except LedgerError as error:
            self._note("ledger", error)
        if not (self._is_planning or self.stopping or began < self._plan_from):
            await self._plan(began)

    async def _plan(self, began: float) -> None:
        dispatcher, self._is_planning = self._dispatcher, True
        try:
            if (briefing := dispatcher.briefing()) and briefing.mission:
                dispatcher.accept(briefing, await self._planner.plan(briefing.mission, began))
                self._faults["planner"] = ""
                self._publish()
        except TpgError as error:
            self._note("ledger" if isinstance(error, LedgerError) else "planner", error)
            dispatcher.plan_again()
            self._plan_from = time.monotonic() + _RETRY_SECONDS
        finally:
            self._is_planning = False

    def _publish(self) -> None:
        if self._writer.is_behind:  # So the ledger has taken a change.
            self._faults["ledger"] = ""
        self._published_at = time.monotonic()
        self._status.publish(self._writer.status(self._now(), self._fault))

    def _note(self, source: str, error: TpgError) -> None:
        if self._faults[source] != str(error):
            self.get_logger().error(str(error))
        self._faults[source] = str(error)

    @property
    def _fault(self) -> str:
        return self._faults["ledger"] or self._faults["planner"]

    def _health(self) -> Health:
        dispatcher = self._dispatcher
        states = Counter(job.state.value for job in dispatcher.queue.open.values())
        idle = [name for name, member in dispatcher.members.items() if not member.outlook]
        warning = f"{states['uncertain']} jobs are uncertain" if states["uncertain"] else ""
        return Health(
            states, warning or (f"not at work: {', '.join(idle)}" if idle else ""), self._fault
        )


def main() -> int:
    return run_node(DispatcherNode, has_large_messages=True)
