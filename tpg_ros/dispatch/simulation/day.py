"""The clock of a simulation, and the messages between its dispatcher and its robots."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from tpg_ros.dispatch.briefing import Briefing
from tpg_ros.dispatch.dispatcher import Dispatcher
from tpg_ros.dispatch.ledger import Ledger
from tpg_ros.dispatch.rules import Rules
from tpg_ros.dispatch.simulation.body import Body
from tpg_ros.errors import StrandedError
from tpg_ros.execution import Policy, ProgressFile, RunRecord, State
from tpg_ros.execution.duty import Duty
from tpg_ros.mission import Mission, Site, Task
from tpg_ros.planning import FleetPlan, Settings, Tour, plan_fleet, plan_tour
from tpg_ros.planning.leg_table import poses_of
from tpg_ros.trips import TripSource
from tpg_ros.trips.remembered import RememberedTrips

_TICK = 10.0  # Seconds between two reports, where nothing happens.
_LONGEST_LULL = 4 * 3600.0  # With no change to any job, after which the rest is given up.
_GREETINGS = 3  # Exchanges that it takes for a robot to be ready.
_ITERATIONS_A_JOB = 15
_MORNING = dt.datetime(2000, 1, 3, 8)  # For a mission that names no clock time.


@dataclass(frozen=True)
class _NoFile(ProgressFile):
    path: Path = field(default=Path())

    def save(self, record: RunRecord) -> None:
        """A simulated robot is never restarted."""

    def load(self) -> None:
        return None


class Day:
    """Each task is submitted at its `earliest`. Until then the dispatcher knows nothing of it."""

    def __init__(
        self, mission: Mission, trips: TripSource, rules: Rules | None = None, seed: int = 0
    ) -> None:
        start = mission.limits.start_time
        self.now = self.began = (start if isinstance(start, dt.datetime) else _MORNING).timestamp()
        self.rules = rules or Rules(robot_timeout=3 * _TICK)
        self.site = _site_of(mission)
        self.ledger = Ledger()
        self.dispatcher = Dispatcher(self.site, self.ledger, lambda: self.now, self.rules)
        members = self.dispatcher.members
        self.duties = {name: Duty(_NoFile(), Policy()) for name in members}
        self.bodies = {
            name: Body(base, self.plan_alone, self.now)
            for name, base in zip(members, mission.alone or [mission], strict=True)
        }
        self.arrivals = _arrivals(mission)
        self.worked_at: dict[str, float] = {}  # By id, when the work at its last stop began.
        self._trips = RememberedTrips(trips, poses_of(mission))
        self._settings = Settings(time_limit=1e6, threads=1, seed=seed, max_iterations=30)

    def play(self, on_time: Callable[[float], None] = lambda seconds: None) -> None:
        """Until every job has ended, or none has changed for hours."""
        self.settle()
        while self.arrivals or self._has_hope():
            self.advance()
            self.settle()
            on_time(self.now - self.began)

    def _has_hope(self) -> bool:
        changed_at = self.ledger.note("time", 0.0)
        return bool(self.dispatcher.queue.open) and self.now < changed_at + _LONGEST_LULL

    def advance(self) -> None:
        arrival = self.began + self.arrivals[0][0] if self.arrivals else math.inf
        self.now = min(self.now + _TICK, arrival, *(body.due for body in self.bodies.values()))
        for body in self.bodies.values():
            body.pass_until(self.now)

    def settle(self) -> None:
        """Do all that takes no time."""
        while self.arrivals and self.began + self.arrivals[0][0] <= self.now:
            self.submit(self.arrivals.popleft()[1])
        for name in [*self.bodies] * (_GREETINGS if self.now == self.began else 1):
            self.exchange(name)
            self.work(name)
        if self.think():
            for name in self.bodies:
                self.exchange(name)
                self.work(name)

    def submit(self, tasks: list[Task]) -> None:
        self.dispatcher.submit(tasks)

    def think(self) -> bool:
        self.dispatcher.watch()
        if briefing := self.dispatcher.briefing():
            self.dispatcher.accept(briefing, self.plan(briefing))
        return briefing is not None

    def plan(self, briefing: Briefing) -> FleetPlan:
        assert briefing.mission is not None
        settings = dataclasses.replace(
            self._settings,
            max_iterations=_ITERATIONS_A_JOB * len(briefing.mission.tasks),
            least_gain=self.rules.least_gain,
        )
        try:
            return plan_fleet(briefing.mission, self._trips, settings, paths=False)
        except StrandedError:
            return FleetPlan()

    def plan_alone(self, mission: Mission) -> Tour:
        return plan_tour(mission, self._trips, self._settings)

    def exchange(self, name: str) -> None:
        duty = self.duties[name]
        duty.hear(self.dispatcher.hear(name, duty.report(self.bodies[name].observe())), self.now)

    def work(self, name: str) -> None:
        duty, body = self.duties[name], self.bodies[name]
        while True:
            if body.step:
                if self.now < body.due and not duty.must_end(body.observe()):
                    break
                if duty.finish(body.end()):
                    self.exchange(name)
            elif duty.wants_spell(body.observe()):
                duty.begin()
            else:
                break
            if step := duty.next_step(body.observe()):
                body.begin(step)
                if step.state is State.HANDLING:
                    self.worked_at[step.waypoint.task_id] = self.now
                body.pass_until(self.now)
        body.has_errand = bool(duty.record and duty.record.pending)


def _site_of(mission: Mission) -> Site:
    return Site(home=mission.home, limits=mission.limits, robots=mission.robots)


def _arrivals(mission: Mission) -> deque[tuple[float, list[Task]]]:
    """A task comes no sooner than those that it follows. Its deadline counts from then."""
    times = {task.id: max(0.0, mission.window(task)[0]) for task in mission.tasks}
    pairs = [(later, one) for later, others in mission.predecessors.items() for one in others]
    while early := [(later, one) for later, one in pairs if times[later] < times[one]]:
        times |= {later: times[one] for later, one in early}
    batches: dict[float, list[Task]] = {}
    for task in mission.tasks:
        due = mission.window(task)[1] - times[task.id]
        task = dataclasses.replace(task, earliest=None, latest=due if math.isfinite(due) else None)
        batches.setdefault(times[task.id], []).append(task)
    return deque(sorted(batches.items()))
