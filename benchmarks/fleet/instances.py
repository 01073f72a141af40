"""Public and seeded instances for several robots. The data folder has their conventions."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from support.data import DATA
from tpg_ros.scheduler import Charger, Job, Objective, Problem, Robot, Supply

_NO_RELOAD = 1e8  # Seconds at home, which no day has.
_MOST_NODES = 200


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    best: float = math.nan


def _best(folder: str) -> Iterator[dict[str, str]]:
    with (DATA / folder / "best.tsv").open() as file:
        yield from csv.DictReader(file, delimiter="\t")


def _rows(folder: str, name: str, width: int) -> np.ndarray:
    lines = map(str.split, (DATA / folder / name).read_text().splitlines())
    return np.array([row for row in lines if len(row) == width and row[0].isdigit()], float)


def _distances(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[:, None] - points, axis=2)


def vrptw() -> Iterator[Case]:
    for row in _best("vrptw"):
        name = f"{row['instance']}.txt"
        ((vehicles, capacity),), table = _rows("vrptw", name, 2), _rows("vrptw", name, 7)
        jobs = [
            Job(place, load=load, earliest=opens, latest=closes, seconds=seconds)
            for place, (load, opens, closes, seconds) in enumerate(table[:, 3:].tolist())
        ]
        load = Supply(capacity, capacity)
        robot = Robot(0, 0, load=load, stay=_NO_RELOAD, latest_return=jobs[0].latest)
        lengths = np.floor(10 * _distances(table[:, 1:3])) / 10
        problem = Problem(lengths, jobs[1:], [robot] * int(vehicles))
        yield Case(row["instance"], problem, float(row["distance"]))


def pdptw() -> Iterator[Case]:
    for row in _best("pdptw"):
        name = f"{row['instance']}.txt"
        capacity, table = _rows("pdptw", name, 3)[0, 1], _rows("pdptw", name, 9)
        jobs = [
            Job(
                int(goal),
                source=int(source),
                slots=int(size),
                earliest=opens,
                latest=table[int(goal), 5],
                source_latest=closes,
                goal_earliest=table[int(goal), 4],
                seconds=seconds + table[int(goal), 6],
                source_share=seconds / ((seconds + table[int(goal), 6]) or 1),
            )
            for source, _, _, size, opens, closes, seconds, _, goal in table.tolist()
            if goal
        ]
        robot = Robot(0, 0, slots=int(capacity), stay=_NO_RELOAD, latest_return=table[0, 5])
        problem = Problem(_distances(table[:, 1:3]), jobs, [robot] * int(row["vehicles"]))
        yield Case(row["instance"], problem, float(row["distance"]))


def evrptw() -> Iterator[Case]:
    for row in _best("evrptw"):
        if not row["instance"].endswith("C15"):
            continue
        text = (DATA / "evrptw" / f"{row['instance']}.txt").read_text()
        battery, capacity, rate, slowness, speed = map(float, re.findall(r"/([\d.]+)/", text))
        lines = [line for line in map(str.split, text.splitlines()[1:]) if len(line) == 8]
        kinds, table = [line[1] for line in lines], np.array([line[2:] for line in lines], float)
        jobs = [
            Job(place, load=load, earliest=opens, latest=closes, seconds=seconds)
            for place, (load, opens, closes, seconds) in enumerate(table[:, 2:].tolist())
            if kinds[place] == "c"
        ]
        robot = Robot(
            0,
            0,
            speed=speed,
            fuel=Supply(battery, battery),
            load=Supply(capacity, capacity),
            fuel_per_metre=rate,
            stay=0.0,
            home_power=1 / slowness,
            latest_return=table[0, 4],
        )
        chargers = [Charger(n, 1 / slowness) for n, kind in enumerate(kinds) if kind == "f"]
        problem = Problem(_distances(table[:, :2]), jobs, [robot] * 8, chargers=chargers[1:])
        yield Case(row["instance"], problem, float(row["partial_distance_only"]))


def mtsp() -> Iterator[Case]:
    for row in _best("mtsp"):
        points = _rows("mtsp", f"{row['instance']}.tsp", 3)[:, 1:]
        if len(points) <= _MOST_NODES:
            jobs, robots = [Job(n) for n in range(1, len(points))], [Robot(0, 0)] * int(row["m"])
            problem = Problem(_distances(points), jobs, robots, objective=Objective.FINISH_TIME)
            yield Case(f"{row['instance']}/{row['m']}", problem, float(row["longest_route"]))


def with_reloads(tasks: int, robots: int, seed: int) -> Case:
    """A shift of four hours on 100 by 60 m, in which each robot must load about four times."""
    chance, day = np.random.default_rng([tasks, seed]), 4 * 3600.0
    points = np.vstack([(50, 30), chance.uniform(0, (100, 60), (tasks, 2))])
    opens = np.round(chance.uniform(0, day - 3600, tasks))
    widths, loads = chance.choice([900, 1800, 3000], tasks), chance.integers(1, 6, tasks)
    jobs = [
        Job(n + 1, load=int(loads[n]), earliest=opens[n], latest=opens[n] + widths[n], seconds=240)
        for n in range(tasks)
    ]
    robot = Robot(0, 0, speed=0.5, load=Supply(15, 15), stay=120, latest_return=day)
    lengths = np.round(_distances(points), 2)
    return Case(f"{tasks}/{seed}", Problem(lengths, jobs, [robot] * robots))
