"""Seeded shifts with every feature: against brute force, through the check, and at scale."""

import concurrent.futures
import dataclasses
import multiprocessing
from collections import Counter

import numpy as np

from benchmarks.measuring import GIGABYTE, Rows, Stopwatch, peak_mebibytes, verdict
from support.brute_shift import BruteForce
from support.data import recorded
from support.missions import Roads, crooked_roads, mission_among
from support.shifts import aims_of, random_shift
from tpg_ros.errors import StrandedError
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Mission
from tpg_ros.planning import ConfirmingPlanner, Settings, Tour, check_tour, plan_tour
from tpg_ros.trips import MapTrips

FIRST_SEED = 1_000_000  # The tests and tuning use the first few thousand.


def _plan(mission: Mission, roads: Roads, **settings: object) -> Tour | None:
    try:
        return plan_tour(mission, roads, Settings(time_limit=60, threads=1, **settings))
    except StrandedError:
        return None


def _against_brute_force(seed: int) -> str:
    mission = random_shift(seed, 1 + seed % 5, most_chargers=2 if seed % 5 < 2 else 1)
    roads = crooked_roads(seed, 0.1 * (seed % 3 == 0), 0.5 * (seed % 2))
    tour = _plan(mission, roads, max_iterations=200)
    if tour and check_tour(mission, tour, roads.length_of):
        return "invalid"
    is_beaten = BruteForce(mission, roads.length_of).best_aims(tour and aims_of(mission, tour))
    if is_beaten:
        return "beaten" if tour and not tour.optimal else "falsely proven"
    return "proven" if tour is None or tour.optimal else "equal"


def brute_force() -> Rows:
    kinds = ("proven", "equal", "beaten", "falsely proven", "invalid")
    yield ["Missions", *map(str.capitalize, kinds), "Target: none beaten"]
    with concurrent.futures.ProcessPoolExecutor() as pool:
        seeds = range(FIRST_SEED, FIRST_SEED + 2000)
        fates = list(pool.map(_against_brute_force, seeds, chunksize=10))
    counts = Counter(fates)
    wrong = [str(seed) for seed, fate in zip(seeds, fates, strict=True) if fate not in kinds[:2]]
    outcome = " ".join([verdict(not wrong), *wrong[:20]])
    yield [f"{len(seeds):,}", *(str(counts[kind]) for kind in kinds), outcome]


def _is_valid(seed: int) -> bool:
    mission = random_shift(seed, 13 + seed % 4)
    roads = Roads(lambda a, b: a.distance_to(b) * (1 + (seed * (a.x + 2 * b.y)) % 0.4))
    tour = _plan(mission, roads, max_iterations=20)
    return tour is None or not check_tour(mission, tour, roads.length_of)


def check() -> Rows:
    yield ["Missions of 13 to 16 tasks", "Invalid", "Target: none"]
    seeds = range(FIRST_SEED, FIRST_SEED + 100_000)
    with concurrent.futures.ProcessPoolExecutor() as pool:
        valid = pool.map(_is_valid, seeds, chunksize=200)
        wrong = [seed for seed, is_valid in zip(seeds, valid, strict=True) if not is_valid]
    yield [f"{len(seeds):,}", " ".join(map(str, [len(wrong), *wrong[:10]])), verdict(not wrong)]


def _with_windows(mission: Mission, horizon: float, seed: int) -> Mission:
    """Three slots, and for every other task a window of a third of the horizon."""
    opens = np.random.default_rng(seed).uniform(0, 2 / 3 * horizon, len(mission.tasks)).tolist()
    tasks = [
        dataclasses.replace(task, earliest=time, latest=time + horizon / 3) if n % 4 < 2 else task
        for n, (task, time) in enumerate(zip(mission.tasks, opens, strict=True))
    ]
    limits = dataclasses.replace(mission.limits, speed=1, carry_slots=3)
    return dataclasses.replace(mission, tasks=tasks, limits=limits)


def queries(seeds: range = range(4)) -> Rows:
    yield ["Map", "Queries a leg", "Length over the full matrix's", "Skipped", "Target: 1.5, 1%"]
    for name in ("nav2_depot", "aws_hospital"):
        record, samples = recorded(name), []
        index = {tuple(place): number for number, place in enumerate(record["places"])}
        roads = Roads(lambda a, b, r=record, i=index: r["lengths"][i[a[:2]]][i[b[:2]]])
        estimator = MapTrips(inflate(load_map(record["map"])))
        for seed in seeds:
            mission = mission_among(record["places"], 40, seed)
            mission = _with_windows(mission, 40 * np.mean(record["lengths"]), seed)
            tour = ConfirmingPlanner(roads).plan_tour(mission, estimator)
            if faults := check_tour(mission, tour, roads.length_of):
                raise SystemExit(faults)
            excess = 100 * (tour.length / plan_tour(mission, roads).length - 1)
            samples.append(
                (tour.planner_queries / (len(tour.waypoints) - 1), excess, len(tour.skipped))
            )
        a_leg, excess, skipped = np.mean(samples, axis=0)
        yield [
            name,
            f"{a_leg:.2f}",
            f"{excess:+.2f}%",
            f"{skipped:g}",
            verdict(a_leg <= 1.5 and excess <= 1),
        ]


def _timed(count: int, limit: float) -> tuple[float, float, int]:
    places = np.random.default_rng(count).uniform(0, (100, 60), (2 * count, 2)).tolist()
    mission = _with_windows(mission_among(places, count, 0), 50 * count, 0)
    limits = dataclasses.replace(
        mission.limits,
        battery_capacity=50,
        energy_per_metre=0.1,
        idle_power=10,
        charge_power=3000,
        chargers=[task.goal for task in mission.tasks[:3]],
    )
    mission = dataclasses.replace(mission, limits=limits)
    with Stopwatch() as watch:
        tour = plan_tour(mission, settings=Settings(time_limit=limit))
    if faults := check_tour(mission, tour):
        raise SystemExit(faults[:3])
    return watch.seconds, peak_mebibytes(), len(tour.skipped)


def scale() -> Rows:
    """The whole of `plan_tour`, on straight lines, each in a new process."""
    yield ["Tasks", "Limit", "Taken", "Peak memory", "Skipped", "Target: 10% or 50 ms, 1 GB"]
    for count, limit in ((100, 0.2), (100, 1), (1000, 1), (1000, 5)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, memory, skipped = pool.apply(_timed, (count, limit))
        is_met = seconds <= limit + max(0.1 * limit, 0.05) and memory < GIGABYTE
        figures = [f"{limit} s", f"{seconds:.3f} s", f"{memory:.0f} MiB", str(skipped)]
        yield [str(count), *figures, verdict(is_met)]
