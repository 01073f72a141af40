"""The executor's decisions, as a state machine that does no input or output."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable

from tpg_ros.errors import (
    CancelledError,
    DepotError,
    RobotStateError,
    RobotTakenError,
    StartBlockedError,
    StrandedError,
    TpgError,
)
from tpg_ros.execution import whereabouts
from tpg_ros.execution.agenda import Agenda
from tpg_ros.execution.dock_visit import DockVisit
from tpg_ros.execution.gauge import Gauge
from tpg_ros.execution.leg_watch import LegWatch
from tpg_ros.execution.phase import Phase
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.record import FailedTask, RunRecord
from tpg_ros.execution.retries import Retries
from tpg_ros.execution.route import Route, depot_waypoint, location_of
from tpg_ros.execution.steps import Observation, Outcome, Result, State, Step
from tpg_ros.execution.timeline import Timeline
from tpg_ros.mission import Mission, Task, TaskType
from tpg_ros.planning import Action, Tour, Waypoint
from tpg_ros.planning.budget import service_time
from tpg_ros.planning.retiming import retime
from tpg_ros.planning.stop import Stop

_LONGEST_WAIT = 10.0  # Seconds, after which the machine looks at the tasks and the battery again.
_ARRIVALS = {Action.DEPOT: Phase.BEFORE_DOCK, Action.CHARGE: Phase.BEFORE_CHARGER}


class TourMachine:
    """Call `next_step`, do the step, and `report` how it went, until there is no step.

    A stop is DRIVING, then HANDLING. A depot visit is DRIVING, DOCKING, CHARGING, LOADING and
    UNDOCKING. Between stops the machine checks that the route still fits, and else plans again.
    While driving, call `watch` often, and end the leg once it says so.
    """

    def __init__(self, record: RunRecord, policy: Policy) -> None:
        record.settle_interrupted_handler()
        record.link_chains()
        self.record = record
        self.timeline = Timeline(record, policy)
        self.agenda = Agenda(record, policy)
        self.phase = Phase.LOCATING
        self.error: TpgError | None = None  # Why the run had to stop early.
        self._policy = policy
        self._gauge = Gauge(record, policy)
        self._docks = DockVisit(record, self._gauge, policy)
        self._wait = 0.0  # Seconds of the next WAITING.
        self._retries = Retries(policy.retries)
        self._route: Route | None = None  # None where it no longer matches the tasks.
        self._stop = depot_waypoint(record.home)  # The end of the latest leg.
        self._watch: LegWatch | None = None  # Of the leg under way.
        self._has_had_pose = False

    def add_tasks(self, tasks: Iterable[Task], withdrawn: Collection[str] = ()) -> list[str]:
        self.record.check_withdrawal(withdrawn)
        task_ids = self.record.add(tasks)
        self.record.withdraw(withdrawn)
        self._route = None
        return task_ids

    def forecast(self) -> tuple[Waypoint, ...]:
        """The rest of a shift, as it is expected when the robot sets out on a leg."""
        route = self._route
        if not (route and self._watch and self.record.is_shift):
            return ()
        if (times := retime(self._mission(), route.waypoints)) is None:
            return ()
        ahead = zip(route.waypoints, self.timeline.now + times.arrival[1:], strict=True)
        return tuple(dataclasses.replace(w, arrival_time=float(time)) for w, time in ahead)

    def outlook(self) -> Mission:
        """What a plan made now would count on, without the tasks."""
        mission = self._gauge.cautious_mission((), self.record.location or self.record.home)
        return self.timeline.from_now(mission, with_margin=True)

    def forget_route(self) -> None:
        """Start afresh from wherever the robot now is, as after a pause."""
        self.phase, self._route = Phase.LOCATING, None
        self._retries.take_delay()

    def next_step(self, observation: Observation) -> Step | None:
        before = self.record.location
        self.timeline.read(observation)
        self._gauge.read(observation)
        if self.phase is Phase.LOCATING:
            is_home = whereabouts.is_at_depot(self.record, before, observation, self._policy)
            self.phase = Phase.AT_DEPOT if is_home else Phase.AWAY
        elif self.phase is Phase.ARRIVING:
            self._check_arrival(observation)
        state = None if self.error else self._choose()
        if state in (State.HANDLING, State.LOADING):
            self._insist_on_pose(observation)
        self._has_had_pose |= observation.location is not None
        return self._begin(state) if state and not self.error else None

    def watch(self, observation: Observation) -> bool:
        """Count what the leg under way has used, and say whether it must be given up."""
        if self._watch is None:
            return False
        self._watch.look(observation)
        return bool(self._watch.verdict) or self._is_stop_withdrawn

    def report(self, step: Step, outcome: Outcome) -> None:
        watch, self._watch = self._watch, None
        self.record.handling = ""
        if outcome.result is Result.DONE:
            self.timeline.note_done(step)
        elif watch and self._is_stop_withdrawn and not outcome.error:
            outcome, watch = Outcome(Result.INTERRUPTED), None
        if isinstance(outcome.error, RobotTakenError):
            self.error = outcome.error
            return
        if watch and watch.verdict and outcome.result is not Result.DONE:
            self._route = None
            self._leg_failed(Outcome(Result.FAILED, watch.verdict))
            self._retries.take_delay()  # The time may be needed for the way home.
            return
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
        transitions.get(step.state, self._dock_step_ended)(step, outcome)

    @property
    def _is_stop_withdrawn(self) -> bool:
        return bool(self._stop.task_id) and self._stop.task_id not in self.record.pending

    def _check_arrival(self, observation: Observation) -> None:
        if miss := whereabouts.missed(self._stop, observation.location, self._policy):
            self.phase = Phase.AWAY
            self._leg_failed(Outcome(Result.FAILED, miss))
        else:
            self._retries.reset(Step(State.DRIVING, self._stop))
            self.phase = _ARRIVALS.get(self._stop.action, Phase.AT_STOP)
            if self._route and self.record.is_shift:
                self._route.arrive()

    def _insist_on_pose(self, observation: Observation) -> None:
        """Only a robot that has never had a pose, and does not miss one, works on trust."""
        is_missed = observation.pose_fault or self._has_had_pose
        if observation.location is None and is_missed and self._policy.arrival_tolerance:
            cause = observation.pose_fault or "the robot's pose is unknown"
            self.error = RobotStateError(f"{cause}. No work is done without it; then resume")

    def _choose(self) -> State | None:
        if self._retries.take_delay() and self._waits(self._policy.retry_delay):
            return State.WAITING
        if self.phase is Phase.AT_STOP and self._waits_for_window():
            return State.WAITING
        agenda, phase = self.agenda, self.phase
        if phase.due:
            return phase.due
        if not agenda.tasks() and agenda.put_off:
            agenda.put_off.clear()
            self._route = None
            if self._waits(self._policy.retry_delay):
                return State.WAITING
        if not agenda.tasks() and (phase is Phase.REFILLED or not self.record.return_home):
            return None
        if not agenda.tasks() and phase.is_at_depot:
            return State.DOCKING
        return self._follow_route()

    def _waits(self, seconds: float) -> bool:
        """Prepare a delay, unless the battery may not have enough for it."""
        self._wait, watts = seconds, self.record.limits.idle_power
        if not watts or self._gauge.is_plugged_in:
            return True
        return self._route is not None and self._route.fits(self._mission(after_standing=seconds))

    def _waits_for_window(self) -> bool:
        """Leave the stop if its task is gone or overdue, or the battery will not last the wait."""
        task = self.record.pending.get(self._stop.task_id)
        if task and (cause := self.timeline.overdue(task)):
            self.record.fail(FailedTask(task.id, "too_late", cause))
        elif task and (seconds := self.timeline.opens_in(task)) <= 0:
            return False
        elif task and self._route and self._route.fits(self._mission()):
            self._wait = min(seconds, _LONGEST_WAIT)
            return True
        self.phase, self._route = Phase.AWAY, None
        return False

    def _follow_route(self) -> State:
        phase, route = self.phase, self._route
        is_on_a_dock = self._gauge.is_plugged_in or self.record.docked
        if route and is_on_a_dock and route.leave_at > self.timeline.now:
            self._wait = min(route.leave_at - self.timeline.now, _LONGEST_WAIT)
            return State.WAITING
        if self.record.may_be_docked and not phase.is_at_depot:
            return State.UNDOCKING
        has_moved = phase in (Phase.AWAY, Phase.RETREATING)
        has_moved |= phase is Phase.UNDOCKED and self.record.is_shift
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
            return Step(state, route.next, mission=self._mission(with_margin=True))
        if state is State.DRIVING:
            return self._begin_leg(route)
        if state is State.HANDLING:
            record.handling = self._stop.task_id
            task = record.pending[record.handling]
            is_returning = record.why_returning(task.id) is not None
            seconds = self._share(task) * service_time(task, record.limits)
            return Step(state, self._stop, (task,), seconds, returning=is_returning)
        if state is State.WAITING:
            return Step(state, route.next, seconds=self._wait)
        if state is State.LOADING:
            ahead = (record.pending.get(waypoint.task_id) for waypoint in route.before_depot())
            return Step(
                state, depot, tuple(t for t in ahead if t and t.type is TaskType.DISTRIBUTE)
            )
        planned = self._stop if self.phase is Phase.BEFORE_CHARGER else route.next
        step, self.phase = self._docks.begin(state, self.phase, planned)
        return step

    def _begin_leg(self, route: Route) -> Step:
        record, self._stop = self.record, route.next
        record.leg_under_way, record.leg_goal = self._stop.leg_length, location_of(self._stop)
        record.docked = record.may_be_docked = False
        self._gauge.set_out()
        task = record.pending.get(self._stop.task_id)
        self._watch = LegWatch(route, task, self._gauge, self._policy)
        self.phase = Phase.RETREATING if self.phase is Phase.RETREATING else Phase.AWAY
        return Step(State.DRIVING, self._stop)

    def _mission(self, *, with_margin: bool = False, after_standing: float = 0.0) -> Mission:
        record = self.record
        start = record.home if self.phase.is_at_depot else record.location or record.home
        if self.phase is Phase.RETREATING:
            return self._gauge.bare_way_home(start)
        mission = self._gauge.cautious_mission(self.agenda.tasks(), start)
        if after_standing and mission.remaining.energy is not None:
            energy = mission.remaining.energy - after_standing * mission.limits.energy_per_second
            left = dataclasses.replace(mission.remaining, energy=max(0.0, energy))
            mission = dataclasses.replace(mission, remaining=left)
        return self.timeline.from_now(mission, with_margin=with_margin)

    def _share(self, task: Task) -> float:
        return Stop(self._stop.action, task.goal, task).share_of_work

    def _planned(self, step: Step, outcome: Outcome) -> None:
        if outcome.tour is None:
            self._route = None
            is_short = isinstance(outcome.error, StrandedError) and not isinstance(
                outcome.error, StartBlockedError
            )
            if is_short and self.phase is not Phase.RETREATING:
                self.phase = Phase.RETREATING
            elif not (is_short and self._gauge.hope_for_more()) and not self._retries.grant(step):
                self.error = outcome.error or TpgError(outcome.message)
            return
        self._retries.reset(step)
        self._route = self._route and Route(outcome.tour, self.record.home, self.timeline.now)
        if self.phase not in (Phase.REFILLED, Phase.RETREATING):
            # A plan from home counts on loading there.
            starts_at_home = step.mission is not None and step.mission.starts_at_home
            self.phase = Phase.AT_DEPOT if starts_at_home else Phase.SETTING_OUT
        for entry in outcome.tour.skipped:
            if self.agenda.skipped(entry):
                self._route = None

    def _driven(self, step: Step, outcome: Outcome) -> None:
        if outcome.result is Result.DONE:
            self.record.location, self.record.leg_goal = location_of(step.waypoint), None
            self.phase = Phase.ARRIVING
        else:
            self._leg_failed(outcome)

    def _leg_failed(self, outcome: Outcome) -> None:
        waypoint = self._stop
        may_retry = not isinstance(outcome.error, CancelledError)
        if may_retry and self._retries.grant(Step(State.DRIVING, waypoint)):
            return
        if outcome.error or not waypoint.task_id:
            dock = "the depot" if waypoint.action is Action.DEPOT else location_of(waypoint)
            self.error = outcome.error or DepotError(f"{dock} is out of reach: {outcome.message}")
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

    def _dock_step_ended(self, step: Step, outcome: Outcome) -> None:
        if outcome.result is not Result.DONE:
            if step.state is State.CHARGING or not self._retries.grant(step):
                self.error = DepotError(f"{step.state.value} failed: {outcome.message}")
            elif self.phase is Phase.LOADED:
                self.phase = Phase.AT_DEPOT
            return
        self._retries.reset(step)
        has_work = bool(self.agenda.tasks())
        if step.state is State.DOCKING and self._route:
            self._route.advance()
            if not (self._route.has_tasks and has_work) and step.waypoint.action is Action.DEPOT:
                self._route = None
        elif self._route and has_work and not self._route.has_tasks:  # It had been retreating.
            self._route = None
        is_last_visit = not (has_work or self.agenda.put_off)
        self.phase = self._docks.ended(step, self.phase, is_last_visit, self._needs_more)

    def _needs_more(self) -> bool:
        """A route that is still to be planned will begin with another visit, if it needs one."""
        return self._route is not None and not self._route.fits(self._mission())
