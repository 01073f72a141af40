"""The public entry point, which runs the stages in order and shares the time among them."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tpg_ros import compiled
from tpg_ros.errors import StrandedError
from tpg_ros.scheduler import first_plans
from tpg_ros.scheduler.building import build_model
from tpg_ros.scheduler.exact import proof
from tpg_ros.scheduler.model import FIRST, Model
from tpg_ros.scheduler.problem import Problem
from tpg_ros.scheduler.search.plan import Candidate
from tpg_ros.scheduler.search.terrain import Terrain, survey
from tpg_ros.scheduler.search.worker import Worker
from tpg_ros.scheduler.visits import Call, Visit, route_of, timetable_of, visits_of
from tpg_ros.solver import checks
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.search.driver import Effort
from tpg_ros.solver.search.threads import run_side_by_side

_TEAM_SHARE = 0.05
_PROOF_SHARE = 0.6
_BEFORE_PROOF = 150  # Iterations. A good plan lets the proof skip most others.
_FEW_JOBS = 3


@dataclass(frozen=True)
class Schedule:
    """A route for each robot, from START to HOME even if it will not drive the way home."""

    routes: list[list[Visit]]
    skipped: list[int]
    length: float
    optimal: bool  # Proven: no schedule is better by the problem's aims.
    team: dict[str, float]  # The length that each selection rule led to, if it had the time.
    winner: str


def schedule(
    problem: Problem,
    *,
    time_limit: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    team_only: bool = False,
    initial: Sequence[Sequence[Visit]] | None = None,
    max_iterations: int | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float, float], None] | None = None,
) -> Schedule:
    """Find the best schedule that the time allows. The keywords are those of `solver.solve`.

    `initial` holds the routes of an earlier schedule for the same jobs, perhaps on other lengths.

    Raises:
        InputError: The problem is wrong.
        StrandedError: A robot cannot get home.
    """
    clock = Clock(checks.amount("time_limit", time_limit), cancelled, on_progress)
    effort = Effort.checked(seed, threads, max_iterations)
    model = build_model(problem)
    bare = first_plans.bare(model)
    _excuse_late_returns(model, bare)
    terrain = survey(model) if problem.jobs else Terrain(np.zeros((0, 0), np.int64), 1.0)
    plans = _from_earlier(model, terrain, bare, initial, clock) if initial else []
    team = {} if plans else _from_team(model, terrain, bare, clock, effort)
    best, optimal = min([*plans, *team.values()], default=None), False
    if not team_only:
        best, optimal = _improve(model, terrain, best, clock, effort)
    if best is None:
        raise StrandedError("home is out of reach")
    routes = [visits_of(model, route) for route in best.routes]
    served = {number for route in routes for call, number in route if call is Call.GOAL}
    clock.report(float(best.rank[-1]))
    return Schedule(
        routes=routes,
        skipped=sorted(set(range(len(problem.jobs))) - served),
        length=float(best.rank[-1]),
        optimal=optimal,
        team={rule: float(plan.rank[-1]) for rule, plan in team.items()},
        winner=min(team, key=team.__getitem__, default=""),
    )


def stranded(problem: Problem) -> list[int]:
    """The robots that cannot get home. `schedule` refuses a problem that has one."""
    held = [dataclasses.replace(job, after=()) for job in problem.jobs if job.is_held]
    model = build_model(dataclasses.replace(problem, jobs=held))
    faults = (
        timetable_of(model, visits_of(model, way), robot).fault
        for robot, way in enumerate(first_plans.bare(model))
    )
    return [robot for robot, fault in enumerate(faults) if fault not in ("", "time")]


def _excuse_late_returns(model: Model, bare: compiled.Ints2D) -> None:
    """A robot that cannot be home in time must still go there, so its time is put back."""
    for robot, way in enumerate(bare):
        times = timetable_of(model, visits_of(model, way), robot)
        if times.fault == "time":
            model.robots.latest_return[robot] = times.arrival[-1]


def _from_earlier(
    model: Model,
    terrain: Terrain,
    bare: compiled.Ints2D,
    initial: Sequence[Sequence[Visit]],
    clock: Clock,
) -> list[Candidate]:
    routes = first_plans.as_rows(model, [route_of(model, route)[FIRST:] for route in initial])
    order = first_plans.jobs_in_order(model, routes)
    start = first_plans.mended(model, routes, bare, terrain.typical)
    plan = first_plans.filled(model, start, order, terrain.typical, clock.cancelled)
    return [plan] if plan else []


def _from_team(
    model: Model, terrain: Terrain, bare: compiled.Ints2D, clock: Clock, effort: Effort
) -> dict[str, Candidate]:
    is_small = proof.is_affordable(model)
    orders = first_plans.team_orders(
        model, clock.stop_after(effort.share(1 if is_small else _TEAM_SHARE))
    )
    should_stop = clock.stop_after(effort.share(1 if is_small else _TEAM_SHARE))
    team: dict[str, Candidate] = {}

    @functools.cache
    def filled(order: tuple[int, ...]) -> Candidate | None:
        return first_plans.built(model, bare, order, terrain.typical, clock.cancelled)

    for rule, order in orders.items():
        if team and should_stop():
            break
        if plan := filled(tuple(order)):
            team[rule] = plan
    return team


def _improve(
    model: Model, terrain: Terrain, best: Candidate | None, clock: Clock, effort: Effort
) -> tuple[Candidate | None, bool]:
    if proof.is_affordable(model):
        if best and compiled.AVAILABLE and len(model.jobs.first) > _FEW_JOBS:
            best = _search(model, terrain, best, clock, Effort(effort.seed, 1, _BEFORE_PROOF))
        best, is_complete, is_proven = proof.prove(
            model, best, clock.stop_after(effort.share(_PROOF_SHARE))
        )
        if is_complete:
            return best, is_proven
    return best and _search(model, terrain, best, clock, effort), False


def _search(
    model: Model, terrain: Terrain, first: Candidate, clock: Clock, effort: Effort
) -> Candidate:
    if not len(model.jobs.first) or clock.left() <= 0:
        return first
    compiled.warn_if_uncompiled()
    seeds = np.random.SeedSequence(effort.seed).spawn(effort.threads)
    workers = [Worker(model, terrain, first, s, clock, effort.max_iterations) for s in seeds]
    reported = math.inf

    def report() -> None:
        nonlocal reported
        if (length := float(min(worker.best for worker in workers).rank[-1])) != reported:
            clock.report(reported := length)

    run_side_by_side([worker.run for worker in workers], clock, effort.is_repeatable, report)
    return min(worker.best for worker in workers)
