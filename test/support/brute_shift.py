"""The best schedule of a tiny shift: every order of stops and docks, timed by a linear program.

An order is given up once it cannot win even if charging took no time and waiting no energy.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from support.shifts import missed, weight
from tpg_ros.mission import TaskType

SLACK = 1e-4


class Call(NamedTuple):
    location: object
    task: object = None
    slots: int = 0
    is_goal: bool = False
    is_home: bool = False
    watts: float = 0.0


class Hope(NamedTuple):
    clock: float
    metres: float
    lateness: float
    waiting: float
    held: int
    is_loaded: bool
    left: dict


def is_better(aims, other):
    gaps = (a - b for a, b in zip(aims, other, strict=True) if abs(a - b) > SLACK)
    return next(gaps, 0) < 0


class BruteForce:
    def __init__(self, mission, length_of):
        self.mission, self.limits, self._length_of = (
            mission,
            mission.limits,
            functools.cache(length_of),
        )
        limits, remaining = mission.limits, mission.remaining
        self.full = {"range": limits.max_tour_length, "duration": limits.max_tour_duration}
        self.full |= {"energy": limits.battery_capacity, "load": limits.capacity}
        self.first = {
            name: full if getattr(remaining, name) is None else min(full, getattr(remaining, name))
            for name, full in self.full.items()
        }
        for amounts in (self.full, self.first):
            amounts["energy"] -= limits.energy_reserve
        self.fuel = "energy" if mission.has_battery else "range"
        self.home = Call(
            mission.home, is_home=True, watts=limits.charge_power if limits.home_charges else 0
        )
        chargers = [Call(c.location, watts=c.power or limits.charge_power) for c in limits.chargers]
        self.docks, self.held = [self.home, *chargers], sum(t.in_gripper for t in mission.tasks)
        self.best = None

    def best_aims(self, to_beat=None):
        """None if the robot cannot get home, or nothing is better than `to_beat`."""
        mission, self.best = self.mission, to_beat
        ids = [task.id for task in mission.tasks]
        sets = [set(s) for size in range(len(ids) + 1) for s in itertools.combinations(ids, size)]
        start = Hope(0, 0, 0, 0, self.held, mission.starts_at_home, self.first)
        for served in sorted(sets, key=lambda served: missed(mission, served)):
            self._missed, self._dead_ends = missed(mission, served), {}
            if all(served.issuperset(mission.predecessors.get(one, ())) for one in served):
                calls = [c for task in mission.tasks if task.id in served for c in _calls(task)]
                self._back_by = self.limits.latest_return if served else None
                self._extend([Call(mission.origin)], calls, start, start)
        return None if self.best is to_beat else self.best

    def _extend(self, route, calls, hope, driven):
        """Return whether any order from here was worth timing."""
        if self.best and not is_better(self._aims(driven, route[-1], calls), self.best):
            return False
        if not calls and route[-1].is_home:
            aims = self._timed(route, driven.metres)
            self.best = (
                aims if aims and (not self.best or is_better(aims, self.best)) else self.best
            )
            return True
        standing = np.array([*hope[:5], -hope.is_loaded, *(-left for left in hope.left.values())])
        dead_ends = self._dead_ends.setdefault((id(route[-1]), *map(id, calls)), [])
        if route[-1].task and any((other <= standing).all() for other in dead_ends):
            return False
        was_timed = False
        for call in self._options(route, calls):
            is_end = call.is_home and not calls
            if further := self._step(hope, route[-1], call, is_end):
                counted = further if call.task or self.mission.return_home else driven
                rest = [other for other in calls if other is not call]
                was_timed |= self._extend([*route, call], rest, further, counted)
        dead_ends += [] if was_timed else [standing]
        return was_timed

    def _aims(self, hope, here, calls):
        """No order from here does better. No path is shorter than a straight line."""
        home, returns = self.mission.home.pose, self.mission.return_home
        origin = here.location.pose if calls or returns else home
        rest = origin.distance_to(home) * returns
        finish, waiting, lateness = (
            hope.clock + rest / self.limits.speed,
            hope.waiting,
            hope.lateness,
        )
        for call in calls:
            there, back = (
                origin.distance_to(call.location.pose),
                call.location.pose.distance_to(home),
            )
            earliest, latest = self.mission.window(call.task)
            begin = max(hope.clock + there / self.limits.speed, earliest)
            rest = max(rest, there + back * returns)
            finish = max(finish, begin + back * returns / self.limits.speed)
            waiting += weight(call.task) * begin * call.is_goal
            lateness += max(0, begin - latest) * call.is_goal
        objectives = {"finish_time": finish, "waiting": waiting}
        metres = hope.metres + rest
        return (*self._missed, lateness, objectives.get(self.limits.objective, metres), metres)

    def _options(self, route, calls):
        held_first = [call for call in calls if call.task.in_gripper]
        if self.limits.carry_slots == 1 and route[-1].slots > 0:
            return [call for call in calls if call.task is route[-1].task]
        pending = [call.task.id for call in calls]
        stops = [
            call
            for call in (held_first if self.limits.carry_slots == 1 and held_first else calls)
            if not set(self.mission.predecessors.get(call.task.id, ())).intersection(pending)
            and not (call.is_goal and pending.count(call.task.id) == 2)
        ]
        # A charger can be worth two visits between stops: on the way home, and on the way back.
        chain = list(itertools.takewhile(lambda call: not call.task, reversed(route[1:])))
        since_home = list(itertools.takewhile(lambda call: not call.is_home, chain))
        return stops + [d for d in self.docks if d not in (chain if d.is_home else since_home)]

    def _uses(self, start, call, held):
        """Seconds on the way and at work, and what is used apart from idle power."""
        limits, task = self.limits, call.task
        here, there = start.location.pose, call.location.pose
        metres = 0.0 if here == there else self._length_of(here, there)
        share = 0.0 if not task else 0.5 if call.slots else 1.0
        seconds = (
            limits.service_time if not task or task.service_time is None else task.service_time
        )
        energy = metres * (limits.energy_per_metre + held * limits.carry_energy_per_metre)
        load = task.load if task and task.type is TaskType.DISTRIBUTE else 0.0
        used = {"range": metres, "energy": energy + share * limits.energy_per_task, "load": load}
        return metres / limits.speed, share * seconds, used

    def _step(self, hope, start, call, is_end):
        limits, task = self.limits, call.task
        way, work, used = self._uses(start, call, hope.held)
        used["duration"] = way + work
        used["energy"] += limits.idle_power * (way + work) / 3600
        left = {name: hope.left[name] - amount for name, amount in used.items()}
        earliest, latest = self.mission.window(task) if task else (0, math.inf)
        begin = max(hope.clock + way, earliest)
        late = max(0.0, begin - latest) if call.is_goal else 0.0
        clock = begin + (work if task else 0 if is_end else limits.depot_time)
        if (
            math.isinf(way)
            or any(left[name] < -1e-6 and used[name] > 0 for name in left)
            or (late > 1e-6 and not limits.allow_late)
            or hope.held + call.slots > limits.carry_slots
            or (task and task.needs_loading and not hope.is_loaded)
            or clock > (self._back_by or math.inf)
        ):
            return None
        left |= {n: self.full[n] for n in left if (call.watts if n == self.fuel else call.is_home)}
        return Hope(
            clock,
            hope.metres + used["range"],
            hope.lateness + late,
            hope.waiting + (weight(task) * clock if call.is_goal else 0),
            hope.held + call.slots,
            hope.is_loaded or call.is_home,
            left,
        )

    def _timed(self, route, metres):
        """The unknowns of each call are its departure, its lateness and the energy then."""
        size, limits, rows = len(route), self.limits, []
        leave, late, energy = np.eye(3 * size + 1)[:-1].reshape(3, size, -1)
        one = np.eye(3 * size + 1)[-1]
        rows += [leave[0], -leave[0], energy[0] - min(self.first["energy"], 1e6) * one]
        held, home_by = self.held, min(self.first["duration"], 1e9) * one
        for n, (start, call) in enumerate(itertools.pairwise(route), 1):
            way, work, used = self._uses(start, call, held)
            arrival, is_end, held = leave[n - 1] + way * one, n == size - 1, held + call.slots
            work = work if call.task else 0 if is_end else limits.depot_time
            drains_until = arrival if call.watts or is_end else leave[n]
            idle = limits.idle_power / 3600 * (drains_until - leave[n - 1])
            lowest = energy[n - 1] - used["energy"] * one - idle
            rows += [
                arrival + work * one - leave[n],
                (arrival if call.is_home else leave[n]) - home_by,
            ]
            rows += (
                [-lowest]
                if used["energy"] or (limits.idle_power and way + work * (not call.watts))
                else []
            )
            rows += [energy[n] - min(self.full["energy"], 1e6) * one]
            if math.isfinite(call.watts):
                rows += [energy[n] - lowest - call.watts / 3600 * (leave[n] - arrival - work * one)]
            if call.task:
                earliest, latest = self.mission.window(call.task)
                rows += [(max(0, earliest) + work) * one - leave[n]]
                if call.is_goal and math.isfinite(latest):
                    rows += [leave[n] - (work + latest) * one - late[n] * limits.allow_late]
            home_by = leave[n] + min(self.full["duration"], 1e9) * one if call.is_home else home_by
        rows += [*-late, leave[-1] - (self._back_by or 1e9) * one]
        end = (
            size - 1
            if self.mission.return_home
            else max(n * bool(c.task) for n, c in enumerate(route))
        )
        waiting = sum(
            (weight(c.task) * leave[n] for n, c in enumerate(route) if c.is_goal), 0 * one
        )
        objective = {"finish_time": leave[end], "waiting": waiting}.get(limits.objective)
        if (lateness := _least(late.sum(axis=0), rows)) is None:
            return None
        rows += [late.sum(axis=0) - (lateness + 1e-7) * one]
        return (
            *self._missed,
            lateness,
            metres if objective is None else _least(objective, rows),
            metres,
        )


def _least(cost, rows):
    """Each row is at most zero. Its last entry is a constant."""
    rows = np.array(rows)
    found = linprog(cost[:-1], rows[:, :-1], -rows[:, -1], bounds=(None, None), method="highs")
    return found.fun if found.success else None


def _calls(task):
    if task.type is not TaskType.BRING:
        return [Call(task.goal, task, is_goal=True)]
    drop_off = Call(task.goal, task, -1, is_goal=True)
    return [drop_off] if task.on_board else [Call(task.source, task, 1), drop_off]
