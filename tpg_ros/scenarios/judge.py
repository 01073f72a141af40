"""Hold a run to what its scenario expects, and to what every run must do."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from tpg_ros.execution import State
from tpg_ros.files.text import quoted
from tpg_ros.maps import OccupancyMap
from tpg_ros.mission import Location, Task, TaskType
from tpg_ros.planning import Action
from tpg_ros.planning.budget import service_time
from tpg_ros.scenarios.reach import least_to_spare
from tpg_ros.scenarios.scenario import Box, Removal
from tpg_ros.scenarios.trace import FIGURES, Sighting, Trace

_CLEARANCE = 0.1  # Metres from a box to the robot's centre. Any nearer, and they have touched.
_LAG = 0.5  # Real seconds by which the runner may hear of a step late.


@dataclass(frozen=True)
class Check:
    name: str
    faults: list[str]
    measured: str = ""


def judge(trace: Trace, occupancy: OccupancyMap | None = None) -> list[Check]:
    """Without a map, the way home is taken to be straight."""
    checks = [Check("the run ends", [trace.error] if trace.error else [], trace.message)]
    if not trace.samples:
        return checks
    return [
        *checks,
        Check("each event happens", list(_missing_events(trace))),
        Check("each task ends as expected", list(_wrong_fates(trace))),
        _arrivals(trace),
        _range(trace, occupancy),
        Check("each item is accounted for", [*_wrong_work(trace), *_overloads(trace)]),
        Check("times are kept", list(_wrong_times(trace))),
        Check("no box is touched", list(_touches(trace))),
        *_figures(trace),
    ]


def _missing_events(trace: Trace) -> Iterator[str]:
    for event in trace.scenario.events:
        if event not in trace.happened:
            yield f"the moment for {event.what} never came"


def _wrong_fates(trace: Trace) -> Iterator[str]:
    for task in trace.scenario.mission.tasks:
        reason, message = trace.failed.get(task.id, ("unreported", ""))
        fate = "completed" if task.id in trace.completed else reason
        expected = trace.scenario.expected.failed.get(task.id, "completed")
        if fate != expected:
            yield f"{quoted(task.id)} is {fate}, not {expected}" + f" ({message})" * bool(message)


def _arrivals(trace: Trace) -> Check:
    mission, tolerance = trace.scenario.mission, trace.scenario.expected.tolerance
    at_stops = (State.HANDLING, State.LOADING, State.DOCKING)
    visits = [
        (f"{step.state.value} for {_place_of(step)}", step.truth.pose, _place_of(step))
        for step in trace.steps
        if step.state in at_stops
    ]
    if mission.return_home and not trace.error:
        visits.append(("the end at home", trace.now.pose, mission.home))
    gaps = [(what, truth.distance_to(place.pose)) for what, truth, place in visits]
    faults = [f"{what} was {gap:.2f} m away" for what, gap in gaps if gap > tolerance]
    worst = max((gap for _, gap in gaps), default=0.0)
    return Check(f"each arrival is within {tolerance:g} m", faults, f"at worst {worst:.2f} m")


def _place_of(step: Sighting) -> Location:
    return Location(step.waypoint.x, step.waypoint.y, name=step.waypoint.place)


def _range(trace: Trace, occupancy: OccupancyMap | None) -> Check:
    metres, time = least_to_spare(trace, occupancy)
    faults = [f"at {time:.0f} s it was {-metres:.1f} m short"] if metres < 0 else []
    measured = f"at least {metres:.1f} m to spare" if 0 <= metres < math.inf else ""
    return Check("home stays within range", faults, measured)


def _work_of(task: Task, trace: Trace) -> list[Sighting]:
    return [step for step in trace.work if step.waypoint.task_id == task.id]


def _wrong_work(trace: Trace) -> Iterator[str]:
    """Go by where the work was done, whatever the executor's result says."""
    for task in trace.scenario.mission.tasks:
        work, name = _work_of(task, trace), quoted(task.id)
        pick_ups = sum(step.waypoint.action is Action.PICK_UP for step in work) + task.in_gripper
        ends = [step for step in work if step.waypoint.action is not Action.PICK_UP]
        at_goal = sum(step.is_for(task.goal.pose) for step in ends)
        if task.id in trace.completed and at_goal != 1:
            yield f"{name} is completed, but its goal had {at_goal} visits"
        if task.type is TaskType.BRING and pick_ups != len(ends):
            yield f"{name} was picked up {pick_ups} times, and put down {len(ends)} times"
        is_returned = bool(ends and task.source and ends[-1].is_for(task.source.pose))
        is_returned &= task.id not in trace.completed
        if is_returned != (task.id in trace.scenario.expected.returned):
            yield f"{name} was {'' if is_returned else 'not '}taken back to its source"


def _overloads(trace: Trace) -> Iterator[str]:
    mission = trace.scenario.mission
    if trace.most_carried > mission.limits.carry_slots:
        yield f"it carried {trace.most_carried} items in {mission.limits.carry_slots} slots"
    loads = {task.id: task.load for task in mission.tasks if task.type is TaskType.DISTRIBUTE}
    for _, steps in itertools.groupby(trace.steps, lambda step: step.state is State.LOADING):
        load = sum(loads.get(s.waypoint.task_id, 0) for s in steps if s.state is State.HANDLING)
        if load > mission.limits.capacity:
            yield f"it handed out {load:g} from one loading, which is over capacity"


def _wrong_times(trace: Trace) -> Iterator[str]:
    mission = trace.scenario.mission
    slack = _LAG * max(1.0, trace.now.time / (trace.real_seconds or math.inf))
    ends = [step.truth.time for step in trace.steps[1:]] + [trace.now.time]
    for task in mission.tasks:
        if task.id not in trace.completed or not (work := _work_of(task, trace)):
            continue
        name, (earliest, latest) = quoted(task.id), mission.window(task)
        first, last = work[0].truth.time, work[-1].truth.time
        if first < earliest - slack:
            yield f"{name} began at {first:.1f} s, before its earliest of {earliest:g} s"
        if last > latest + slack and not mission.limits.allow_late:
            yield f"{name} reached its goal at {last:.1f} s, after its latest of {latest:g} s"
        taken = sum(ends[trace.steps.index(step)] - step.truth.time for step in work)
        needed = service_time(task, mission.limits) / (2 if task.in_gripper else 1)
        if taken < needed - slack * len(work) and not trace.scenario.has_handler:
            yield f"the work of {name} took {taken:.1f} s, not {needed:g} s"
    back_by = mission.calendar.seconds(mission.limits.latest_return, math.inf)
    if trace.dockings and (back := trace.dockings[-1].truth.time) > back_by + slack:
        yield f"it was home at {back:.1f} s, after the latest_return of {back_by:g} s"


def _touches(trace: Trace) -> Iterator[str]:
    happened = trace.happened.items()
    removals = {event.what.box: time for event, time in happened if isinstance(event.what, Removal)}
    for event, since in happened:
        if isinstance(box := event.what, Box):
            during = (s for s in trace.samples if since <= s.time < removals.get(box, math.inf))
            if touch := next((s for s in during if box.gap_to(*s.pose[:2]) < _CLEARANCE), None):
                yield f"at {touch.time:.0f} s it ran into {box}"


def _figures(trace: Trace) -> Iterator[Check]:
    for name, bounds in trace.scenario.expected.figures.items():
        value = FIGURES[name](trace)
        is_met = bounds.least <= value <= bounds.most
        measured = f"it is {round(value, 1):g}"
        yield Check(f"{name} is {bounds}", [] if is_met else [measured], measured * is_met)
