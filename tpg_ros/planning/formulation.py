"""Turn a mission into the solver's numbers, and the solver's subtours back into stops."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Mission, Task, TaskType
from tpg_ros.planning.budget import Budget, budgets, fits
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.stop import Stop, stops_of
from tpg_ros.planning.tour import Action
from tpg_ros.solver import Resource


@dataclass(frozen=True)
class Formulation:
    """A fixed opening, which deals with an item in the gripper, and the tasks left to order."""

    mission: Mission
    opening: tuple[Stop, ...]  # Begins with the START.
    tasks: tuple[Task, ...]

    @property
    def opens_with_depot(self) -> bool:
        return any(stop.action is Action.DEPOT for stop in self.opening)

    def opening_length(self, table: LegTable) -> float:
        return sum(table.along(self.mission.origin, self.opening))

    def opening_fits(self, table: LegTable) -> bool:
        return fits(self.mission, self.opening, table.along(self.mission.origin, self.opening))

    def problem(self, table: LegTable) -> dict[str, Any]:
        """The arguments of `solve` and `lower_bound`: the report's Model I."""
        home = self.mission.home
        sources = table.indices([home, *(task.first_location for task in self.tasks)])
        goals = table.indices([home, *(task.goal for task in self.tasks)])
        costs = table.lengths[np.ix_(goals, sources)]
        carried = table.lengths[sources, goals]
        np.fill_diagonal(costs, carried)
        start_costs = None
        if self.mission.start is not None or len(self.opening) > 1:
            start_costs = table.lengths[table.indices([self.opening[-1].location])[0], sources]
        carried = np.where(np.isfinite(carried), carried, 0.0)
        resources = [self._resource(budget, carried[1:], table) for budget in self._budgets()]
        return {
            "costs": costs,
            "resources": resources + self._loading_rule(),
            "start_costs": start_costs,
            "return_home": self.mission.return_home,
        }

    def stops(self, subtours: Sequence[Sequence[int]]) -> list[Stop]:
        """Every stop from the START to the last DEPOT, even if the robot will not return."""
        stops = list(self.opening)
        for subtour in subtours:
            stops += [stop for index in subtour for stop in stops_of(self.tasks[index - 1])]
            stops.append(Stop(Action.DEPOT, self.mission.home))
        return stops

    def _budgets(self) -> list[Budget]:
        return [b for b in budgets(self.mission.limits, self.mission.remaining) if b.is_limited]

    def _resource(self, budget: Budget, carried: NDArray[np.float64], table: LegTable) -> Resource:
        work = np.array([budget.per_task(task) for task in self.tasks], dtype=float)
        lengths = table.along(self.mission.origin, self.opening)
        *_, left = budget.left_along(self.opening, lengths, holding=True, first=budget.first)
        keeps_item = self.mission.held_task is not None and len(self.opening) == 1
        return Resource(
            budget.name,
            budget.full,
            per_metre=budget.per_metre + (budget.per_carried_metre if keeps_item else 0.0),
            at_stop=np.concatenate([[0.0], work + budget.per_carried_metre * carried]),
            remaining=max(0.0, left) if left < budget.full else None,
        )

    def _loading_rule(self) -> list[Resource]:
        """Items that are not on board use something of which the first subtour has none."""
        waiting = [float(task.needs_loading) for task in self.tasks]
        if self.mission.starts_at_home or self.opens_with_depot or not any(waiting):
            return []
        return [Resource("loading", math.inf, at_stop=[0.0, *waiting], remaining=0.0)]


def formulations(mission: Mission) -> Iterator[Formulation]:
    """The ways to open, best first.

    A held item is delivered at once, or else straight after a depot visit. If neither fits, it
    stays in the gripper, which rules out every BRING.
    """
    start = Stop(Action.START, mission.origin)
    held = mission.held_task
    others = tuple(task for task in mission.tasks if task is not held)
    if held is not None:
        depot = Stop(Action.DEPOT, mission.home)
        yield Formulation(mission, (start, *stops_of(held)), others)
        yield Formulation(mission, (start, depot, *stops_of(held)), others)
        others = tuple(task for task in others if task.type is not TaskType.BRING)
    yield Formulation(mission, (start,), others)
