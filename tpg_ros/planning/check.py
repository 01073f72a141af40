"""Check a tour against its mission. On purpose, this shares no code with planning."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterator

from tpg_ros.mission import Mission, Pose, TaskType
from tpg_ros.planning.replay import SLACK, Replay, is_close
from tpg_ros.planning.tour import Action, FleetPlan, Tour

LengthOf = Callable[[Pose, Pose], float]

_NOT_HOME = "the tour does not bring the robot home"


def check_tour(mission: Mission, tour: Tour, length_of: LengthOf = Pose.distance_to) -> list[str]:
    """Return every way in which the tour is not valid. `length_of` gives the true leg lengths."""
    faults = [*_coverage_faults(mission, tour), *_total_faults(tour)]
    if tour.waypoints and not faults:
        faults += [*_order_faults(mission, tour), *Replay(mission, length_of).faults(tour)]
    return faults


def check_fleet_plan(
    mission: Mission, plan: FleetPlan, length_of: LengthOf = Pose.distance_to
) -> list[str]:
    """The same for a mission with `robots`. A robot that a warning names may have no tour."""
    if [tour.robot for tour in plan.tours] != [robot.name for robot in mission.robots]:
        return ["the tours are not one for each robot, in order"]
    stops = tuple(waypoint for tour in plan.tours for waypoint in tour.waypoints)
    as_one = Tour(waypoints=stops, skipped=plan.skipped)
    faults = [fault for fault in _coverage_faults(mission, as_one) if fault != _NOT_HOME]
    for robot, tour in zip(mission.robots, plan.tours, strict=True):
        served = {waypoint.task_id for waypoint in tour.waypoints}
        own = served | {entry.task_id for entry in tour.skipped}
        tasks = [task for task in mission.tasks if task.id in own]
        found = [f"it may not do {task.id}" for task in tasks if not robot.can_do(task)]
        found += [
            f"it does {task_id} without its predecessors"
            for task_id in sorted(served)
            if not served.issuperset(mission.predecessors.get(task_id, ()))
        ]
        if tour.waypoints or not any(robot.name in warning for warning in plan.warnings):
            held = [t for t in mission.tasks if t.in_gripper and robot.may_be_given(t)]
            alone = mission.for_robot(robot, dict.fromkeys([*tasks, *held]))
            found += check_tour(alone, tour, length_of)
        faults += [f"{robot.name}: {fault}" for fault in found]
    return faults


def _coverage_faults(mission: Mission, tour: Tour) -> Iterator[str]:
    endings = (Action.DROP_OFF, Action.VISIT)
    counts = Counter(w.task_id for w in tour.waypoints if w.action in endings)
    counts.update(entry.task_id for entry in tour.skipped)
    for task in mission.tasks:
        if (count := counts.pop(task.id, 0)) != 1:
            yield f"{task.id} is served or skipped {count} times"
    yield from (f"{task_id} is no task of the mission" for task_id in counts)
    yield from (f"{s.task_id} is skipped with no cause" for s in tour.skipped if not s.message)
    if not tour.waypoints and mission.start is not None and mission.return_home:
        yield _NOT_HOME


def _total_faults(tour: Tour) -> Iterator[str]:
    lengths = [0.0]
    for waypoint in tour.waypoints:
        if waypoint.subtour != len(lengths) - 1:
            yield "a waypoint has the wrong subtour"
        lengths[-1] += waypoint.leg_length
        if waypoint.action is Action.DEPOT:
            lengths.append(0.0)
    stated = itertools.zip_longest(lengths, tour.subtour_lengths, fillvalue=0.0)
    if not is_close(sum(lengths), tour.length) or not all(is_close(*pair) for pair in stated):
        yield "the legs do not add up to the stated lengths"
    if tour.lower_bound > tour.length + SLACK:
        yield "the lower bound is above the length"


def _order_faults(mission: Mission, tour: Tour) -> Iterator[str]:
    actions = [waypoint.action for waypoint in tour.waypoints]
    if actions[0] is not Action.START or Action.START in actions[1:]:
        yield "the tour must have one START, at its beginning"
    if (actions[-1] is Action.DEPOT) != mission.return_home:
        yield "the tour must end at the depot exactly if it returns home"
    served = [waypoint.task_id for waypoint in tour.waypoints if waypoint.task_id]
    first = {task_id: index for index, task_id in reversed(list(enumerate(served)))}
    last = {task_id: index for index, task_id in enumerate(served)}
    for task_id, others in mission.predecessors.items():
        if task_id in first and any(last.get(o, len(served)) > first[task_id] for o in others):
            yield f"{task_id} begins before its predecessors are complete"
    picked = Counter(w.task_id for w in tour.waypoints if w.action is Action.PICK_UP)
    for entry in tour.skipped:
        if picked[entry.task_id]:
            yield f"{entry.task_id} is picked up, and then skipped"
    if mission.limits.carry_slots == 1:
        yield from _gripper_faults(mission, tour, served)


def _gripper_faults(mission: Mission, tour: Tour, served: list[str]) -> Iterator[str]:
    for this, following in itertools.pairwise([*tour.waypoints, tour.waypoints[0]]):
        dropped = following.action is Action.DROP_OFF and following.task_id == this.task_id
        if this.action is Action.PICK_UP and not dropped:
            yield f"the drop-off of {this.task_id} does not follow its pick-up"
    if any(t.type is TaskType.BRING and t.on_board and t.id in served[1:] for t in mission.tasks):
        yield "the item in the gripper is not delivered first"
