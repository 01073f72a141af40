"""tpg plan"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from rich.console import Console

from tpg_ros import compiled
from tpg_ros.cli import report
from tpg_ros.cli.inputs import add_overrides, add_sources, read_inputs
from tpg_ros.cli.terminal import progress_shown
from tpg_ros.errors import InputError
from tpg_ros.maps import load_map
from tpg_ros.planning import Settings
from tpg_ros.planning.plan import plan_any
from tpg_ros.planning.settings import METHODS
from tpg_ros.trips import StraightTrips
from tpg_ros.trips.of_site import site_trips


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sources(parser)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the tour (PNG, SVG or PDF)")

    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=float, default=1.0, metavar="S", help="seconds of search (1)")
    add("--method", choices=METHODS, default="auto", help="team: only the six selection rules")
    add("--seed", type=int, default=0)
    add("--threads", type=int, metavar="N", help="cores to use (all)")
    add("--max-iterations", type=int, metavar="N", help="end the search here, so that it repeats")
    add_overrides(parser)


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.mission is None and not arguments.command:
        raise InputError("name a mission file, or give --command")
    site, tasks = read_inputs(arguments)
    mission = site.mission(tasks)
    settings = Settings(
        time_limit=arguments.time_limit,
        method=arguments.method,
        seed=arguments.seed,
        threads=arguments.threads,
        max_iterations=arguments.max_iterations,
    )
    compiled.warn_if_uncompiled()
    with progress_shown("starting") as monitor:
        trips = site_trips(site, settings.threads)
        plan = plan_any(mission, trips, settings, monitor)
    if arguments.json:
        print(json.dumps(report.plan_as_json(plan), indent=2, allow_nan=False))
    else:
        report.print_plan(plan, console, mission.calendar)
        if isinstance(trips, StraightTrips):
            console.print("There is no map, so trips are straight lines.")
    if arguments.plot:
        from tpg_ros.cli import picture  # Matplotlib takes a second to import.

        picture.draw_plan(plan, load_map(site.map) if site.map else None, arguments.plot, mission)
    return 1 if plan.skipped else 0
