"""Public instances as missions. The data folder has their sources and conventions."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from benchmarks.measuring import Rows, verdict
from support.data import DATA
from support.missions import Roads
from tpg_ros.mission import Limits, Location, Mission, Task, TaskType
from tpg_ros.planning import Settings, check_tour, plan_tour

# Every fourth instance of each set is for tuning, and is not reported.
_TUNED_EVERY = 4


@dataclass(frozen=True)
class Case:
    name: str
    mission: Mission
    lengths: np.ndarray  # The x of a place is its index.
    best: float

    def excess(self, seconds: float, seed: int = 0) -> float:
        """Percent above the best known. Infinite if a task is skipped."""
        roads = Roads(lambda start, goal: self.lengths[int(start.x), int(goal.x)])
        settings = Settings(time_limit=seconds, seed=seed, threads=1)
        tour = plan_tour(self.mission, roads, settings)
        if faults := check_tour(self.mission, tour, roads.length_of):
            raise SystemExit(f"{self.name}: {faults}")
        return math.inf if tour.skipped else 100 * (tour.length / self.best - 1)


def _best(folder: str, column: str) -> Iterator[tuple[str, float]]:
    with (DATA / folder / "best.tsv").open() as file:
        yield from (
            (row["instance"], float(row[column])) for row in csv.DictReader(file, delimiter="\t")
        )


def _place(index: int) -> Location:
    return Location(index, 0)


def tsptw_cases() -> Iterator[Case]:
    for name, best in _best("tsptw", "travel_time"):
        numbers = np.array(re.sub("#.*", "", (DATA / "tsptw" / name).read_text()).split(), float)
        size = int(numbers[0])
        lengths, windows = numbers[1 : 1 + size**2], numbers[1 + size**2 :].reshape(size, 2)
        tasks = [
            Task(TaskType.MOVE, _place(index), earliest=opens, latest=closes)
            for index, (opens, closes) in enumerate(windows.tolist())
        ]
        # It must be one tour, so a visit home in between takes longer than the day.
        limits = Limits(speed=1, latest_return=tasks[0].latest, depot_time=1e8)
        yield Case(
            name, Mission(_place(0), tasks[1:], limits=limits), lengths.reshape(size, -1), best
        )


def sop_cases() -> Iterator[Case]:
    for name, best in _best("sop", "cost"):
        text = (DATA / "sop" / f"{name}.sop").read_text().partition("EDGE_WEIGHT_SECTION")[2]
        numbers = np.array(text.replace("EOF", "").split(), float)
        size = int(numbers[0])
        matrix = numbers[1:].reshape(size, size)
        inner = range(1, size - 1)
        tasks = [
            Task(
                TaskType.MOVE,
                _place(i),
                id=str(i),
                after=[str(j) for j in inner if matrix[i, j] < 0],
            )
            for i in inner
        ]
        mission = Mission(_place(size - 1), tasks, start=_place(0))
        if size <= 100:
            yield Case(name, mission, np.where(matrix < 0, math.inf, matrix), best)


def evrp_cases() -> Iterator[Case]:
    for name, best in _best("evrp", "lowest_seen"):
        text = (DATA / "evrp" / f"{name}.evrp").read_text()
        head, points, demands, _, _ = re.split(r"\w+_SECTION", text)
        values = dict(re.findall(r"(\w+): *([\d.]+)", head))
        xy = np.array(points.split(), float).reshape(-1, 3)[:, 1:]
        loads = np.array(demands.split(), float).reshape(-1, 2)[:, 1].tolist()
        limits = Limits(
            capacity=float(values["CAPACITY"]),
            battery_capacity=float(values["ENERGY_CAPACITY"]),
            energy_per_metre=float(values["ENERGY_CONSUMPTION"]),
            chargers=[_place(index) for index in range(len(loads), len(xy))],
        )
        tasks = [Task(TaskType.DISTRIBUTE, _place(i), load=load) for i, load in enumerate(loads)]
        if name.startswith("E"):
            lengths = np.linalg.norm(xy[:, None] - xy, axis=2)
            yield Case(name, Mission(_place(0), tasks[1:], limits=limits), lengths, best)


def split(cases: Iterator[Case], tuning: bool = False) -> list[Case]:
    return [case for n, case in enumerate(cases, 1) if (n % _TUNED_EVERY == 0) == tuning]


def _report(cases: list[Case], seconds: float, target: float) -> Rows:
    yield [
        "Instances",
        "Time",
        "Feasible",
        "Mean above the best known",
        "Worst",
        f"Target: {target}%",
    ]
    excess = {case.name: case.excess(seconds) for case in cases}
    feasible = {name: value for name, value in excess.items() if value < math.inf}
    worst, mean = max(excess, key=excess.__getitem__), np.mean(list(feasible.values()))
    figures = [str(len(cases)), f"{seconds:g} s", str(len(feasible)), f"{mean:.3f}%"]
    yield [
        *figures,
        f"{worst}: {excess[worst]:.2f}%",
        verdict(len(feasible) == len(cases) and mean <= target),
    ]


def tsptw() -> Rows:
    return _report(split(tsptw_cases()), 1, 0.1)


def sop() -> Rows:
    return _report(split(sop_cases()), 2, 0.5)


def evrp() -> Rows:
    return _report(split(evrp_cases()), 10, 0.5)
