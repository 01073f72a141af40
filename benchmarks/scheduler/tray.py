"""BRINGs with three slots and due times, beside PyVRP, OR-Tools and VROOM."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import pyvrp
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from benchmarks.measuring import Rows, verdict
from tpg_ros import scheduler

SLOTS = 3
SEEDS = range(3)  # Tuning uses 100 and above.
_SCALE = 100
_PEER_SECONDS = 5.0

Order = list[int]  # Of places. Job j goes from place 2j + 1 to 2j + 2, and home is 0.


@dataclass(frozen=True)
class Tray:
    lengths: np.ndarray  # Whole numbers, which are also the seconds.
    due: list[int]

    def checked_length(self, order: Order) -> float:
        """Infinite unless every job is served in time."""
        clock, here, held = 0, 0, set()
        for place in order:
            clock, here = clock + self.lengths[here, place], place
            job, is_goal = divmod(place - 1, 2)
            if (job in held) != is_goal or (is_goal and clock > self.due[job]):
                return math.inf
            held ^= {job}
            if len(held) > SLOTS:
                return math.inf
        is_whole = sorted(order) == list(range(1, len(self.lengths)))
        return (clock + self.lengths[here, 0]) / _SCALE if is_whole else math.inf


def tray(count: int, seed: int) -> Tray:
    """Half are due a little after a robot that takes the nearest job next would deliver them."""
    chance = np.random.default_rng([count, seed])
    points = chance.uniform(0, (100, 60), (2 * count + 1, 2))
    lengths = np.ceil(_SCALE * np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    due, clock, here = {}, 0, 0
    while waiting := [job for job in range(count) if job not in due]:
        job = min(waiting, key=lambda job: lengths[here, 2 * job + 1])
        clock += lengths[here, 2 * job + 1] + lengths[2 * job + 1, here := 2 * job + 2]
        due[job] = int(clock * chance.uniform(1, 1.2))
    never = 3 * int(clock)
    return Tray(lengths, [due[job] if chance.random() < 0.5 else never for job in range(count)])


def tpg_ros(case: Tray, seconds: float) -> Order:
    jobs = [
        scheduler.Job(2 * j + 2, source=2 * j + 1, latest=due) for j, due in enumerate(case.due)
    ]
    problem = scheduler.Problem(
        case.lengths.astype(float), jobs, [scheduler.Robot(0, 0, slots=SLOTS)]
    )
    (route,) = scheduler.schedule(problem, time_limit=seconds, threads=1).routes
    ends = {scheduler.Call.SOURCE: 1, scheduler.Call.GOAL: 2}
    return [2 * number + ends[call] for call, number in route if call in ends]


def py_vrp(case: Tray, seconds: float) -> Order:
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in case.lengths],
        [],
        [pyvrp.Depot(0)],
        [pyvrp.VehicleType(1, [SLOTS])],
        [case.lengths],
        [case.lengths],
        shipments=[
            pyvrp.Shipment(2 * job + 1, 2 * job + 2, delivery_tw_late=due, amount=[1])
            for job, due in enumerate(case.due)
        ],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best
    stops = [stop for route in best.routes() for stop in route if not stop.is_depot()]
    return [2 * stop.idx + (1 if stop.is_pickup() else 2) for stop in stops]


def or_tools(case: Tray, seconds: float) -> Order:
    manager = pywrapcp.RoutingIndexManager(len(case.lengths), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    legs = model.RegisterTransitMatrix(case.lengths.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(legs)
    model.AddDimension(legs, 0, 2 * max(case.due), True, "time")
    loads = model.RegisterUnaryTransitVector([0, *[1, -1] * len(case.due)])
    model.AddDimension(loads, 0, SLOTS, True, "slots")
    for job, due in enumerate(case.due):
        source, goal = (manager.NodeToIndex(2 * job + end) for end in (1, 2))
        model.AddPickupAndDelivery(source, goal)
        model.GetDimensionOrDie("time").CumulVar(goal).SetMax(due)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    assignment, order, index = model.SolveWithParameters(parameters), [], model.Start(0)
    while assignment and not model.IsEnd(index := assignment.Value(model.NextVar(index))):
        order.append(manager.IndexToNode(index))
    return order


def v_room(case: Tray, seconds: float) -> Order:
    problem = vroom.Input()
    problem.set_durations_matrix("car", case.lengths.astype(np.uint32))
    problem.add_vehicle(vroom.Vehicle(0, start=0, end=0, capacity=[SLOTS]))
    for job, due in enumerate(case.due):
        source, goal = 2 * job + 1, 2 * job + 2
        delivery = vroom.ShipmentStep(goal, goal, time_windows=[vroom.TimeWindow(0, due)])
        problem.add_shipment(vroom.ShipmentStep(source, source), delivery, vroom.Amount([1]))
    steps = problem.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    return steps[steps["type"].isin(["pickup", "delivery"])]["location_index"].tolist()


PEERS: dict[str, Callable[[Tray, float], Order]] = {
    "PyVRP": py_vrp,
    "OR-Tools": or_tools,
    "VROOM": v_room,
}


def against_peers() -> Rows:
    """A peer's figure is over the missions that it served whole."""
    yield [
        "BRINGs",
        "tpg_ros at 1 s, m",
        *(f"{peer} at 5 s" for peer in PEERS),
        "Target: none shorter",
    ]
    for count in (25, 60, 150):
        cases = [tray(count, seed) for seed in SEEDS]
        ours = np.array([case.checked_length(tpg_ros(case, 1.0)) for case in cases])
        cells, is_met = [], bool(np.isfinite(ours).all())
        for solve in PEERS.values():
            theirs = np.array([case.checked_length(solve(case, _PEER_SECONDS)) for case in cases])
            whole = np.isfinite(theirs)
            excess = (
                100 * (theirs[whole].sum() / ours[whole].sum() - 1) if whole.any() else math.inf
            )
            cells.append(f"{excess:+.2f}% ({whole.sum()} of {len(cases)})")
            is_met &= excess >= -1e-9
        yield [str(count), f"{ours.mean():.1f}", *cells, verdict(is_met)]
