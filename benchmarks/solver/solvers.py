"""This solver and its peers behind one signature, each on one thread.

The peers work in whole numbers. They get thousandths, with each carried leg folded into the legs
that lead to it, and one vehicle for each subtour that they could need. Their time limit covers
their search only, not building their model; ours covers the whole call.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pyvrp
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from tpg_ros.solver import Resource, solve

from .instances import Instance

Subtours = list[list[int]]
_SCALE = 1000


def tpg_ros(instance: Instance, seconds: float, seed: int) -> Subtours:
    resources = []
    if instance.limit is not None:
        service = np.full(len(instance.costs), instance.service_time)
        resources.append(Resource("duration", instance.limit, per_metre=1.0, at_stop=service))
    if instance.loads is not None:
        resources.append(Resource("load", instance.capacity, at_stop=instance.loads))
    solution = solve(instance.costs, resources=resources, time_limit=seconds, seed=seed, threads=1)
    return solution.subtours


def py_vrp(instance: Instance, seconds: float, seed: int) -> Subtours:
    """Run PyVRP with its default parameters."""
    legs = _whole_legs(instance)
    service = _whole(instance.service_time)
    clients = [
        pyvrp.Client(
            task,
            delivery=[] if instance.loads is None else [_whole(instance.loads[task])],
            service_duration=service,
        )
        for task in range(1, len(legs))
    ]
    limits: dict[str, Any] = {}
    if instance.limit is not None:  # PyVRP is faster when it need not track durations.
        limits["shift_duration" if service else "max_distance"] = _whole(instance.limit)
    capacity = [] if instance.loads is None else [_whole(instance.capacity)]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in legs],
        clients,
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(_fleet_size(instance), capacity, **limits)],
        [legs],
        [legs if service else np.zeros_like(legs)],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]


def or_tools(instance: Instance, seconds: float, seed: int) -> Subtours:
    """Run guided local search, on matrices that OR-Tools holds itself. It takes no seed."""
    legs, fleet = _whole_legs(instance), _fleet_size(instance)
    manager = pywrapcp.RoutingIndexManager(len(legs), fleet, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(legs.tolist()))
    if instance.limit is not None:
        durations = legs + _whole(instance.service_time) * (np.arange(len(legs)) > 0)
        transit = model.RegisterTransitMatrix(durations.tolist())
        model.AddDimension(transit, 0, _whole(instance.limit), True, "duration")
    if instance.loads is not None:
        transit = model.RegisterUnaryTransitVector(instance.loads.tolist())
        model.AddDimension(transit, 0, instance.capacity, True, "load")

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    assignment = model.SolveWithParameters(parameters)
    if assignment is None:
        return []
    subtours: Subtours = [[] for _ in range(fleet)]
    for vehicle, subtour in enumerate(subtours):
        index = model.Start(vehicle)
        while not model.IsEnd(index := assignment.Value(model.NextVar(index))):
            subtour.append(manager.IndexToNode(index))
    return [subtour for subtour in subtours if subtour]


def v_room(instance: Instance, seconds: float, seed: int) -> Subtours:
    """Run VROOM, which takes no seed, at the exploration level that suits the time.

    It divides its time among more starts at each level, so a high level with little time leaves
    every start unimproved.
    """
    legs = _whole_legs(instance)
    problem = vroom.Input()
    problem.set_durations_matrix("car", legs.astype(np.uint32))
    limits: dict[str, Any] = {}
    if instance.limit is not None and instance.service_time:
        limits["time_window"] = vroom.TimeWindow(0, _whole(instance.limit))
    elif instance.limit is not None:  # VROOM too is faster without time windows.
        limits["max_travel_time"] = _whole(instance.limit)
    capacity = [] if instance.loads is None else [instance.capacity]
    for vehicle in range(_fleet_size(instance)):
        problem.add_vehicle(vroom.Vehicle(vehicle, start=0, end=0, capacity=capacity, **limits))
    for task in range(1, len(legs)):
        delivery = vroom.Amount([] if instance.loads is None else [int(instance.loads[task])])
        service = _whole(instance.service_time)
        problem.add_job(vroom.Job(task, task, default_service=service, delivery=delivery))

    seconds_at_level_5 = 6.0 * (len(legs) / 60) ** 3  # Each level takes about three times longer.
    level = int(np.clip(5 + math.log(seconds / seconds_at_level_5, 3), 1, 5))
    steps = problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"]
    return [route["location_index"].tolist() for _, route in jobs.groupby("vehicle_id")]


OURS = "tpg_ros"
SOLVERS: dict[str, Callable[[Instance, float, int], Subtours]] = {
    OURS: tpg_ros,
    "PyVRP": py_vrp,
    "OR-Tools": or_tools,
    "VROOM": v_room,
}


@dataclass(frozen=True)
class Run:
    length: float  # Infinite if the solver gave no valid tour.
    seconds: float


def run(solver: str, instance: Instance, seconds: float, seed: int) -> Run:
    """Time one solver on one instance, and check its tour."""
    started = time.perf_counter()
    subtours = SOLVERS[solver](instance, seconds, seed)
    elapsed = time.perf_counter() - started
    return Run(instance.checked_length(subtours), elapsed)


def _whole(amount: float) -> int:
    return math.floor(amount * _SCALE)


def _whole_legs(instance: Instance) -> np.ndarray[Any, Any]:
    """Round lengths up, so that a subtour that fits for a peer also fits in the check."""
    legs = np.ceil((instance.costs + instance.costs.diagonal()) * _SCALE).astype(np.int64)
    np.fill_diagonal(legs, 0)
    return legs


def _fleet_size(instance: Instance) -> int:
    """Return vehicles to spare, but not so many that the idle ones slow a peer down."""
    if instance.limit is None:
        return 1
    costs = instance.costs
    nearest = np.partition(costs + costs.diagonal(), 2, axis=0)[2]
    needed = (nearest.sum() + instance.service_time * len(costs)) / instance.limit
    if instance.loads is not None:
        needed = max(needed, instance.loads.sum() / instance.capacity)
    return math.ceil(1.5 * needed) + 3
