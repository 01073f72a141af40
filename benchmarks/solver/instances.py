"""The benchmark problems, and a check of tours that shares no code with any solver."""

from __future__ import annotations

import csv
import math
import os
from dataclasses import dataclass
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import vrplib

DATA = Path(os.environ.get("TPG_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))
LAYOUTS = ("uniform", "clustered")
_FLOOR = (100.0, 60.0)


@dataclass(frozen=True)
class Instance:
    """A cost matrix as `solve` takes it. With no limit, the tour must be a single subtour."""

    name: str
    costs: np.ndarray
    limit: float | None = None  # On a subtour's length plus its service times.
    service_time: float = 0.0
    loads: np.ndarray | None = None
    capacity: int = 0
    best_known: float = math.nan

    def checked_length(self, subtours: list[list[int]]) -> float:
        """Return a tour's length, or infinity if it breaks a limit or misses a task."""
        if sorted(k for subtour in subtours for k in subtour) != list(range(1, len(self.costs))):
            return math.inf
        if self.limit is None and len(subtours) != 1:
            return math.inf
        total = 0.0
        for subtour in subtours:
            length = sum(self.costs[i, j] + self.costs[j, j] for i, j in pairwise([0, *subtour, 0]))
            used = length + self.service_time * len(subtour)
            if self.limit is not None and used > self.limit + 1e-6:
                return math.inf
            if self.loads is not None and self.loads[subtour].sum() > self.capacity:
                return math.inf
            total += length
        return float(total)


def brute_force_optimum(instance: Instance) -> float:
    """Split every order of the tasks at its best depot visits, under a limit on length only."""
    costs = instance.costs + instance.costs.diagonal()
    orders = np.array(list(permutations(range(1, len(costs))))).T
    best = np.full((len(costs), orders.shape[1]), np.inf)  # By tasks served and order.
    best[0] = 0.0
    for first in range(len(orders)):
        length, here = 0.0, 0
        for last in range(first, len(orders)):
            length, here = length + costs[here, orders[last]], orders[last]
            closed = length + costs[here, 0]
            total = np.where(closed <= instance.limit, best[first] + closed, np.inf)
            best[last + 1] = np.minimum(best[last + 1], total)
    return float(best[-1].min())


def mixed_mission(task_count: int, layout: str, seed: int) -> Instance:
    """Draw half ordered pairs and half single stops, with a limit near a fifth of the tour."""
    rng = np.random.default_rng([task_count, LAYOUTS.index(layout), seed])
    if layout == "uniform":
        points = rng.uniform(0, _FLOOR, (2, task_count + 1, 2))
    else:
        rooms = rng.uniform(0, _FLOOR, (8, 2))
        points = rng.normal(rooms[rng.integers(len(rooms), size=(2, task_count + 1))], 4.0)
    sources, goals = points
    goals[::2] = sources[::2]
    costs = np.hypot(*(goals.T[:, :, None] - sources.T[:, None, :]))
    longest_alone = (costs[0] + costs.diagonal() + costs[:, 0]).max()
    limit = max(_nearest_neighbour_length(costs) / 5, 1.05 * longest_alone)
    return Instance(f"{layout} {task_count} #{seed}", costs, float(limit))


def tsplib_instances() -> list[Instance]:
    """Read the asymmetric instances of TSPLIB."""
    instances = []
    for row in _table(DATA / "atsp" / "optima.tsv"):
        text = (DATA / "atsp" / f"{row['name']}.atsp").read_text()
        weights = text.split("EDGE_WEIGHT_SECTION")[1].replace("EOF", "").split()
        costs = np.array(weights, dtype=float).reshape(int(row["dimension"]), -1)
        np.fill_diagonal(costs, 0.0)
        instances.append(Instance(row["name"], costs, best_known=float(row["optimum"])))
    return instances


def cmt_instances() -> list[Instance]:
    """Read the instances of Christofides, Mingozzi and Toth that limit a route's duration."""
    return [
        _cvrplib_instance(row)
        for row in _table(DATA / "dcvrp" / "best.tsv")
        if row["name"].startswith("CMT") and row["route_limit"] != "none"
    ]


def _cvrplib_instance(row: dict[str, str]) -> Instance:
    """Read the instance that a row of best.tsv describes. Its distances are not rounded."""
    fields = vrplib.read_instance(DATA / "dcvrp" / f"{row['name']}.vrp")
    return Instance(
        row["name"],
        fields["edge_weight"],
        limit=float(fields["distance"]),
        service_time=float(row["service_time"]),
        loads=fields["demand"],
        capacity=int(fields["capacity"]),
        best_known=float(row["best_known"]),
    )


def _table(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _nearest_neighbour_length(costs: np.ndarray) -> float:
    waiting = np.arange(len(costs)) > 0
    here, length = 0, costs.trace()
    while waiting.any():
        nearest = int(np.where(waiting, costs[here], np.inf).argmin())
        length += costs[here, nearest]
        here, waiting[nearest] = nearest, False
    return float(length + costs[here, 0])
