"""Say why a task was skipped, why the depot is visited, and why home is out of reach."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from tpg_ros.errors import StartBlockedError, StrandedError
from tpg_ros.files.text import quoted
from tpg_ros.mission import Location, Mission, Task, TaskType
from tpg_ros.planning.budget import Budget, budgets
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.stop import Stop, stops_of
from tpg_ros.planning.tour import Action, SkippedTask
from tpg_ros.solver import TOLERANCE
from tpg_ros.trips import Leg


@dataclass(frozen=True)
class _Excess:
    budget: Budget
    needed: float
    available: float


def errand(mission: Mission, task: Task) -> list[Stop]:
    """The stops of a subtour that serves this task alone."""
    depot = Stop(Action.DEPOT, mission.home)
    return [depot, *stops_of(task), depot]


@dataclass(frozen=True)
class Explainer:
    mission: Mission
    table: LegTable
    failure_of: Callable[[Leg], str]  # Why a leg has no path.
    is_start_blocked: bool = False  # The trip source blames the very spot where the robot stands.

    def skipped(self, task: Task, holding: bool) -> SkippedTask:
        """`holding` says that an undeliverable item stays in the gripper."""
        held = self.mission.held_task
        if holding and held and task is not held and task.type is TaskType.BRING:
            cause = f"the gripper still holds the item of {quoted(held.id)}"
            return SkippedTask(task.id, "gripper_full", cause)
        stops = errand(self.mission, task)[1:]
        if gap := self._first_gap(self.mission.home, stops):
            return SkippedTask(task.id, "unreachable", gap)
        excess = self._worst_excess(self.mission.home, stops, first=False, holding=holding)
        if excess is None and task is held:
            way_home = stops[-1:]
            excess = self._worst_excess(self.mission.origin, way_home, first=True, holding=True)
        if excess is None:
            return SkippedTask(task.id, "unreachable", "no order of the stops leads there and home")
        budget, needed, available = excess.budget, excess.needed, excess.available
        message = (
            f"it needs {budget.amount(needed)}, but the {budget.name} limit allows "
            f"{budget.amount(available)} between depot visits"
        )
        return SkippedTask(task.id, "over_limit", message, budget.name, needed, available)

    def stranded(self) -> StrandedError:
        origin, way_home = self.mission.origin, [Stop(Action.DEPOT, self.mission.home)]
        cause = self._first_gap(origin, way_home)
        if cause and self.is_start_blocked:
            return StartBlockedError(
                f"the robot cannot set out, as there is {cause}. Clear the space around it, move "
                "it off the wall or the dock, or correct its pose"
            )
        holding = self.mission.held_task is not None
        if not cause and (excess := self._worst_excess(origin, way_home, True, holding)):
            amount = excess.budget.amount
            above_reserve = " above the reserve" if excess.budget.reserve else ""
            cause = (
                f"the way there needs {amount(excess.needed)} and {amount(excess.available)} is "
                f"left{above_reserve}, so {excess.budget.name} is "
                f"{amount(excess.needed - excess.available)} short"
            )
        return StrandedError(f"home is out of reach: {cause}")

    def depot_reason(self, subtours: Sequence[Sequence[Stop]], index: int, holding: bool) -> str:
        """What would go wrong if subtour `index` ran on into the next, with no depot between."""
        if index + 1 == len(subtours):
            return "end"
        start = self.mission.home if index else self.mission.origin
        merged = [*subtours[index][:-1], *subtours[index + 1]]
        waiting = any(stop.task and stop.task.needs_loading for stop in merged)
        if self._first_gap(start, merged, explain=False):
            return "no_path"
        if excess := self._worst_excess(start, merged, index == 0, holding):
            return excess.budget.name
        return "loading" if waiting and not (index or self.mission.starts_at_home) else "optional"

    def _first_gap(self, start: Location, stops: Sequence[Stop], explain: bool = True) -> str:
        for here, there in itertools.pairwise([start, *(stop.location for stop in stops)]):
            if math.isinf(self.table.length(here, there)):
                cause = f": {self.failure_of((here.pose, there.pose))}" if explain else ""
                return f"no path from {here} to {there}{cause}"
        return ""

    def _worst_excess(
        self, start: Location, stops: Sequence[Stop], first: bool, holding: bool
    ) -> _Excess | None:
        lengths = self.table.along(start, stops)
        accounts = [
            _Excess(b, b.use(stops, lengths, holding), b.first if first else b.full)
            for b in budgets(self.mission.limits, self.mission.remaining)
        ]
        excesses = [a for a in accounts if a.needed > max(0.0, a.available) + TOLERANCE]
        return min(excesses, key=lambda excess: excess.available / excess.needed, default=None)
