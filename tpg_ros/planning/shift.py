"""Turn a mission into the scheduler's numbers, and the scheduler's visits back into stops."""

from __future__ import annotations

import math
from collections.abc import Sequence

from tpg_ros import scheduler
from tpg_ros.mission import Mission, Task, TaskType
from tpg_ros.mission.limits import SECONDS_AN_HOUR
from tpg_ros.planning.budget import Budget, budgets
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.stop import Stop, stops_of
from tpg_ros.planning.tour import Action
from tpg_ros.scheduler import Call, Supply, Visit


def problem_of(mission: Mission, table: LegTable) -> scheduler.Problem:
    limits, numbers = mission.limits, {task.id: n for n, task in enumerate(mission.tasks)}
    places = table.indices(charger.location for charger in limits.chargers)
    return scheduler.Problem(
        table.lengths,
        [_job(mission, task, table, numbers) for task in mission.tasks],
        [_robot(one, table) for one in mission.alone or [mission]],
        chargers=[
            scheduler.Charger(place, charger.power and charger.power / SECONDS_AN_HOUR)
            for place, charger in zip(places, limits.chargers, strict=True)
        ],
        objective=scheduler.Objective(objective_of(mission)),
        allow_late=limits.allow_late,
    )


def objective_of(mission: Mission) -> str:
    return mission.limits.objective or ("finish_time" if mission.robots else "distance")


def stops_along(mission: Mission, visits: Sequence[Visit]) -> list[Stop]:
    def stop(call: Call, number: int) -> Stop:
        if call is Call.START:
            return Stop(Action.START, mission.origin)
        if call is Call.HOME:
            return Stop(Action.DEPOT, mission.home)
        if call is Call.CHARGER:
            return Stop(Action.CHARGE, mission.limits.chargers[number].location)
        return stops_of(mission.tasks[number])[0 if call is Call.SOURCE else -1]

    return [stop(*visit) for visit in visits]


def visits_to(mission: Mission, number: int) -> list[Visit]:
    calls = [Call.SOURCE, Call.GOAL][-len(stops_of(mission.tasks[number])) :]
    return [Visit(call, number) for call in calls]


def limit_behind(mission: Mission, supply: str) -> str:
    """The name of the budget that one of the scheduler's supplies stands for."""
    fuel = "energy" if mission.has_battery else "distance"
    return {"fuel": fuel, "range": "distance"}.get(supply, supply)


def _job(mission: Mission, task: Task, table: LegTable, numbers: dict[str, int]) -> scheduler.Job:
    source, goal = table.indices([task.first_location, task.goal])
    earliest, latest = mission.window(task)
    return scheduler.Job(
        goal,
        source=source if task.type is TaskType.BRING and not task.on_board else None,
        is_held=task.in_gripper,
        seconds=task.service_time,
        load=task.load if task.type is TaskType.DISTRIBUTE else 0.0,
        needs_loading=task.needs_loading,
        earliest=max(0.0, earliest),
        latest=latest,
        priority=task.priority,
        after=[numbers[other] for other in mission.predecessors.get(task.id, ())],
    )


def _robot(mission: Mission, table: LegTable) -> scheduler.Robot:
    """With no battery model, it is the range that chargers renew."""
    limits, has_battery = mission.limits, mission.has_battery
    distance, duration, energy, load = budgets(limits, mission.remaining)
    fuel = energy if has_battery else distance
    home, start = table.indices([mission.home, mission.origin])
    return scheduler.Robot(
        home,
        start,
        speed=limits.speed,
        slots=limits.carry_slots,
        fuel=_supply(fuel),
        range=_supply(distance) if has_battery else Supply(),
        duration=_supply(duration),
        load=_supply(load),
        fuel_per_metre=fuel.per_metre,
        fuel_per_carried_metre=fuel.per_carried_metre,
        fuel_per_job=limits.energy_per_task * has_battery,
        fuel_per_second=limits.energy_per_second * has_battery,
        stay=limits.depot_time,
        home_power=limits.charge_power / SECONDS_AN_HOUR if limits.home_charges else 0.0,
        charge_power=limits.charge_power / SECONDS_AN_HOUR,
        job_seconds=limits.service_time,
        ready=mission.busy_for,
        delays=table.delays(limits.speed) if table.delays else None,
        is_loaded=mission.starts_at_home,
        returns=mission.return_home,
        latest_return=mission.calendar.seconds(limits.latest_return, math.inf),
    )


def _supply(budget: Budget) -> Supply:
    return Supply(budget.full, budget.first)
