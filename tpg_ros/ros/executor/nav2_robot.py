"""Carry out the state machine's steps with Nav2, the planner node and the user's handler."""

from __future__ import annotations

import dataclasses
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Header

from tpg_ros.action import HandleStop, PlanSchedule, PlanTour
from tpg_ros.errors import (
    BusyError,
    DepotError,
    HandlerError,
    RobotStateError,
    RobotTakenError,
    TpgError,
)
from tpg_ros.execution import Observation, Outcome, Result, State, Step
from tpg_ros.execution.route import corners_ahead, location_of
from tpg_ros.mission import Limits, Location, Mission
from tpg_ros.ros.clients.action_caller import Ending
from tpg_ros.ros.executor.calls import (
    CANCEL_SECONDS,
    Calls,
    Interrupted,
    cause,
    outcome_of,
    raise_if_cancelled,
    wait_until,
)
from tpg_ros.ros.executor.docking import docking_for
from tpg_ros.ros.executor.driver import Driver
from tpg_ros.ros.executor.goal_guard import GoalGuard
from tpg_ros.ros.executor.planner_client import PlannerClient, WayHome
from tpg_ros.ros.executor.run_requests import understood
from tpg_ros.ros.executor.senses import Senses
from tpg_ros.ros.messages.geometry import pose_to_ros
from tpg_ros.ros.messages.mission import mission_to_ros, task_to_ros
from tpg_ros.ros.messages.shift import shift_to_ros, timed_tour_from_ros
from tpg_ros.ros.messages.tour import tour_from_ros, waypoint_to_ros
from tpg_ros.ros.parameters import Parameters

__all__ = ["Interrupted", "Nav2Robot"]

# Nav2 aborts our goal for a newer one by itself. A cancel before then would end both.
_PRE_EMPTION_SECONDS = 0.5
_NEWS_SECONDS = 0.2  # For the status of a newer goal to follow the abort of ours.
_POSE_SECONDS = 1.5  # For the pose to catch up with an arrival.
_TAKEN = "someone else has sent the robot a goal; resume the run once they have finished"


class Nav2Robot:
    """A `Robot`. Its methods block, and run on the worker thread."""

    def __init__(self, node: Node, parameters: Parameters) -> None:
        self._parameters = parameters
        self._header = Header(frame_id=parameters.map_frame)
        self._senses = Senses(node, parameters)
        self.guard = GoalGuard.of(node, parameters)
        self._calls = calls = Calls(node, parameters, self.guard.new_id)
        self._planner = PlannerClient(calls)
        self._way_home = WayHome(calls, self._planner)
        self._way_to_charger = WayHome(calls, self._planner)
        self._chargers: list[Location] = []
        self.plans_shifts = True  # Whether the planner offers PlanSchedule.
        self._driver = Driver(calls)
        self._docking = docking_for(calls)
        self._handler = None
        if parameters.handler_action:
            self._handler = calls.caller(HandleStop, parameters.handler_action)
        self._time_limit = self._deadline = 0.0
        self._home: Location | None = None  # Set where the way there must be watched.
        self._is_said_to_be_docked = False

    def find_planner(self, interrupted: Interrupted) -> None:
        self.plans_shifts = self._planner.knows_shifts(interrupted)

    def now(self) -> float:
        return self._calls.clock()

    def find_clock(self, interrupted: Interrupted) -> None:
        """A simulation's clock is 0 until it has been heard."""
        timeout = self._parameters.discovery_timeout
        if not wait_until(lambda: self.now() > 0 or interrupted(), timeout):
            raise RobotStateError(
                "use_sim_time is set, but no time has come on /clock; start the simulator, or "
                "unset it"
            )
        raise_if_cancelled(interrupted)

    def resolve(self, check: Any, interrupted: Interrupted) -> Mission:
        """Have the planner node check a request and fill it in from its site."""
        return understood(self._planner.ask(check, interrupted))

    def prepare(
        self, request: Any, limits: Limits, interrupted: Interrupted = lambda: False
    ) -> None:
        """Get ready for a run, or raise an error that says what is missing."""
        self._time_limit, self._deadline = request.time_limit, request.deadline
        self._is_said_to_be_docked = self._parameters.starts_docked and not request.resume
        self._home, self._chargers = None, [charger.location for charger in limits.chargers]
        if self._driver.wait_until_active(interrupted):
            # Nav2 has only just been told where the robot is, and it need not be at home.
            wait_until(lambda: bool(self._senses.location()) or interrupted(), _POSE_SECONDS)
        if self._handler and not self._calls.finds(self._handler, interrupted):
            raise HandlerError(f"{self._handler.name} is not there; check handler_action")
        dock_ids = [charger.dock_id for charger in limits.chargers if charger.dock_id]
        if self._docking:
            self._docking.prepare(interrupted, dock_ids)
        elif dock_ids:
            raise DepotError("a charger has a dock_id, so set the executor's dock_id for home too")
        if request.start_from_robot:
            self._senses.state.location()
        elif not self._senses.location():
            self._driver.listen(self._senses.state.reported_pose.offer)
        self._senses.prepare_battery(request.use_battery, limits, interrupted)
        self._claim_robot(interrupted)

    def _claim_robot(self, interrupted: Interrupted) -> None:
        """This comes last, so that a run which cannot begin disturbs nobody."""
        guard = self.guard
        unwanted = guard.own_live() + (guard.foreign_live() if self._parameters.take_over else [])
        guard.end(unwanted)
        wait_until(
            lambda: not (guard.own_live() or guard.foreign_live()) or interrupted(),
            CANCEL_SECONDS if unwanted else _PRE_EMPTION_SECONDS,
        )
        raise_if_cancelled(interrupted)
        guard.forgive()
        if foreign := guard.foreign_live():
            raise BusyError(
                f"the robot is busy with someone else's goal at {foreign[0].action}; wait until it "
                "ends, cancel it, or set take_over"
            )

    def glance(self) -> Observation:
        """The pose and the charge. Unlike the other methods, any thread may call this."""
        return self._senses.observe()

    def battery_reading(self) -> float | None:
        """For an operator to see. Any thread may call this too."""
        return self._senses.reading()

    def observe(self) -> Observation:
        seen = self._senses.observe()
        on_charger = self._is_said_to_be_docked or self._senses.state.is_on_charger
        seen = dataclasses.replace(seen, on_charger=self._docking is not None and on_charger)
        if not (self._home and (here := seen.location)):
            return seen
        charger = min(self._chargers, key=lambda c: here.pose.distance_to(c.pose), default=None)
        return dataclasses.replace(
            seen,
            way_home=self._way_home.metres(here, self._home),
            way_to_charger=self._way_to_charger.metres(here, charger) if charger else None,
        )

    def perform(self, step: Step, interrupted: Interrupted) -> Outcome:
        doers = {
            State.PLANNING: self._plan,
            State.DRIVING: self._drive,
            State.HANDLING: self._handle,
            State.LOADING: self._handle,
            State.DOCKING: self._dock,
            State.UNDOCKING: self._undock,
            State.CHARGING: self._charge,
            State.WAITING: self._wait,
        }
        guard, outcome = self.guard, Outcome(Result.INTERRUPTED)
        if not guard.is_taken:
            outcome = doers[step.state](step, lambda: interrupted() or self._must_let_go(step))
        if guard.is_taken and outcome.result in (Result.FAILED, Result.INTERRUPTED):
            return Outcome(Result.FAILED, _TAKEN, error=RobotTakenError(_TAKEN))
        if outcome.result is Result.FAILED and interrupted():
            return Outcome(Result.INTERRUPTED)
        return outcome

    def _must_let_go(self, step: Step) -> bool:
        """To dock, Nav2 or the user's handler may send drives of their own."""
        if self._parameters.dock_handler and step.state in (State.DOCKING, State.UNDOCKING):
            return False
        if step.state is State.DOCKING:
            return self.guard.is_contested
        return self.guard.seconds_taken > _PRE_EMPTION_SECONDS

    def _plan(self, step: Step, interrupted: Interrupted) -> Outcome:
        assert step.mission is not None
        if self._senses.has_range(step.mission.limits):
            self._home = step.mission.home
        kind, fill_in = (
            (PlanSchedule, shift_to_ros) if self.plans_shifts else (PlanTour, mission_to_ros)
        )
        goal = kind.Goal(time_limit=self._time_limit, deadline=self._deadline)
        try:
            reply = self._planner.ask(
                fill_in(step.mission, self._header.frame_id, goal), interrupted
            )
            if self.plans_shifts:
                return Outcome(tour=timed_tour_from_ros(reply.tours[0]))
            return Outcome(tour=tour_from_ros(reply.tour))
        except TpgError as error:
            return Outcome(Result.FAILED, str(error), error=error)

    def _drive(self, step: Step, interrupted: Interrupted) -> Outcome:
        self._is_said_to_be_docked = False
        self._way_home.forget()
        self._way_to_charger.forget()
        corners = (
            corners_ahead(step.waypoint, self._senses.location()) * self._parameters.follow_lanes
        )
        goals = [pose_to_ros(corner, self._header.frame_id) for corner in corners]
        for goal in [*goals, waypoint_to_ros(step.waypoint, self._header).pose]:
            outcome = (
                Outcome(Result.INTERRUPTED)
                if interrupted()
                else self._driver.drive(goal, interrupted)
            )
            if outcome.result is not Result.DONE:
                break
        if outcome.result is Result.DONE:
            self._wait_for_pose(location_of(step.waypoint))
        elif not interrupted():
            wait_until(lambda: self.guard.is_taken, _NEWS_SECONDS)
        return outcome

    def _wait_for_pose(self, stop: Location) -> None:
        tolerance = self._parameters.arrival_tolerance

        def is_there() -> bool:
            here = self._senses.location()
            return here is not None and here.pose.distance_to(stop.pose) <= tolerance

        if not self._senses.state.has_had_pose:
            self._calls.logger.warning(
                "the robot has no pose, so Nav2's arrivals are taken on trust; check robot_frame",
                once=True,
            )
        elif tolerance:
            wait_until(is_there, _POSE_SECONDS)

    def _handle(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._handler is None:
            outcome = self._wait(step, interrupted)
            return Outcome(Result.INTERRUPTED) if self.guard.is_taken else outcome
        goal = HandleStop.Goal(
            waypoint=waypoint_to_ros(step.waypoint, self._header),
            tasks=[task_to_ros(task, self._header.frame_id) for task in step.tasks],
            returning=step.returning,
        )
        answer = self._calls.call(
            self._handler, goal, self._parameters.handler_timeout, interrupted
        )
        if answer.ending not in (Ending.ABSENT, Ending.SILENT, Ending.LOST):
            return outcome_of(self._handler, answer)
        # The run stops: an arm may still be out, and an absent handler would fail every task.
        why = cause(self._handler, answer)
        result = Result.FAILED if answer.ending is Ending.ABSENT else Result.UNCERTAIN
        return Outcome(result, why, error=HandlerError(why))

    def _dock(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._docking is None or (step.docked and self._senses.state.is_on_charger):
            return Outcome()
        waypoint = waypoint_to_ros(step.waypoint, self._header)
        outcome = self._docking.dock(waypoint, interrupted, step.dock_id)
        if self._parameters.dock_handler or not self.guard.is_contested:
            self._forgive_its_drives()
        return outcome

    def _undock(self, step: Step, interrupted: Interrupted) -> Outcome:
        if self._docking is None or not step.docked:
            return Outcome()
        self._is_said_to_be_docked = False
        outcome = self._docking.undock(waypoint_to_ros(step.waypoint, self._header), interrupted)
        if self._parameters.dock_handler:
            self._forgive_its_drives()
        return outcome

    def _forgive_its_drives(self) -> None:
        """A drive that outlasts the docking is someone else's."""
        wait_until(lambda: not self.guard.foreign_live(), _PRE_EMPTION_SECONDS)
        self.guard.forgive()

    def _charge(self, step: Step, interrupted: Interrupted) -> Outcome:
        if not self._senses.uses_battery:
            return self._wait(step, interrupted)
        wanted, timeout = (
            step.level or self._parameters.charged_fraction,
            self._parameters.charge_timeout,
        )

        def is_charged() -> bool:
            return (self._senses.charge() or 0.0) >= wanted

        wait_until(lambda: is_charged() or interrupted(), timeout, self.now)
        if is_charged() and not interrupted():
            return Outcome()
        return Outcome(Result.FAILED, f"the charge did not reach {wanted:.0%} in {timeout:g} s")

    def _wait(self, step: Step, interrupted: Interrupted) -> Outcome:
        """On the node's clock, so that work and windows follow a simulation."""
        wait_until(interrupted, step.seconds, self.now)
        return Outcome(Result.INTERRUPTED if interrupted() else Result.DONE)
