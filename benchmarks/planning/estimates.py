"""Local trip lengths: against Nav2's, against SciPy's speed, and on a large mission."""

import json
import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra

from benchmarks.measuring import GIGABYTE, Rows, Stopwatch, run_tpg, verdict
from support.data import recorded
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Pose
from tpg_ros.trips import MapTrips
from tpg_ros.trips.lattice import Lattice
from tpg_ros.trips.scipy_search import ScipySearch

from . import MAPS


def accuracy() -> Rows:
    yield ["Map", "Median error", "95th percentile", "Worst", "Target: 1% and 3%"]
    for name in MAPS:
        record = recorded(name)
        poses = [Pose(*place) for place in record["places"]]
        ours = MapTrips(inflate(load_map(record["map"]))).lengths(poses)
        nav2 = np.array(record["lengths"])
        errors = np.percentile(100 * np.abs(ours[nav2 > 0] / nav2[nav2 > 0] - 1), [50, 95, 100])
        yield [name, *(f"{e:.2f}%" for e in errors), verdict(errors[0] <= 1 and errors[1] <= 3)]


def speed() -> Rows:
    """SciPy's time leaves out building its graph; ours includes building the lattice."""
    record = recorded("aws_hospital")
    costmap = inflate(load_map(record["map"]))
    lattice = Lattice(costmap)
    graph = ScipySearch(lattice).graph
    with Stopwatch() as scipy:
        dijkstra(graph, indices=[lattice.nearest_open_cell(*p, 0) for p in record["places"]])
    yield ["61 places on the hospital", "Ours", "SciPy", "Ratio", "Cut off", "Target: 5 times"]
    for threads in (None, 1):
        with Stopwatch() as ours:
            lengths = MapTrips(costmap, threads=threads).lengths(
                [Pose(*p) for p in record["places"]]
            )
        ratio, cut_off = scipy.seconds / ours.seconds, int(np.isinf(lengths[0]).sum())
        times = [f"{ours.seconds:.2f} s", f"{scipy.seconds:.2f} s", f"{ratio:.1f}"]
        outcome = "" if threads else verdict(ratio >= 5 and not cut_off)
        yield ["one core" if threads else "all cores", *times, str(cut_off), outcome]


def scale() -> Rows:
    """The whole of `tpg plan`, with half the tasks BRINGs."""
    record = recorded("nav2_warehouse")
    costmap = inflate(load_map(record["map"]))
    regions = ndimage.label(costmap.cells < 150)[0]
    rows, columns = np.nonzero(regions == regions[costmap.cell_at(*record["places"][0])])
    spots = np.random.default_rng(0).permutation(costmap.centres(rows, columns))[:601].tolist()
    yield ["Tasks", "Places", "Time", "A place", "Peak memory", "Target: linear, under 1 GB"]
    first_rate = None
    for count in (40, 100, 200, 400):
        places = iter(spots)
        mission = {"map": str(record["map"]), "home": next(places), "max_tour_length": 500}
        mission["tasks"] = [
            {"bring": "box", "from": next(places), "to": next(places)}
            if n % 2
            else {"move": next(places)}
            for n in range(count)
        ]
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "mission.json")
            file.write_text(json.dumps(mission))
            usage = run_tpg("plan", file, "--json")
        place_count = 1 + count + count // 2
        rate = usage.seconds / place_count
        first_rate = first_rate or rate
        met = usage.status == 0 and rate <= 1.25 * first_rate and usage.mebibytes < GIGABYTE
        figures = [f"{usage.seconds:.1f} s", f"{1000 * rate:.0f} ms", f"{usage.mebibytes:.0f} MiB"]
        yield [str(count), str(place_count), *figures, verdict(met)]
