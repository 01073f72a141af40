"""Order a mission's stops on a table of lengths."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

from tpg_ros import solver
from tpg_ros.errors import StrandedError
from tpg_ros.mission import Mission, Task
from tpg_ros.planning.budget import budgets, fits
from tpg_ros.planning.formulation import Formulation, formulations
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.stop import Stop
from tpg_ros.trips import Monitor


@dataclass(frozen=True)
class Itinerary:
    """Stops in order. They end at the depot even if the robot will not, as that leg must fit."""

    formulation: Formulation
    solution: solver.Solution
    stops: list[Stop]

    @property
    def mission(self) -> Mission:
        return self.formulation.mission

    @property
    def skipped(self) -> list[Task]:
        served = {stop.task.id for stop in self.stops if stop.task}
        return [task for task in self.mission.tasks if task.id not in served]

    @property
    def driven_stops(self) -> list[Stop]:
        return self.stops if self.mission.return_home else self.stops[:-1]

    def length(self, table: LegTable) -> float:
        return sum(table.along(self.mission.origin, self.driven_stops))

    def team(self, table: LegTable) -> dict[str, float]:
        opening = self.formulation.opening_length(table)
        return {rule: opening + rest for rule, rest in self.solution.team.items()}

    def fits(self, table: LegTable) -> bool:
        return fits(self.mission, self.stops, table.along(self.mission.origin, self.stops))

    def beats(self, other: Itinerary, table: LegTable, by: float = 0.0) -> bool:
        """Whether this is the better tour; if only length differs, by more than the share `by`."""
        if self._rank() != other._rank():
            return self._rank() < other._rank()
        return self.length(table) * (1 + by) < other.length(table) - solver.TOLERANCE

    def _rank(self) -> tuple[int, bool, int]:
        """What counts before length. With no limit, that includes the number of subtours."""
        limited = any(b.is_limited for b in budgets(self.mission.limits, self.mission.remaining))
        subtours = 0 if limited else len(self.solution.subtours)
        return len(self.skipped), self.formulation.opens_with_depot, subtours

    def lower_bound(self, table: LegTable) -> float:
        """A bound on any tour of the served tasks, if no true length is below the table's."""
        skipped = {task.id for task in self.skipped}
        served = tuple(task for task in self.formulation.tasks if task.id not in skipped)
        formulation = dataclasses.replace(self.formulation, tasks=served)
        return formulation.opening_length(table) + solver.lower_bound(**formulation.problem(table))


def order_stops(
    mission: Mission,
    table: LegTable,
    settings: Settings,
    monitor: Monitor,
    earlier: Itinerary | None = None,
    on_length: Callable[[float], None] = lambda length: None,
) -> Itinerary | None:
    """Solve, starting from `earlier` if it is given. Return None if home is out of reach."""

    def solve(formulation: Formulation) -> solver.Solution:
        comparable = earlier is not None and earlier.formulation.opening == formulation.opening
        opening_length = formulation.opening_length(table)
        return solver.solve(
            **formulation.problem(table),
            time_limit=settings.time_within(monitor.time_left),
            seed=settings.seed,
            threads=settings.threads,
            method=settings.method,
            max_iterations=settings.max_iterations,
            initial=earlier.solution.subtours if earlier and comparable else None,
            cancelled=monitor.cancelled,
            on_progress=lambda _, length: on_length(opening_length + length),
        )

    for formulation in formulations(mission):
        if formulation.opening_fits(table):
            with contextlib.suppress(StrandedError):
                solution = solve(formulation)
                monitor.check_cancelled()
                return Itinerary(formulation, solution, formulation.stops(solution.subtours))
    return None
