"""The executor's decisions, as a state machine that does no input or output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from tpg_ros.errors import CancelledError, DepotError, StrandedError, TpgError
from tpg_ros.execution.agenda import Agenda
from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.execution.route import Route, depot_waypoint, location_of
from tpg_ros.execution.steps import Observation, Outcome, Result, State, Step
from tpg_ros.mission import Mission, Task, TaskType
from tpg_ros.planning import Action, Tour
from tpg_ros.planning.budget import service_time
from tpg_ros.planning.stop import Stop

_DOCK_REACH = 2.0  # Metres. Home is in front of the dock, not on it.


class TourMachine:
    """Call `next_step`, do the step, and `report` how it went, until there is no step.

    A stop is DRIVING, then HANDLING. A depot visit is DRIVING, DOCKING, CHARGING, LOADING and
    UNDOCKING. Between stops the machine checks that the route still fits, and else plans again.
    """

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        record.settle_interrupted_handler()
        self.record = record
        self.agenda = Agenda(record, policy)
        self.error: TpgError | None = None  # Why the run had to stop early.
        self._policy = policy
        self._gauge = Gauge(record, policy)
        self._route = Route(Tour(), record.home)
        self._following: State | None = None  # A state that must come next.
        self._attempts: Counter[tuple[State, str]] = Counter()
        self._at_depot: bool | None = None  # None until the robot's pose has been looked at.
        self._is_loaded = False  # For the route, since arriving at the depot.
        self._is_refilled = False  # Since arriving at the depot.
        self._is_outdated = True  # The route no longer matches the tasks.
        self._is_checked = False  # The robot has not moved since the route was known to fit.
        self._is_retreating = False  # Heading home on what is left, with no margin.

    def add_tasks(self, tasks: Iterable[Task]) -> list[str]:
        task_ids = self.record.add(tasks)
        self._is_outdated = True
        return task_ids

    def forget_route(self) -> None:
        """Start afresh from wherever the robot now is, as after a pause."""
        self._following, self._at_depot, self._is_outdated = None, None, True

    def _observe(self, observation: Observation) -> None:
        """Bring the record up to date."""
        record, tolerance = self.record, self._policy.home_tolerance
        before = record.location
        self._gauge.read(observation)
        here = (record.location or record.home).pose
        if self._at_depot is None:
            from_home = here.distance_to(record.home.pose)
            record.docked &= before is None or here.distance_to(before.pose) <= tolerance
            record.docked |= observation.on_charger and from_home <= _DOCK_REACH
            self._at_depot = record.leg_goal is None and (record.docked or from_home <= tolerance)
            self._is_refilled &= self._at_depot

    def next_step(self, observation: Observation) -> Step | None:
        self._observe(observation)
        if self._is_refilled:
            self._gauge.restart_depot_clock()
        state = None if self.error else self._following or self._choose()
        self._following = None
        return self._begin(state) if state else None

    def report(self, step: Step, outcome: Outcome) -> None:
        self.record.handling = ""
        if outcome.result is Result.INTERRUPTED:
            self.forget_route()
            return
        if step.state in (State.HANDLING, State.LOADING):
            self.error = outcome.error
        transitions = {
            State.PLANNING: self._planned,
            State.DRIVING: self._driven,
            State.HANDLING: self._handled,
            State.LOADING: self._loaded,
            State.WAITING: lambda step, outcome: None,
        }
        transitions.get(step.state, self._depot_step_ended)(step, outcome)

    def _choose(self) -> State | None:
        agenda, route = self.agenda, self._route
        if not agenda.tasks() and agenda.put_off:
            agenda.put_off.clear()
            self._is_outdated = True
            return State.WAITING
        if not agenda.tasks() and (self._is_refilled or not self.record.return_home):
            return None
        if not agenda.tasks() and self._at_depot:
            return State.DOCKING
        if self._is_outdated or not (self._is_checked or route.fits(self._mission())):
            if self.record.leg_goal is None:
                return State.PLANNING
            # It stopped on a leg and has no pose, so the only place to plan from is the depot.
            self._route, self._is_outdated = Route(Tour(), self.record.home), True
            return State.DRIVING
        if not self._at_depot:
            return State.DRIVING
        if route.next.action is Action.DEPOT:
            return State.DOCKING
        return State.DRIVING if self._is_loaded else State.LOADING

    def _begin(self, state: State) -> Step:
        record, waypoint = self.record, self._route.next
        if state is State.PLANNING:
            self._is_outdated = False
            mission = self._mission()
            self._at_depot = mission.starts_at_home  # Then the plan counts on loading here.
            return Step(state, waypoint, mission=mission)
        if state is State.DRIVING:
            record.leg_under_way, record.leg_goal = waypoint.leg_length, location_of(waypoint)
            record.docked = False
            self._at_depot = self._is_checked = self._is_loaded = self._is_refilled = False
            return Step(state, waypoint)
        if state is State.HANDLING:
            record.handling = waypoint.task_id
            task = record.pending[waypoint.task_id]
            seconds = self._share(task) * service_time(task, record.limits)
            return Step(state, waypoint, (task,), seconds, returning=record.returning is not None)
        if state is State.WAITING:
            return Step(state, waypoint, seconds=self._policy.retry_delay)
        depot = depot_waypoint(record.home)
        if state is State.LOADING:
            ahead = (record.pending.get(w.task_id) for w in self._route.before_depot())
            return Step(
                state, depot, tuple(t for t in ahead if t and t.type is TaskType.DISTRIBUTE)
            )
        return Step(state, depot, seconds=record.limits.depot_time, docked=record.docked)

    def _mission(self) -> Mission:
        record = self.record
        start = record.home if self._at_depot else record.location or record.home
        if self._is_retreating:
            return self._gauge.bare_way_home(start)
        return self._gauge.cautious_mission(self.agenda.tasks(), start)

    def _share(self, task: Task) -> float:
        return Stop(self._route.next.action, task.goal, task).share_of_work

    def _planned(self, step: Step, outcome: Outcome) -> None:
        if outcome.tour is None:
            self._is_outdated = True
            if isinstance(outcome.error, StrandedError) and not self._is_retreating:
                self._is_retreating = True
            elif not self._retry(step):
                self.error = outcome.error or TpgError(outcome.message)
            return
        self._attempts.pop((State.PLANNING, ""), None)
        self._route = Route(outcome.tour, self.record.home)
        self._is_checked, self._is_loaded = True, False
        held = self.record.held
        for entry in outcome.tour.skipped:
            if held and entry.task_id == held.id:
                self._is_outdated = True
            if entry.reason != "gripper_full":  # That one gets its turn once the gripper is free.
                self.agenda.setback(FailedTask(entry.task_id, entry.reason, entry.message))

    def _driven(self, step: Step, outcome: Outcome) -> None:
        waypoint = step.waypoint
        if outcome.result is Result.DONE:
            self._attempts.pop((State.DRIVING, waypoint.task_id), None)
            self.record.location, self.record.leg_goal = location_of(waypoint), None
            self._at_depot = waypoint.action is Action.DEPOT
            self._following = State.DOCKING if self._at_depot else State.HANDLING
        elif not isinstance(outcome.error, CancelledError) and self._retry(step):
            return
        elif outcome.error or waypoint.action is Action.DEPOT:
            self.error = outcome.error or DepotError(
                f"the depot is out of reach: {outcome.message}"
            )
        else:
            cause = f"the way to {location_of(waypoint)} is blocked: {outcome.message}"
            self.agenda.setback(FailedTask(waypoint.task_id, "blocked", cause))
            self._is_outdated = True

    def _handled(self, step: Step, outcome: Outcome) -> None:
        """A handler that failed is never tried again: doing its work twice could do harm."""
        if outcome.error and outcome.result is Result.FAILED:
            return
        (task,), action = step.tasks, step.waypoint.action
        self._gauge.note_work(task, self._share(task))
        self._route.advance()
        self._is_outdated |= outcome.result is not Result.DONE or step.returning
        if outcome.result is Result.DONE:
            self.agenda.stop_done(task.id, action)
        elif outcome.result is Result.UNCERTAIN:
            self.record.fail(FailedTask(task.id, "uncertain", outcome.message))
        else:
            cause = f"the {action.value.replace('_', '-')} failed: {outcome.message}"
            self.agenda.setback(FailedTask(task.id, "handler_failed", cause))

    def _loaded(self, step: Step, outcome: Outcome) -> None:
        if outcome.error:
            return
        wanted = {task.id for task in step.tasks}
        for task in [t for t in self.record.pending.values() if t.type is TaskType.DISTRIBUTE]:
            if outcome.result is Result.DONE:
                self.record.set_on_board(task.id, task.id in wanted)
            elif task.id in wanted:
                cause = f"loading failed: {outcome.message}"
                self.agenda.setback(FailedTask(task.id, "handler_failed", cause))
                self._is_outdated = True
        if self._route.has_tasks and not self._is_outdated:
            self._following = State.UNDOCKING

    def _depot_step_ended(self, step: Step, outcome: Outcome) -> None:
        if outcome.result is not Result.DONE:
            if step.state is State.CHARGING or not self._retry(step):
                self.error = DepotError(f"{step.state.value} failed: {outcome.message}")
            return
        self._attempts.pop((step.state, ""), None)
        self.record.docked = step.state is not State.UNDOCKING
        if step.state is State.UNDOCKING:
            self._is_loaded = True
            return
        is_last_visit = not (self.agenda.tasks() or self.agenda.put_off)
        # The next run reads the battery. Without one, it must be able to count on a full charge.
        if step.state is State.DOCKING and not (is_last_visit and self._gauge.has_battery):
            self._following = State.CHARGING
        else:
            self._refill()
            self._following = State.LOADING if is_last_visit else None

    def _refill(self) -> None:
        self._gauge.refill()
        self._route.advance()
        self._is_outdated |= self._is_retreating or not self._route.has_tasks
        self._is_checked = self._is_refilled = True
        self._is_retreating = self._is_loaded = False

    def _retry(self, step: Step) -> bool:
        """Count a failure. If the step may be tried again, wait before it is chosen again."""
        key = (step.state, step.waypoint.task_id if step.state is State.DRIVING else "")
        self._attempts[key] += 1
        if self._attempts[key] > self._policy.retries:
            del self._attempts[key]
            return False
        self._following = State.WAITING
        return True
