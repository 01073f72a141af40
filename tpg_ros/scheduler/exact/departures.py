"""The best departures along a short route, by a linear program, where `timing` may miss them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tpg_ros.compiled import Floats, Floats2D, Ints
from tpg_ros.scheduler import timing
from tpg_ros.scheduler.model import (
    DISTANCE,
    FAR,
    FINISH_TIME,
    FIRST,
    HOME,
    LAST,
    WAITING,
    Model,
    fuel_rate,
)
from tpg_ros.scheduler.search.plan import compare
from tpg_ros.solver.resources import TOLERANCE

MOST_STOPS = 12
_INFEASIBLE = 2  # SciPy's status.


def is_affordable(model: Model) -> bool:
    return model.is_provable and len(model.nodes.job) - model.first_stop <= MOST_STOPS


def is_timing_lossless(model: Model) -> bool:
    """Whether `timing` leaves each dock at the best time, and not just at a good one."""
    nodes, robots = model.nodes, model.robots
    lingers = model.is_partial or bool(nodes.earliest.any())
    if lingers and robots.first_duration[0] < FAR and model.first_stop > HOME + 1:
        return False
    may_be_late = model.allow_late and bool((nodes.latest < FAR).any())
    is_delicate = model.has_mixed_powers or may_be_late or timing.rewards_haste(model, 0)
    return not (model.is_partial and is_delicate)


def drive_at_best(model: Model, route: Ints, times: Floats2D, totals: Floats) -> bool:
    """Like `timing.drive` for the first robot, but say whether no other departures do better."""
    fits = timing.drive_checked(model, 0, route, times, totals)
    is_ideal = fits and model.objective == DISTANCE and not totals[timing.LATENESS]
    has_choice = (route[FIRST + 1 : route[LAST]] < model.first_stop).any()
    has_choice &= fits or totals[timing.FAULT] in timing.TIMING_FAULTS
    if is_ideal or not has_choice or is_timing_lossless(model):
        return True
    is_solved, departures = _Program(model, route, times).solve()
    if departures is None:
        return is_solved
    other_times, other_totals = times.copy(), totals.copy()
    if not timing.drive_as_told(model, 0, route, departures, other_times, other_totals):
        return other_totals[timing.FAULT] not in timing.TIMING_FAULTS
    aims = aims_of(model, other_totals)
    if not fits or compare(aims, aims_of(model, totals), len(aims)) < 0:
        times[:], totals[:] = other_times, other_totals
    return True


def aims_of(model: Model, totals: Floats) -> Floats:
    objective = timing.objective_of(model, totals)
    return np.array([totals[timing.LATENESS], objective, totals[timing.METRES]])


class _Program:
    """An expression is a row with a factor for each unknown, and then a constant."""

    def __init__(self, model: Model, route: Ints, times: Floats2D) -> None:
        self._model, self._route, self._times = model, route, times
        rows = np.eye(3 * (route[LAST] + 1) + 1)
        # By position: the departure, the fuel then, and the lateness.
        self._leave, self._fuel, self._late = np.split(rows[:-1], 3)
        self._one = rows[-1]

    def solve(self) -> tuple[bool, Floats | None]:
        """Whether it came to a verdict, and the departures if any fit."""
        from scipy.optimize import linprog

        rows = [row for row in self._at_most_zero() if row[-1] > -FAR / 2]
        for stage, cost in enumerate(self._aims()):
            table = np.array(rows)
            found = linprog(
                cost[:-1], table[:, :-1], -table[:, -1], bounds=(None, None), method="highs"
            )
            if not found.success:
                return found.status == _INFEASIBLE and stage == 0, None
            rows.append(cost - (found.fun + TOLERANCE / 10) * self._one)
        return True, self._leave[:, :-1] @ found.x

    def _aims(self) -> list[Floats]:
        """The last keeps the robot from standing about where that makes no difference."""
        model, route, leave = self._model, self._route, self._leave
        aims = [self._late[FIRST:].sum(axis=0)] * model.allow_late
        if model.objective == FINISH_TIME:
            aims.append(leave[timing.last_driven(model, 0, route)])
        elif model.objective == WAITING:
            aims.append(model.nodes.weight[route[FIRST : len(leave)]] @ leave[FIRST:])
        return [*aims, leave[FIRST:].sum(axis=0)]

    def _at_most_zero(self) -> Iterator[Floats]:
        robots, nodes, leave, one = self._model.robots, self._model.nodes, self._leave, self._one
        yield from (leave[FIRST], -leave[FIRST], *-self._late)
        yield self._fuel[FIRST] - robots.first_fuel[0] * one
        yield leave[-1] - robots.latest_return[0] * one
        home_by = robots.first_duration[0] * one
        for at in range(FIRST + 1, len(leave)):
            node = self._route[at]
            arrival = leave[at - 1] + self._times[at, timing.LEG] * robots.pace[0] * one
            begin = leave[at] - nodes.seconds[0, node] * (at < len(leave) - 1) * one
            yield from (arrival - begin, nodes.earliest[node] * one - begin)
            yield begin - nodes.latest[node] * one - self._late[at] * self._model.allow_late
            yield (arrival if node == HOME else leave[at]) - home_by
            yield from self._fuel_rules(at, arrival, begin)
            home_by = leave[at] + robots.duration[0] * one if node == HOME else home_by

    def _fuel_rules(self, at: int, arrival: Floats, begin: Floats) -> Iterator[Floats]:
        model, node, one = self._model, self._route[at], self._one
        robots, power = model.robots, model.nodes.power[0, node]
        rate = fuel_rate(model, 0, self._times[at - 1, timing.HELD])
        spent = self._times[at, timing.LEG] * rate * one
        if not power and at < len(self._leave) - 1:
            spent = spent + model.nodes.share[node] * robots.per_job[0] * one
            spent = spent + robots.per_second[0] * (self._leave[at] - arrival)
        lowest = self._fuel[at - 1] - spent
        if spent.any():  # A robot that starts below its reserve may still charge where it stands.
            yield -lowest
        yield self._fuel[at] - robots.fuel[0] * one
        if power < FAR:
            yield self._fuel[at] - lowest - power * (begin - arrival)
