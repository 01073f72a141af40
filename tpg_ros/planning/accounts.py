"""The times, the amounts left and the reasons of an itinerary, from either engine."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tpg_ros.mission.limits import REMAINING_KEYS
from tpg_ros.planning.budget import budgets
from tpg_ros.planning.engines import AnyItinerary
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.explain_shift import ShiftExplainer
from tpg_ros.planning.itinerary import Itinerary
from tpg_ros.planning.stop import Stop
from tpg_ros.planning.timed_itinerary import TimedItinerary
from tpg_ros.planning.tour import Action, SkippedTask
from tpg_ros.solver import TOLERANCE


@dataclass(frozen=True)
class Account:
    entries: list[dict[str, Any]]  # For each stop, fields of its waypoint.
    skipped: tuple[SkippedTask, ...]
    lower_bound: float  # Infinite where the tour is known to be the shortest.


def account_of(itinerary: AnyItinerary, explainer: Explainer) -> Account:
    if isinstance(itinerary, TimedItinerary):
        return _of_shift(itinerary, explainer)
    solution, keeps_item = itinerary.solution, itinerary.mission.held_task in itinerary.skipped
    opening = itinerary.formulation.opening_length(explainer.table)
    return Account(
        list(_entries(itinerary, explainer, keeps_item)),
        tuple(explainer.skipped(task, keeps_item) for task in itinerary.skipped),
        math.inf if solution.optimal else opening + solution.lower_bound,
    )


def _entries(
    itinerary: Itinerary, explainer: Explainer, keeps_item: bool
) -> Iterator[dict[str, Any]]:
    mission, stops, limits = itinerary.mission, itinerary.stops, itinerary.mission.limits
    lengths, holds = explainer.table.along(mission.origin, stops), mission.held_task is not None
    accounts = dict(zip(REMAINING_KEYS, budgets(limits, mission.remaining), strict=True))
    lefts = {key: b.left_along(stops, lengths, holds, b.first) for key, b in accounts.items()}
    duration, subtours = accounts["remaining_duration"], _split_at_depots(stops)
    clock, subtour = 0.0, 0
    for index, (stop, length) in enumerate(zip(stops, lengths, strict=True)):
        # Rounding must not make an exact fit negative.
        entry: dict[str, Any] = {
            key: max(0.0, next(lefts[key]) + budget.reserve) for key, budget in accounts.items()
        }
        entry["arrival_time"] = clock = clock + length * duration.per_metre
        clock += duration.work(stop)
        if stop.action is Action.DEPOT:
            holding = keeps_item or (subtour == 0 and holds)
            entry["reason"] = explainer.depot_reason(subtours, subtour, holding)
            subtour += 1
        if stop.action is Action.DEPOT and index < len(stops) - 1:
            clock += limits.depot_time
            entry["charged"] = _finite(limits.battery_capacity - entry["remaining_energy"])
        yield entry | {"departure_time": clock}


def _split_at_depots(stops: Sequence[Stop]) -> list[Sequence[Stop]]:
    ends = [index + 1 for index, stop in enumerate(stops) if stop.action is Action.DEPOT]
    return [stops[begin:end] for begin, end in itertools.pairwise([0, *ends])]


def _of_shift(itinerary: TimedItinerary, explainer: Explainer) -> Account:
    shift, solution = ShiftExplainer(itinerary, explainer), itinerary.solution
    entries = [_timed_entry(itinerary, shift, index) for index in range(len(itinerary.stops))]
    is_shortest = solution.optimal and itinerary.mission.limits.objective in (None, "distance")
    is_shortest &= not shift.times.lateness
    return Account(
        entries,
        tuple(map(shift.skipped, solution.skipped)),
        math.inf if is_shortest else itinerary.lower_bound(explainer.table),
    )


def _timed_entry(itinerary: TimedItinerary, shift: ShiftExplainer, index: int) -> dict[str, Any]:
    mission, stop, times = itinerary.mission, itinerary.stops[index], shift.times
    left = {name: float(amounts[index]) for name, amounts in times.left.items()}
    has_battery, begin = mission.has_battery, float(times.begin[index])
    left["energy"] = left["fuel"] + mission.limits.energy_reserve if has_battery else math.inf
    left["range"] = left["range" if has_battery else "fuel"]
    is_goal = stop.action in (Action.DROP_OFF, Action.VISIT)
    late = begin - mission.window(stop.task)[1] if stop.task and is_goal else 0.0
    is_dock = stop.action.is_at_a_dock
    return {key: max(0.0, left[name]) for key, name in REMAINING_KEYS.items()} | {
        "arrival_time": float(times.arrival[index]),
        "wait": shift.wait(index),
        "departure_time": float(times.departure[index]),
        "lateness": late if late > TOLERANCE else 0.0,
        "charged": _finite(float(times.charged[index])) if has_battery else 0.0,
        "reason": shift.dock_reason(index) if is_dock else "",
        "note": shift.note(index),
    }


def _finite(amount: float) -> float:
    return amount if math.isfinite(amount) else 0.0
