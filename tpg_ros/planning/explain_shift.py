"""Say why a shift skips a task, waits, or goes to a charger."""

from __future__ import annotations

import dataclasses
import math

from tpg_ros import scheduler
from tpg_ros.errors import StrandedError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Task, TaskType
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.leg_table import poses_of
from tpg_ros.planning.shift import limit_behind, problem_of, visits_to
from tpg_ros.planning.timed_itinerary import TimedItinerary
from tpg_ros.planning.tour import SkippedTask
from tpg_ros.scheduler import Call, Timetable, Visit

_START, _HOME = Visit(Call.START), Visit(Call.HOME)
_NOTICEABLE = 0.5  # Seconds.
_DOCK_REASONS = {"path": "no_path", "time": "optional", "": "optional"}


class ShiftExplainer:
    def __init__(self, itinerary: TimedItinerary, explainer: Explainer) -> None:
        self._itinerary, self._mission, self._explainer = itinerary, itinerary.mission, explainer
        self._problem = problem_of(self._mission, explainer.table)
        self._keeper = scheduler.Timekeeper(self._problem)
        self._route = itinerary.solution.routes[0]
        self._skipped_ids = {task.id for task in itinerary.skipped}
        self._held = [task for task in self._mission.tasks if task.in_gripper]
        self._tell = self._mission.calendar.tell
        self._faults_without = self._keeper.faults_without_each_dock(self._route)
        self.times = self._keeper.time(self._route)

    def dock_reason(self, index: int) -> str:
        """What would go wrong without this visit to home or to a charger."""
        if index == len(self._route) - 1:
            return "end"
        fault = self._faults_without[index]
        return _DOCK_REASONS.get(fault) or limit_behind(self._mission, fault)

    def note(self, index: int) -> str:
        """Why the robot stands here for longer than its work takes, or that it is late."""
        times, stop = self.times, self._itinerary.stops[index]
        if stop.task:
            latest = self._problem.jobs[self._route[index].number].latest
            if self._route[index].call is Call.GOAL and times.begin[index] > latest + _NOTICEABLE:
                return f"late: it was due at {self._tell(latest)}"
            if times.begin[index] > times.arrival[index] + _NOTICEABLE:
                return f"waits, as it may not begin before {self._tell(times.begin[index])}"
            return ""
        notes = []
        if self._mission.has_battery and 0 < (charged := times.charged[index]) < math.inf:
            notes.append(f"charges {charged:.1f} Wh for the stops ahead")
        if self.wait(index) > _NOTICEABLE:
            until = self._tell(times.departure[index])
            notes.append(f"stays until {until}, so as not to wait at a stop that is not yet open")
        return "; ".join(notes)

    def wait(self, index: int) -> float:
        """Until a stop opens or, at a dock, beyond what the visit and the charge take."""
        times, visit = self.times, self._route[index]
        if visit.call not in (Call.HOME, Call.CHARGER):
            return float(times.begin[index] - times.arrival[index])
        spare = times.departure[index] - times.arrival[index] - self._mission.limits.depot_time
        if 0 < (power := self._power(visit)) < math.inf:
            spare -= times.charged[index] / power
        return float(spare) if spare > _NOTICEABLE else 0.0

    def _power(self, visit: Visit) -> float:
        (robot,) = self._problem.robots
        if visit.call is Call.HOME:
            return robot.home_power
        return self._problem.chargers[visit.number].power or robot.charge_power

    def skipped(self, number: int) -> SkippedTask:
        mission, task = self._mission, self._mission.tasks[number]
        for other in mission.predecessors.get(task.id, ()):
            if other in self._skipped_ids:
                cause = f"it must come after {quoted(other)}, which is skipped"
                return SkippedTask(task.id, "predecessor", cause)
        stuck = [task for task in self._held if task.id in self._skipped_ids]
        needs_slot = task.type is TaskType.BRING and not task.on_board
        if needs_slot and len(stuck) >= mission.limits.carry_slots:
            cause = f"no slot is free, as the robot still holds the item of {quoted(stuck[0].id)}"
            return SkippedTask(task.id, "gripper_full", cause)
        route, times = self._direct(number)
        if times.fault not in ("", "time"):  # It may still fit, by way of docks.
            if (found := self._from_home(route) or self._alone(number)) is None:
                return self._explainer.skipped(task, holding=bool(stuck))
            route, times = found
        return self._too_late(task, times.begin[route.index(Visit(Call.GOAL, number))], times)

    def _too_late(self, task: Task, begin: float, times: Timetable) -> SkippedTask:
        """`begin` and `times` are those of a robot that does nothing else."""
        latest, back_by = self._mission.window(task)[1], self._problem.robots[0].latest_return
        if begin > latest and not self._mission.limits.allow_late:
            soonest, due = self._mission.calendar.tell_apart(begin, latest)
            cause = f"due at {due}, but the earliest arrival is {soonest}"
        elif times.arrival[-1] > back_by:
            soonest, due = self._mission.calendar.tell_apart(times.arrival[-1], back_by)
            cause = f"the robot must be home by {due}, but with this task that would be {soonest}"
        else:
            return SkippedTask(task.id, "crowded_out", self._crowded_out(task, latest, back_by))
        return SkippedTask(task.id, "too_late", cause)

    def _crowded_out(self, task: Task, latest: float, back_by: float) -> str:
        others = "the tasks that it must follow, and those" if task.after else "the tasks"
        cause = f"it would fit alone, but not beside {others} of the same or a higher priority"
        if math.isfinite(latest) and not self._mission.limits.allow_late:
            return f"{cause}; raise its priority, or allow it later than {self._tell(latest)}"
        if math.isfinite(back_by):
            return (
                f"{cause}; raise its priority, or let the robot return after {self._tell(back_by)}"
            )
        return f"{cause}; raise its priority, or send it again afterwards"

    def _direct(self, number: int) -> tuple[list[Visit], Timetable]:
        """Straight there and home, after only what cannot be avoided."""
        mission, task = self._mission, self._mission.tasks[number]
        opening = [_HOME] * (task.needs_loading and not mission.starts_at_home)
        route = [_START, *self._freeing(number), *opening, *visits_to(mission, number), _HOME]
        return route, self._keeper.time(route)

    def _from_home(self, direct: list[Visit]) -> tuple[list[Visit], Timetable] | None:
        """A robot can wait at home for a stop to open. If that fits, no search is needed."""
        times = self._keeper.time(route := [_START, _HOME, *direct[1:]])
        return None if times.fault or self._held else (route, times)

    def _freeing(self, number: int) -> list[Visit]:
        """The first delivery of an item on board, if this task needs its slot."""
        mission, tasks = self._mission, self._mission.tasks
        if len(self._held) < mission.limits.carry_slots or len(visits_to(mission, number)) < 2:
            return []
        return [v for v in self._route if v.call is Call.GOAL and tasks[v.number].in_gripper][:1]

    def _alone(self, number: int) -> tuple[list[Visit], Timetable] | None:
        """The soonest way to serve it with no regard for due times. None if there is none."""
        whole, tasks = self._mission, self._mission.tasks
        task = dataclasses.replace(tasks[number], after=(), earliest=None, latest=None)
        mission = dataclasses.replace(whole, tasks=[task])
        lone = problem_of(mission, self._explainer.table.among(poses_of(mission)))
        earliest = self._problem.jobs[number].earliest
        lone = dataclasses.replace(
            lone,
            jobs=[dataclasses.replace(lone.jobs[0], earliest=earliest, latest=0.0)],
            robots=[dataclasses.replace(lone.robots[0], latest_return=math.inf)],
            allow_late=True,
        )
        try:
            found = scheduler.schedule(lone, threads=1, max_iterations=0)
        except StrandedError:
            return None
        (route,) = found.routes
        renumbered = [Visit(Call.GOAL, number) if v.call is Call.GOAL else v for v in route]
        return None if found.skipped else (renumbered, scheduler.Timekeeper(lone).time(route))
