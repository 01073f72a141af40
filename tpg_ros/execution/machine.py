"""The executor's decisions, as a state machine that does no input or output."""

from __future__ import annotations

from collections.abc import Iterable

from tpg_ros.errors import CancelledError, DepotError, StrandedError, TpgError
from tpg_ros.execution.agenda import Agenda
from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.phase import Phase
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.execution.retries import Retries
from tpg_ros.execution.route import Route, depot_waypoint, location_of
from tpg_ros.execution.steps import Observation, Outcome, Result, State, Step
from tpg_ros.mission import Location, Mission, Task, TaskType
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
        self.phase = Phase.LOCATING
        self.error: TpgError | None = None  # Why the run had to stop early.
        self._policy = policy
        self._gauge = Gauge(record, policy)
        self._retries = Retries(policy.retries)
        self._route: Route | None = None  # None where it no longer matches the tasks.
        self._stop = depot_waypoint(record.home)  # The end of the latest leg.

    def add_tasks(self, tasks: Iterable[Task]) -> list[str]:
        task_ids = self.record.add(tasks)
        self._route = None
        return task_ids

    def forget_route(self) -> None:
        """Start afresh from wherever the robot now is, as after a pause."""
        self.phase, self._route = Phase.LOCATING, None
        self._retries.take_delay()

    def next_step(self, observation: Observation) -> Step | None:
        before = self.record.location
        self._gauge.read(observation)
        if self.phase is Phase.LOCATING:
            self._locate(observation, before)
        state = None if self.error else self._choose()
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

    def _locate(self, observation: Observation, before: Location | None) -> None:
        record, tolerance = self.record, self._policy.home_tolerance
        here = (record.location or record.home).pose
        from_home = here.distance_to(record.home.pose)
        record.docked &= before is None or here.distance_to(before.pose) <= tolerance
        record.docked |= observation.on_charger and from_home <= _DOCK_REACH
        is_home = record.leg_goal is None and (record.docked or from_home <= tolerance)
        self.phase = Phase.AT_DEPOT if is_home else Phase.AWAY

    def _choose(self) -> State | None:
        agenda, phase = self.agenda, self.phase
        if self._retries.take_delay():
            return State.WAITING
        if phase.due:
            return phase.due
        if not agenda.tasks() and agenda.put_off:
            agenda.put_off.clear()
            self._route = None
            return State.WAITING
        if not agenda.tasks() and (phase is Phase.REFILLED or not self.record.return_home):
            return None
        if not agenda.tasks() and phase.is_at_depot:
            return State.DOCKING
        return self._follow_route()

    def _follow_route(self) -> State:
        phase, route = self.phase, self._route
        has_moved = phase in (Phase.AWAY, Phase.RETREATING)
        if route is None or (has_moved and not route.fits(self._mission())):
            if self.record.leg_goal is None:
                return State.PLANNING
            # It stopped on a leg and has no pose, so the only place to plan from is the depot.
            self._route = Route(Tour(), self.record.home)
            return State.DRIVING
        if phase not in (Phase.AT_DEPOT, Phase.REFILLED):
            return State.DRIVING
        return State.DOCKING if route.next.action is Action.DEPOT else State.LOADING

    def _begin(self, state: State) -> Step:
        record, depot = self.record, depot_waypoint(self.record.home)
        route = self._route or Route(Tour(), record.home)
        if state is State.PLANNING:
            self._route = route  # Tasks that are added meanwhile will drop it.
            return Step(state, route.next, mission=self._mission())
        if state is State.DRIVING:
            self._stop = route.next
            record.leg_under_way, record.leg_goal = self._stop.leg_length, location_of(self._stop)
            record.docked = False
            self._gauge.set_out()
            self.phase = Phase.RETREATING if self.phase is Phase.RETREATING else Phase.AWAY
            return Step(state, self._stop)
        if state is State.HANDLING:
            record.handling = self._stop.task_id
            task, is_returning = record.pending[record.handling], record.returning is not None
            seconds = self._share(task) * service_time(task, record.limits)
            return Step(state, self._stop, (task,), seconds, returning=is_returning)
        if state is State.WAITING:
            return Step(state, route.next, seconds=self._policy.retry_delay)
        if state is State.LOADING:
            ahead = (record.pending.get(waypoint.task_id) for waypoint in route.before_depot())
            return Step(
                state, depot, tuple(t for t in ahead if t and t.type is TaskType.DISTRIBUTE)
            )
        if state is State.DOCKING:
            self.phase = Phase.BEFORE_DOCK
        return Step(state, depot, seconds=record.limits.depot_time, docked=record.docked)

    def _mission(self) -> Mission:
        record = self.record
        start = record.home if self.phase.is_at_depot else record.location or record.home
        if self.phase is Phase.RETREATING:
            return self._gauge.bare_way_home(start)
        return self._gauge.cautious_mission(self.agenda.tasks(), start)

    def _share(self, task: Task) -> float:
        return Stop(self._stop.action, task.goal, task).share_of_work

    def _planned(self, step: Step, outcome: Outcome) -> None:
        if outcome.tour is None:
            self._route = None
            if isinstance(outcome.error, StrandedError) and self.phase is not Phase.RETREATING:
                self.phase = Phase.RETREATING
            elif not self._retries.grant(step):
                self.error = outcome.error or TpgError(outcome.message)
            return
        self._retries.reset(step)
        self._route = self._route and Route(outcome.tour, self.record.home)
        if self.phase not in (Phase.REFILLED, Phase.RETREATING):
            # A plan from home counts on loading there.
            starts_at_home = step.mission is not None and step.mission.starts_at_home
            self.phase = Phase.AT_DEPOT if starts_at_home else Phase.SETTING_OUT
        held = self.record.held
        for entry in outcome.tour.skipped:
            if held and entry.task_id == held.id:
                self._route = None
            if entry.reason != "gripper_full":  # That one gets its turn once the gripper is free.
                self.agenda.setback(FailedTask(entry.task_id, entry.reason, entry.message))

    def _driven(self, step: Step, outcome: Outcome) -> None:
        waypoint = step.waypoint
        if outcome.result is Result.DONE:
            self._retries.reset(step)
            self.record.location, self.record.leg_goal = location_of(waypoint), None
            self.phase = Phase.BEFORE_DOCK if waypoint.action is Action.DEPOT else Phase.AT_STOP
        elif not isinstance(outcome.error, CancelledError) and self._retries.grant(step):
            return
        elif outcome.error or waypoint.action is Action.DEPOT:
            self.error = outcome.error or DepotError(
                f"the depot is out of reach: {outcome.message}"
            )
        else:
            cause = f"the way to {location_of(waypoint)} is blocked: {outcome.message}"
            self.agenda.setback(FailedTask(waypoint.task_id, "blocked", cause))
            self._route = None

    def _handled(self, step: Step, outcome: Outcome) -> None:
        """A handler that failed is never tried again: doing its work twice could do harm."""
        self.phase = Phase.AWAY
        if outcome.error and outcome.result is Result.FAILED:
            return
        (task,), action = step.tasks, step.waypoint.action
        self._gauge.note_work(task, self._share(task))
        if outcome.result is not Result.DONE or step.returning:
            self._route = None
        elif self._route:
            self._route.advance()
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
                self._route = None
        if self.phase is Phase.FINISHING:
            self.phase = Phase.REFILLED
        elif self._route:
            self.phase = Phase.LOADED

    def _depot_step_ended(self, step: Step, outcome: Outcome) -> None:
        if outcome.result is not Result.DONE:
            if step.state is State.CHARGING or not self._retries.grant(step):
                self.error = DepotError(f"{step.state.value} failed: {outcome.message}")
            elif step.state is State.UNDOCKING:
                self.phase = Phase.AT_DEPOT
            return
        self._retries.reset(step)
        self.record.docked = step.state is not State.UNDOCKING
        if step.state is State.UNDOCKING:
            self.phase = Phase.UNDOCKED
            return
        is_last_visit = not (self.agenda.tasks() or self.agenda.put_off)
        # The next run reads the battery. Without one, it must be able to count on a full charge.
        if step.state is State.DOCKING and not (is_last_visit and self._gauge.has_battery):
            self.phase = Phase.NEEDS_CHARGE
            return
        self._gauge.refill()
        if self._route:
            self._route.advance()
        if is_last_visit or not (self._route and self._route.has_tasks):
            self._route = None
        self.phase = Phase.FINISHING if is_last_visit else Phase.REFILLED
