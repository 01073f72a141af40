"""Check a problem, and lay it out as a model."""

from __future__ import annotations

import graphlib
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from tpg_ros.compiled import Bools2D, Floats, Ints
from tpg_ros.errors import InputError
from tpg_ros.scheduler.model import FAR, NO_PATH, NOBODY, Jobs, Model, Nodes, Relatives, Robots
from tpg_ros.scheduler.problem import Job, Objective, Problem


def build_model(problem: Problem) -> Model:
    _check(problem)
    jobs, robots = problem.jobs, problem.robots
    first_stop = 2 + len(problem.chargers)
    counts = _ints(1 + (job.source is not None) for job in jobs)
    last = first_stop + np.cumsum(counts) - 1
    priorities, levels = np.unique([-job.priority for job in jobs], return_inverse=True)
    precedes = _precedence(jobs)
    allowed = np.zeros((len(robots), len(jobs)), dtype=bool)
    for number, job in enumerate(jobs):
        allowed[slice(None) if job.robots is None else list(job.robots), number] = True
    nodes = _nodes(problem, first_stop)
    powers = set(nodes.power[nodes.power > 0].tolist())
    tables = {id(robot.delays): robot.delays for robot in robots if robot.delays is not None}
    is_partial = min(powers, default=FAR) < FAR
    return Model(
        np.minimum(np.ascontiguousarray(problem.lengths, dtype=float), NO_PATH),
        np.array(list(tables.values()), dtype=float).reshape(
            len(tables), *np.shape(problem.lengths)
        ),
        nodes,
        Jobs(
            last - counts + 1,
            last,
            _ints(levels),
            allowed,
            _ints(NOBODY if job.keeper is None else job.keeper for job in jobs),
            _relatives(precedes.T),
            _relatives(precedes),
        ),
        _robots(problem, list(tables)),
        first_stop,
        len(priorities),
        list(Objective).index(problem.objective),
        problem.allow_late,
        float(problem.move_cost),
        is_partial,
        len(powers) > 1,
        is_partial or any(r.fuel_per_second or r.duration.full < math.inf for r in robots),
        _is_provable(problem),
    )


def _is_provable(problem: Problem) -> bool:
    robot, *others = problem.robots
    has_odd_job = any(
        (job.slots, job.source_share, job.source_latest, job.goal_earliest) != (1, 0.5, math.inf, 0)
        for job in problem.jobs
    )
    return not (others or robot.ready or has_odd_job or problem.move_cost) and robot.delays is None


def _check(problem: Problem) -> None:
    lengths, robots = np.asarray(problem.lengths), problem.robots
    if lengths.ndim != 2 or len(lengths) != lengths.shape[1] or not (lengths >= 0).all():
        raise InputError("lengths must be a square table of numbers that are 0 or more")
    if not robots:
        raise InputError("a schedule needs a robot")
    places = [place for robot in robots for place in (robot.home, robot.start)]
    places += [charger.place for charger in problem.chargers]
    places += [place for job in problem.jobs for place in (job.goal, job.source or 0)]
    if not all(0 <= place < len(lengths) for place in places):
        raise InputError(f"every place must be an index below {len(lengths)}")
    if not all(robot.speed > 0 and robot.slots >= 1 and robot.ready >= 0 for robot in robots):
        raise InputError("every robot needs a speed above 0, a slot, and a time when it is ready")
    powers = [*(c.power for c in problem.chargers), *(robot.charge_power for robot in robots)]
    if not all(power is None or power > 0 for power in powers):
        raise InputError("every charger needs a power above 0")
    tables = {id(robot.delays): robot.delays for robot in robots if robot.delays is not None}
    if not all(t.shape == lengths.shape and ((t >= 0) & (t < FAR)).all() for t in tables.values()):
        raise InputError("delays must be shaped like lengths, finite, and 0 or more")
    if not 0 <= problem.move_cost < FAR:
        raise InputError("move_cost must be 0 or more")
    _check_jobs(problem)


def _check_jobs(problem: Problem) -> None:
    for number, job in enumerate(problem.jobs):
        is_timed = job.earliest + job.latest > -math.inf
        if not ((job.seconds or 0.0) >= 0 and job.load >= 0 and is_timed):
            raise InputError(f"job {number} has a negative amount, or one that is NaN")
        if not (job.slots >= 1 and 0 <= job.source_share <= 1):
            raise InputError(f"job {number} needs a slot, and a source_share from 0 to 1")
        if not all(0 <= robot < len(problem.robots) for robot in job.robots or ()):
            raise InputError(f"job {number} names a robot that does not exist")
        if not all(0 <= other < len(problem.jobs) for other in job.after):
            raise InputError(f"job {number} comes after one that does not exist")
        if job.is_held and (job.source is not None or len(job.robots or problem.robots) != 1):
            raise InputError(f"job {number} is held, so it has one robot and no source")


def _precedence(jobs: Sequence[Job]) -> Bools2D:
    """Entry i, j says that job i comes before job j."""
    follows = np.zeros((len(jobs), len(jobs)), dtype=bool)
    try:
        order = graphlib.TopologicalSorter({n: job.after for n, job in enumerate(jobs)})
        for number in order.static_order():
            for other in jobs[number].after:
                follows[number] |= follows[other]
                follows[number, other] = True
    except graphlib.CycleError as error:
        raise InputError(f"the jobs {error.args[1]} come after each other") from None
    return follows.T


def _relatives(related: Bools2D) -> Relatives:
    return Relatives(_ints([0, *np.cumsum(related.sum(axis=1))]), related.nonzero()[1].copy())


def _nodes(problem: Problem, first_stop: int) -> Nodes:
    blank = {"job": NOBODY, "latest": FAR}
    stops = [stop for number, job in enumerate(problem.jobs) for stop in _stops(number, job)]

    def column(name: str, kind: type = float) -> Any:
        rows = [blank] * first_stop + stops
        return np.array([row.get(name, 0) for row in rows], dtype=kind)

    fleet = len(problem.robots)
    place, seconds = (np.tile(c, (fleet, 1)) for c in (column("place", int), column("seconds")))
    power, routine = np.zeros_like(seconds), column("routine")
    for row, robot in enumerate(problem.robots):
        chargers = problem.chargers
        place[row, :first_stop] = robot.start, robot.home, *(c.place for c in chargers)
        powers = (charger.power or robot.charge_power for charger in chargers)
        power[row, 1:first_stop] = _floats([robot.home_power, *powers])
        seconds[row] += routine * robot.job_seconds
        seconds[row, 1:first_stop] = robot.stay
    return Nodes(
        job=column("job", int),
        slots=column("slots", int),
        needs_loading=column("needs_loading", bool),
        place=place,
        seconds=seconds,
        power=power,
        **{name: column(name) for name in ("share", "earliest", "latest", "weight", "load")},
    )


def _stops(number: int, job: Job) -> list[dict[str, Any]]:
    has_item = job.is_held or job.source is not None
    slots, share = (job.slots, job.source_share) if has_item else (0, 0.0)

    def stop(place: int, slots: int, share: float, latest: float) -> dict[str, Any]:
        work = {"routine": share} if job.seconds is None else {"seconds": share * job.seconds}
        work |= {"job": number, "share": share}
        return work | {"place": place, "slots": slots, "latest": min(latest, FAR)}

    ending = {"weight": job.weight, "load": job.load, "earliest": job.goal_earliest}
    stops = [] if job.source is None else [stop(job.source, slots, share, job.source_latest)]
    stops.append(stop(job.goal, -slots, 1 - share, job.latest) | ending)
    earliest = max(0.0, job.earliest, stops[0].get("earliest", 0.0))
    stops[0] |= {"earliest": earliest, "needs_loading": job.needs_loading}
    return stops


def _robots(problem: Problem, tables: list[int]) -> Robots:
    robots, on_board = problem.robots, [job for job in problem.jobs if job.is_held]

    def column(name: str) -> Floats:
        return _floats(getattr(robot, name) for robot in robots)

    def held(number: int) -> int:
        return sum(job.slots for job in on_board if number in (job.robots or [0]))

    amounts: dict[str, Any] = {}
    for name in ("fuel", "range", "duration", "load"):
        supplies = [getattr(robot, name) for robot in robots]
        amounts[name] = _floats(supply.full for supply in supplies)
        amounts[f"first_{name}"] = _floats(min(supply.first, supply.full) for supply in supplies)
    for unit in ("metre", "carried_metre", "job", "second"):
        amounts[f"per_{unit}"] = column(f"fuel_per_{unit}")
    return Robots(
        pace=1 / column("speed"),
        slots=_ints(robot.slots for robot in robots),
        held=_ints(map(held, range(len(robots)))),
        table=_ints(NOBODY if r.delays is None else tables.index(id(r.delays)) for r in robots),
        ready=column("ready"),
        latest_return=column("latest_return"),
        is_loaded=column("is_loaded") > 0,
        returns=column("returns") > 0,
        **amounts,
    )


def _floats(values: Iterable[float]) -> Floats:
    return np.minimum(np.array(list(values), dtype=float), FAR)


def _ints(values: Iterable[Any]) -> Ints:
    return np.array(list(values), dtype=np.int64)
