"""Time one job in whichever tpg_ros is installed, and print its CPU seconds and its result.

usage: probe.py search COSTS.npy LIMIT ITERATIONS | probe.py estimates MAP PLACES.npy
"""

import math
import sys
import time
from collections.abc import Callable

import numpy as np

from tpg_ros import compiled
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Pose
from tpg_ros.planning import warm_up
from tpg_ros.solver import solve
from tpg_ros.trips import MapTrips


def search(costs: str, limit: str, iterations: str) -> tuple[float, float]:
    def length_after(count: int) -> float:
        effort = {"time_limit": math.inf, "max_iterations": count, "threads": 1}
        return solve(np.load(costs), float(limit), **effort).length

    preparing = min(_timed(lambda: length_after(0))[0] for _ in range(2))
    seconds, length = _timed(lambda: length_after(int(iterations)))
    return seconds - preparing, length


def estimates(map_file: str, places: str) -> tuple[float, float]:
    costmap, poses = inflate(load_map(map_file)), [Pose(*place) for place in np.load(places)]
    return _timed(lambda: MapTrips(costmap, threads=1).lengths(poses).sum())


def _timed(job: Callable[[], float]) -> tuple[float, float]:
    began = time.process_time()
    result = job()
    return time.process_time() - began, result


if __name__ == "__main__":
    if not compiled.AVAILABLE:
        raise SystemExit("this install is not compiled")
    warm_up()  # The first release loads its kernels here.
    print(*{"search": search, "estimates": estimates}[sys.argv[1]](*sys.argv[2:]))
