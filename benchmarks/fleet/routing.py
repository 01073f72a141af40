"""The scheduler with several robots, beside peers and the best known. Each has one thread."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from benchmarks.measuring import Rows, verdict
from benchmarks.scheduler.public import split
from tpg_ros.scheduler import Call, Problem, Timekeeper, schedule

from . import instances
from .instances import Case
from .peers import PEERS, Routes, checked_length

_SEEDS = range(5)  # Tuning uses 100 and above.


def ours(problem: Problem, seconds: float) -> Routes:
    def place(call: Call, number: int) -> int:
        job = problem.jobs[number]
        return {Call.SOURCE: job.source, Call.GOAL: job.goal}.get(call, 0)

    found = schedule(problem, time_limit=seconds, threads=1)
    return [[place(*visit) for visit in route[1:-1]] for route in found.routes]


def lengths(cases: Sequence[Case], solver: str, seconds: float) -> np.ndarray:
    solve = PEERS.get(solver, ours)
    return np.array([checked_length(c.problem, solve(c.problem, seconds)) for c in cases])


def aim(case: Case, seconds: float) -> float:
    """The length or the last finish, where `checked_length` knows too little of the problem."""
    found, keeper = schedule(case.problem, time_limit=seconds, threads=1), Timekeeper(case.problem)
    times = [keeper.time(route, robot) for robot, route in enumerate(found.routes)]
    if found.skipped or any(one.fault for one in times):
        return math.inf
    return found.length if case.problem.chargers else max(one.metres for one in times)


def _excess(cases: Sequence[Case], values: Iterable[float]) -> np.ndarray:
    return 100 * (np.array(list(values)) / [case.best for case in cases] - 1)


def _summary(excess: np.ndarray) -> str:
    whole = excess[np.isfinite(excess)]
    return f"{whole.mean():.3f}% ({len(whole)} of {len(excess)})" if len(whole) else "none whole"


def _beside_peers(cases: list[Case], peers: Sequence[str], target: float) -> Rows:
    """A mean is over the instances served whole. Peers are compared on those that they so serve."""
    yield ["tpg_ros", *peers, f"Target: {target}%, all served, and no peer better"]
    mine = _excess(cases, lengths(cases, "tpg_ros", 5.0))
    others = [_excess(cases, lengths(cases, peer, 5.0)) for peer in peers]
    is_level = all(mine[np.isfinite(o)].sum() <= o[np.isfinite(o)].sum() + 1e-6 for o in others)
    yield [*map(_summary, [mine, *others]), verdict(is_level and mine.mean() <= target)]


def _beside_best(cases: list[Case], seconds: float, target: float) -> Rows:
    yield ["Mean above the best known", "Worst", f"Target: {target}%"]
    excess = _excess(cases, (aim(case, seconds) for case in cases))
    worst = f"{cases[int(excess.argmax())].name}: {excess.max():.2f}%"
    yield [_summary(excess), worst, verdict(excess.mean() <= target)]


def reloads() -> Rows:
    yield ["Tasks", "Robots", "tpg_ros, m", "PyVRP, longer by", "Target: no longer than PyVRP"]
    for tasks, robots in ((120, 6), (400, 20)):
        cases = [instances.with_reloads(tasks, robots, seed) for seed in _SEEDS]
        mine, theirs = (lengths(cases, solver, 2.0) for solver in ("tpg_ros", "PyVRP"))
        excess = 100 * (theirs / mine - 1)
        is_met = np.isfinite(mine).all() and excess[np.isfinite(excess)].sum() >= 0
        yield [str(tasks), str(robots), f"{mine.mean():.0f}", _summary(excess), verdict(is_met)]


def vrptw() -> Rows:
    return _beside_peers(split(instances.vrptw()), ["PyVRP"], 0.5)


def pdptw() -> Rows:
    return _beside_peers(split(instances.pdptw()), list(PEERS), 1.0)


def evrptw() -> Rows:
    return _beside_best(split(instances.evrptw()), 1.0, 0.2)


def mtsp() -> Rows:
    return _beside_best(split(instances.mtsp()), 2.0, 1.0)
