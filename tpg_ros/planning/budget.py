"""Each limit as an amount that legs and stops use up. Planning and driving both count with it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tpg_ros.mission import Limits, Mission, Remaining, Task, TaskType
from tpg_ros.planning.stop import Stop
from tpg_ros.planning.tour import Action
from tpg_ros.solver import TOLERANCE


@dataclass(frozen=True)
class Budget:
    name: str
    unit: str
    full: float  # What a subtour may use.
    first: float  # What the first one may. Below zero if the reserve is already broken into.
    per_task: Callable[[Task], float]
    per_metre: float = 0.0
    per_carried_metre: float = 0.0  # On top of per_metre.
    reserve: float = 0.0

    @property
    def is_limited(self) -> bool:
        return math.isfinite(self.first)

    def work(self, stop: Stop) -> float:
        return stop.share_of_work * self.per_task(stop.task) if stop.task else 0.0

    def steps(
        self, stops: Sequence[Stop], lengths: Sequence[float], holding: bool = False
    ) -> Iterator[float]:
        """What each stop uses, with the leg that ends there. `holding` is the gripper at first."""
        for stop, length in zip(stops, lengths, strict=True):
            rate = self.per_metre + (self.per_carried_metre if holding else 0.0)
            yield (rate * length if rate else 0.0) + self.work(stop)
            if stop.task and stop.task.type is TaskType.BRING:
                holding = stop.action is Action.PICK_UP

    def use(self, stops: Sequence[Stop], lengths: Sequence[float], holding: bool = False) -> float:
        return sum(self.steps(stops, lengths, holding))

    def left_along(
        self, stops: Sequence[Stop], lengths: Sequence[float], holding: bool, first: float
    ) -> Iterator[float]:
        """What is left of `first` after each stop. A depot shows it before refilling."""
        left = first
        for stop, used in zip(stops, self.steps(stops, lengths, holding), strict=True):
            left -= used
            yield left
            if stop.action is Action.DEPOT:
                left = self.full

    def amount(self, value: float) -> str:
        return f"{value:.2f} {self.unit}" if self.unit else f"{value:g}"


def service_time(task: Task, limits: Limits) -> float:
    return limits.service_time if task.service_time is None else task.service_time


def fits(mission: Mission, stops: Sequence[Stop], lengths: Sequence[float]) -> bool:
    """Whether the robot can drive these legs to these stops from the mission's start."""
    holding = mission.held_task is not None
    return math.isfinite(sum(lengths)) and all(
        left >= -TOLERANCE
        for budget in budgets(mission.limits, mission.remaining)
        for left in budget.left_along(stops, lengths, holding, max(0.0, budget.first))
    )


def budgets(limits: Limits, remaining: Remaining) -> tuple[Budget, Budget, Budget, Budget]:
    """The distance, duration, energy and load budgets, in that order."""

    def amounts(full: float, left: float | None, reserve: float = 0.0) -> tuple[float, float]:
        return full - reserve, (full if left is None else min(full, left)) - reserve

    return (
        Budget(
            "distance",
            "m",
            *amounts(limits.max_tour_length, remaining.range),
            per_task=lambda task: 0.0,
            per_metre=1.0,
        ),
        Budget(
            "duration",
            "s",
            *amounts(limits.max_tour_duration, remaining.duration),
            per_task=lambda task: service_time(task, limits),
            per_metre=1 / limits.speed,
        ),
        Budget(
            "energy",
            "Wh",
            *amounts(limits.battery_capacity, remaining.energy, limits.energy_reserve),
            per_task=lambda task: limits.energy_per_task,
            per_metre=limits.energy_per_metre,
            per_carried_metre=limits.carry_energy_per_metre,
            reserve=limits.energy_reserve,
        ),
        Budget(
            "load",
            "",
            *amounts(limits.capacity, remaining.load),
            per_task=lambda task: task.load if task.type is TaskType.DISTRIBUTE else 0.0,
        ),
    )
