"""PyVRP, OR-Tools and VROOM on a scheduler's problem whose robots are all alike."""

import math
import warnings
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pyvrp
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from tpg_ros.scheduler import Job, Problem

Routes = list[list[int]]  # Of places, without the ends. Home is 0, and each stop has its own.

_SCALE = 1000
_LONGEST_STAY = 1e6  # Any longer is meant to forbid reloading.


class Stop(NamedTuple):
    place: int
    opens: float
    closes: float
    seconds: float


def stops_of(job: Job) -> list[Stop]:
    if job.source is None:
        return [Stop(job.goal, job.earliest, job.latest, job.seconds)]
    share = job.source_share
    return [
        Stop(job.source, job.earliest, job.source_latest, share * job.seconds),
        Stop(job.goal, job.goal_earliest, job.latest, (1 - share) * job.seconds),
    ]


def _whole(amount: float) -> int:
    return round(_SCALE * amount)


def _matrices(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Times are rounded up, so that what a peer finds on time is so."""
    seconds = np.ceil(_SCALE * problem.lengths / problem.robots[0].speed - 1e-6)
    return np.round(_SCALE * problem.lengths).astype(np.int64), seconds.astype(np.int64)


def _window(stop: Stop) -> tuple[int, int]:
    return _whole(stop.opens), _whole(stop.closes)


def py_vrp(problem: Problem, seconds: float) -> Routes:
    robot, clients, shipments = problem.robots[0], [], []
    for job in problem.jobs:
        ends = [(s.place, *_window(s), _whole(s.seconds)) for s in stops_of(job)]
        names = ("location", "tw_early", "tw_late", "service_duration")
        if job.source is None:
            fields = dict(zip(names, ends[0], strict=True))
            clients.append(pyvrp.Client(delivery=[_whole(job.load)], **fields))
        else:
            keys = [f"{end}_{name}" for end in ("pickup", "delivery") for name in names]
            fields = dict(zip(keys, [*ends[0], *ends[1]], strict=True))
            shipments.append(pyvrp.Shipment(amount=[_whole(job.slots)], **fields))
    reloads = robot.stay < _LONGEST_STAY
    vehicles = pyvrp.VehicleType(
        len(problem.robots),
        [_whole(robot.slots if shipments else robot.load.full)],
        tw_late=_whole(robot.latest_return),
        reload_depots=[1] * reloads,
    )
    depots = [pyvrp.Depot(0), *[pyvrp.Depot(0, service_duration=_whole(robot.stay))] * reloads]
    lengths, times = _matrices(problem)
    places = [pyvrp.Location(0, 0) for _ in lengths]
    data = pyvrp.ProblemData(
        places, clients, depots, [vehicles], [lengths], [times], shipments=shipments
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best

    def place(stop: pyvrp.Activity) -> int:
        if stop.is_depot():
            return 0
        job = problem.jobs[stop.idx]
        return job.source if shipments and stop.is_pickup() else job.goal

    return [[place(stop) for stop in route][1:-1] for route in best.routes()]


def or_tools(problem: Problem, seconds: float) -> Routes:
    """For pick-ups and deliveries only, as is `v_room`."""
    robot, (lengths, times) = problem.robots[0], _matrices(problem)
    manager = pywrapcp.RoutingIndexManager(len(lengths), len(problem.robots), 0)
    model, loads = pywrapcp.RoutingModel(manager), [0] * len(lengths)
    stops = [stop for job in problem.jobs for stop in stops_of(job)]
    for stop in stops:
        times[stop.place] += _whole(stop.seconds)
    for job in problem.jobs:
        loads[job.source], loads[job.goal] = job.slots, -job.slots
    day = _whole(robot.latest_return)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(lengths.tolist()))
    model.AddDimension(model.RegisterTransitMatrix(times.tolist()), day, day, True, "time")
    model.AddDimension(model.RegisterUnaryTransitVector(loads), 0, robot.slots, True, "slots")
    for stop in stops:
        clock = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(stop.place))
        clock.SetRange(*_window(stop))
    for job in problem.jobs:
        ends = [manager.NodeToIndex(job.source), manager.NodeToIndex(job.goal)]
        model.AddPickupAndDelivery(*ends)
        model.solver().Add(model.VehicleVar(ends[0]) == model.VehicleVar(ends[1]))
        model.AddDisjunction(ends, 100 * day, 2)  # Or it would often find no first plan.
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    assignment, routes = model.SolveWithParameters(parameters), []
    for vehicle in range(len(problem.robots) if assignment else 0):
        routes.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := assignment.Value(model.NextVar(index))):
            routes[-1].append(manager.IndexToNode(index))
    return routes


def v_room(problem: Problem, seconds: float) -> Routes:
    robot, model = problem.robots[0], vroom.Input()
    model.set_durations_matrix("car", _matrices(problem)[1].astype(np.uint32))
    day = vroom.TimeWindow(0, _whole(robot.latest_return))
    for number in range(len(problem.robots)):
        model.add_vehicle(
            vroom.Vehicle(number, start=0, end=0, capacity=[robot.slots], time_window=day)
        )
    for job in problem.jobs:
        ends = [
            vroom.ShipmentStep(
                stop.place,
                stop.place,
                default_service=_whole(stop.seconds),
                time_windows=[vroom.TimeWindow(*_window(stop))],
            )
            for stop in stops_of(job)
        ]
        model.add_shipment(*ends, vroom.Amount([job.slots]))
    steps = model.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    steps = steps[steps["type"].isin(["pickup", "delivery"])]
    return [route.tolist() for _, route in steps.groupby("vehicle_id")["location_index"]]


PEERS: dict[str, Callable[[Problem, float], Routes]] = {
    "PyVRP": py_vrp,
    "VROOM": v_room,
    "OR-Tools": or_tools,
}


def checked_length(problem: Problem, routes: Routes) -> float:
    """Infinite unless every job is served within its windows and its robot's load."""
    robot, metres = problem.robots[0], 0.0
    stops = {stop.place: (stop, job) for job in problem.jobs for stop in stops_of(job)}
    if sorted(place for route in routes for place in route if place) != sorted(stops):
        return math.inf
    for route in routes:
        clock, here, load, held = 0.0, 0, 0.0, {}
        for place in route:
            length, here = problem.lengths[here, place], place
            clock, metres = clock + length / robot.speed, metres + length
            if not place:
                clock, load = clock + robot.stay, 0.0
                continue
            stop, job = stops[place]
            clock, load = max(clock, stop.opens), load + job.load
            if place == job.source:
                held[job.source] = job.slots
            elif job.source is not None and not held.pop(job.source, 0):
                return math.inf
            if (
                clock > stop.closes + 1e-6
                or load > robot.load.full
                or sum(held.values()) > robot.slots
            ):
                return math.inf
            clock += stop.seconds
        metres += problem.lengths[here, 0]
        if clock + problem.lengths[here, 0] / robot.speed > robot.latest_return + 1e-6:
            return math.inf
    return metres if len(routes) <= len(problem.robots) else math.inf
