"""tpg plan"""

from __future__ import annotations

import argparse
import dataclasses
import functools
import json
from pathlib import Path
from typing import Any

from rich.console import Console

from tpg_ros import compiled
from tpg_ros.cli import report
from tpg_ros.cli.terminal import progress_shown
from tpg_ros.errors import InputError
from tpg_ros.maps import inflate, load_map
from tpg_ros.mission import Mission, Site, Task, load_site, parse_command
from tpg_ros.mission.limits import DESCRIPTIONS, LIMIT_KEYS, OBJECTIVES, REMAINING_KEYS, SHIFT_HELP
from tpg_ros.mission.mission_file import load_tasks
from tpg_ros.planning import Settings, plan_tour
from tpg_ros.planning.settings import METHODS
from tpg_ros.trips import MapTrips, StraightTrips

_SHIFT_FLAGS: dict[str, dict[str, Any]] = {
    "carry_slots": {"type": int, "metavar": "N"},
    "chargers": {"action": "append", "metavar": "PLACE"},
    "objective": {"choices": OBJECTIVES},
    **{key: {"type": float, "metavar": "W"} for key in ("idle_power", "charge_power")},
    **{key: {"metavar": "TIME"} for key in ("start_time", "latest_return")},
    **{key: {"action": argparse.BooleanOptionalAction} for key in ("home_charges", "allow_late")},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("mission", nargs="?", type=Path, help="a mission file, or tasks as CSV or JSON")
    add("--site", type=Path, help="a site file, or a table of places")
    add("--command", default="", help="more tasks, as in 'BRING cup FROM lab TO hall'")
    add("--map", type=Path, help="a map_server YAML file, instead of the mission's")
    add("--encoding", help="the code page of files that are not Unicode, such as cp1251")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--plot", type=Path, metavar="FILE", help="draw the tour (PNG, SVG or PDF)")

    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=float, default=1.0, metavar="S", help="seconds of search (1)")
    add("--method", choices=METHODS, default="auto", help="team: only the six selection rules")
    add("--seed", type=int, default=0)
    add("--threads", type=int, metavar="N", help="cores to use (all)")
    add("--max-iterations", type=int, metavar="N", help="end the search here, so that it repeats")

    add = parser.add_argument_group("overrides of the files").add_argument
    add("--home", metavar="PLACE", help="a name, or coordinates such as '(-2, 0.5)'")
    add("--start", metavar="PLACE", help="where the robot is now")
    add("--return-home", action=argparse.BooleanOptionalAction, help="end at the depot")
    for key, description in DESCRIPTIONS.items():
        add("--" + key.replace("_", "-"), type=float, metavar="X", help=description)

    add = parser.add_argument_group("shifts").add_argument
    for key, description in SHIFT_HELP.items():
        flag = "--charger" if key == "chargers" else "--" + key.replace("_", "-")
        add(flag, dest=key, help=description, **_SHIFT_FLAGS[key])


def run(arguments: argparse.Namespace, console: Console) -> int:
    mission = _mission(arguments)
    settings = Settings(
        time_limit=arguments.time_limit,
        method=arguments.method,
        seed=arguments.seed,
        threads=arguments.threads,
        max_iterations=arguments.max_iterations,
    )
    site = mission.site
    occupancy = load_map(site.map) if site.map else None
    compiled.warn_if_uncompiled()
    with progress_shown("starting") as monitor:
        trips: MapTrips | StraightTrips = StraightTrips()
        if occupancy is not None:
            trips = MapTrips(inflate(occupancy, site.inflation), threads=settings.threads)
        tour = plan_tour(mission, trips, settings, monitor)
    if arguments.json:
        print(json.dumps(report.as_json(tour), indent=2, allow_nan=False))
    else:
        report.print_tour(tour, console, mission.calendar)
        if occupancy is None:
            console.print("There is no map, so trips are straight lines.")
    if arguments.plot:
        from tpg_ros.cli import picture  # Matplotlib takes a second to import.

        picture.draw_tour(tour, occupancy, arguments.plot, mission)
    return 1 if tour.skipped else 0


def _mission(arguments: argparse.Namespace) -> Mission:
    if arguments.mission is None and not arguments.command:
        raise InputError("name a mission file, or give --command")
    site = load_site(arguments.site, encoding=arguments.encoding) if arguments.site else Site()
    override = functools.partial(_overridden, flags=vars(arguments))
    tasks: list[Task] = []
    if arguments.mission:
        site, tasks = load_tasks(
            arguments.mission, site, encoding=arguments.encoding, adjust=override
        )
    else:
        site = override(site)
    return site.mission([*tasks, *parse_command(arguments.command, site)])


def _overridden(site: Site, flags: dict[str, Any]) -> Site:
    given = {key: value for key, value in flags.items() if value is not None}
    limits = {key: given[key] for key in (*LIMIT_KEYS, *SHIFT_HELP) if key in given}
    if "chargers" in limits:
        limits["chargers"] = [site.locate(place) for place in limits["chargers"]]
    remaining = {name: given[key] for key, name in REMAINING_KEYS.items() if key in given}
    changes: dict[str, Any] = {key: given[key] for key in ("map", "return_home") if key in given}
    changes |= {key: site.locate(given[key]) for key in ("home", "start") if key in given}
    return dataclasses.replace(
        site,
        limits=dataclasses.replace(site.limits, **limits),
        remaining=dataclasses.replace(site.remaining, **remaining),
        **changes,
    )
