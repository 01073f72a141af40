"""Share a mission's tasks among its robots."""

from __future__ import annotations

import dataclasses
import functools
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from tpg_ros import scheduler
from tpg_ros.mission import Mission, Robot, Task
from tpg_ros.planning.leg_table import LegTable, legs_between, poses_of
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.shift import objective_of, problem_of, stops_along, visits_to
from tpg_ros.planning.timed_itinerary import TimedItinerary, is_better, search
from tpg_ros.scheduler import Call, Visit
from tpg_ros.trips import Leg, Monitor

_AT_WORK = (Call.SOURCE, Call.GOAL)


@dataclass(frozen=True)
class FleetItinerary:
    """It answers the same questions as an `Itinerary`. Robots are numbered as in the mission."""

    mission: Mission
    routes: dict[int, list[Visit]]  # A robot that cannot get home has none.
    able: list[set[int]]  # For each task, the robots that may have it and all its relatives.

    @functools.cached_property
    def skipped(self) -> list[Task]:
        visits = (visit for route in self.routes.values() for visit in route)
        served = {number for call, number in visits if call is Call.GOAL}
        return [task for number, task in enumerate(self.mission.tasks) if number not in served]

    @functools.cached_property
    def shares(self) -> dict[int, TimedItinerary]:
        return {robot: self.share_of(robot) for robot in self.routes}

    def share_of(self, robot: int, also: Collection[int] = ()) -> TimedItinerary:
        """One robot's part. It skips the tasks `also`, and what it holds and cannot deliver."""
        whole, route = self.mission, self.routes[robot]
        served = {number for call, number in route if call is Call.GOAL}
        held = (self.numbers[task.id] for task in whole.alone[robot].tasks)
        numbers = {n: own for own, n in enumerate(sorted({*served, *held, *also}))}
        mission = whole.for_robot(whole.robots[robot], (whole.tasks[n] for n in numbers))
        limits = dataclasses.replace(mission.limits, objective=objective_of(whole))
        mission = dataclasses.replace(mission, limits=limits)
        visits = [Visit(call, numbers[n] if call in _AT_WORK else n) for call, n in route]
        skipped = [own for number, own in numbers.items() if number not in served]
        solution = scheduler.Schedule([visits], skipped, 0.0, False, {}, "")
        return TimedItinerary(mission, solution, stops_along(mission, visits))

    @functools.cached_property
    def numbers(self) -> dict[str, int]:
        return {task.id: number for number, task in enumerate(self.mission.tasks)}

    @property
    def legs(self) -> list[Leg]:
        return [leg for share in self.shares.values() for leg in legs_between(share.stops)]

    def length(self, table: LegTable) -> float:
        return sum(share.length(table) for share in self.shares.values())

    def fits(self, table: LegTable) -> bool:
        return all(share.fits(own_table(share, table)) for share in self.shares.values())

    def beats(self, other: FleetItinerary, table: LegTable, by: float = 0.0) -> bool:
        if len(self.routes) != len(other.routes):
            return len(self.routes) > len(other.routes)
        return is_better(
            [self.skipped, other.skipped],
            lambda: zip(self._aims(table), other._aims(table), strict=True),
            by,
        )

    def _aims(self, table: LegTable) -> tuple[float, float, float]:
        aims = (share.aims(own_table(share, table)) for share in self.shares.values())
        lateness, objectives, metres = zip(*aims, strict=True)
        is_the_last = objective_of(self.mission) == "finish_time"
        return sum(lateness), max(objectives) if is_the_last else sum(objectives), sum(metres)


def own_table(share: TimedItinerary, table: LegTable) -> LegTable:
    return table.among(poses_of(share.mission))


def share_tasks(
    mission: Mission,
    table: LegTable,
    settings: Settings,
    monitor: Monitor,
    earlier: FleetItinerary | None = None,
    on_length: Callable[[float], None] = lambda length: None,
) -> FleetItinerary | None:
    """Like `order_stops`. Return None if no robot can get home."""
    problem, fit, able = fleet_problem(mission, table, settings.least_gain)
    if not fit:
        return None
    initial = None
    if earlier:
        initial = [earlier.routes.get(robot) or _route([]) for robot in fit]
    elif any(mission.robots[robot].last_plan for robot in fit):
        initial = _last_routes(mission, problem.jobs, [mission.robots[robot] for robot in fit])
    routes = search(problem, settings, monitor, initial, on_length).routes
    return FleetItinerary(mission, dict(zip(fit, routes, strict=True)), able)


def fleet_problem(
    mission: Mission, table: LegTable, move_cost: float = 0.0
) -> tuple[scheduler.Problem, list[int], list[set[int]]]:
    """The problem of the robots that can get home, their numbers, and who may have each task."""
    whole, able = problem_of(mission, table), _able_robots(mission)
    problem = dataclasses.replace(whole, jobs=_jobs_for(range(len(mission.robots)), whole, able))
    stranded = scheduler.stranded(problem)
    fit = [robot for robot in range(len(mission.robots)) if robot not in stranded]
    keepers = {task: n for n, robot in enumerate(fit) for task in mission.robots[robot].last_plan}
    jobs = [
        dataclasses.replace(job, keeper=keepers[task.id]) if task.id in keepers else job
        for job, task in zip(
            _jobs_for(fit, whole, able) if stranded else problem.jobs, mission.tasks, strict=True
        )
    ]
    robots = [whole.robots[robot] for robot in fit]
    return dataclasses.replace(whole, jobs=jobs, robots=robots, move_cost=move_cost), fit, able


def _able_robots(mission: Mission) -> list[set[int]]:
    """Tasks that follow each other share a robot, so it must suit those still to come."""
    by_demands: dict[object, set[int]] = {}

    def able_for(task: Task) -> set[int]:
        if (key := (task.robot, task.needs, task.on_board)) not in by_demands:
            by_demands[key] = {n for n, robot in enumerate(mission.robots) if robot.can_do(task)}
        return by_demands[key]

    able, has_changed = {task.id: able_for(task) for task in mission.tasks}, True
    pairs = [(later, one) for later, others in mission.predecessors.items() for one in others]
    while has_changed:
        has_changed = False
        for later, earlier in pairs:
            common = able[later] & able[earlier]
            for task_id in (later, earlier) if common else (later,):
                has_changed |= able[task_id] != common
                able[task_id] = common
    return list(able.values())


def _jobs_for(
    robots: Sequence[int], problem: scheduler.Problem, able: list[set[int]]
) -> list[scheduler.Job]:
    """The jobs, for a problem that has only these robots."""

    def restricted(job: scheduler.Job, among: set[int]) -> scheduler.Job:
        if len(among) == len(problem.robots):
            return job
        own = [number for number, robot in enumerate(robots) if robot in among]
        return dataclasses.replace(job, robots=own, is_held=job.is_held and bool(own))

    return [restricted(job, among) for job, among in zip(problem.jobs, able, strict=True)]


def _last_routes(
    mission: Mission, jobs: Sequence[scheduler.Job], robots: Sequence[Robot]
) -> list[list[Visit]]:
    """What is still sound of each robot's last plan. The search puts back the rest."""
    numbers, routes = {task.id: n for n, task in enumerate(mission.tasks)}, []
    for index, robot in enumerate(robots):
        visits: list[Visit] = []
        to_come, begun, done = Counter(robot.last_plan), set[int](), set[int]()
        for task_id in robot.last_plan:
            to_come[task_id] -= 1
            if not task_id:
                visits.append(Visit(Call.HOME))
            if (number := numbers.get(task_id)) is None:
                continue
            job, calls = jobs[number], visits_to(mission, number)
            is_its_own = job.keeper == index and (job.robots is None or index in job.robots)
            if number not in begun and is_its_own and done.issuperset(job.after):
                begun.add(number)
                visits += calls[:-1]
            if number in begun and not to_come[task_id]:
                done.add(number)
                visits.append(calls[-1])
        routes.append(_route(visits))
    return routes


def _route(visits: list[Visit]) -> list[Visit]:
    route = [Visit(Call.START)]
    for visit in [*visits, Visit(Call.HOME)]:
        route += [visit] * (visit != route[-1])
    return route
