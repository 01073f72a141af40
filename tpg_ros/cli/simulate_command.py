"""tpg simulate"""

from __future__ import annotations

import argparse
import dataclasses
import json

from rich.console import Console

from tpg_ros import compiled
from tpg_ros.cli.inputs import add_overrides, add_sources, read_inputs
from tpg_ros.cli.terminal import plain, progress_shown, table_of
from tpg_ros.dispatch.simulation.day import Day
from tpg_ros.dispatch.simulation.demand import random_jobs, resized
from tpg_ros.dispatch.simulation.summary import Summary, summarise
from tpg_ros.errors import InputError
from tpg_ros.mission import Mission
from tpg_ros.mission.times import Calendar
from tpg_ros.trips import TripSource
from tpg_ros.trips.of_site import site_trips

_MOST_CAUSES = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each task is submitted at its 'earliest', and is unknown until then."
    add_sources(parser)
    add = parser.add_argument
    add("--robots", type=int, nargs="+", metavar="N", help="try fleets of these sizes")
    add("--random", type=int, default=0, metavar="N", help="add N BRINGs between the site's places")
    add("--hours", type=float, default=8.0, help="the time over which those arrive (8)")
    add("--seed", type=int, default=0)
    add_overrides(parser)


def run(arguments: argparse.Namespace, console: Console) -> int:
    site, tasks = read_inputs(arguments)
    tasks += random_jobs(site, arguments.random, arguments.hours, arguments.seed)
    if not tasks:
        raise InputError("there are no jobs; name a file of tasks, or give --random")
    sites = [resized(site, size) for size in arguments.robots] if arguments.robots else [site]
    missions, trips = [one.mission(tasks) for one in sites], site_trips(site)
    compiled.warn_if_uncompiled()
    days = [_play(mission, trips, arguments.seed) for mission in missions]
    if arguments.json:
        print(json.dumps([dataclasses.asdict(day) for day in days], indent=2))
    else:
        _print(days, console)
    return int(any(day.not_done for day in days))


def _play(mission: Mission, trips: TripSource, seed: int) -> Summary:
    with progress_shown("starting") as monitor:
        day = Day(mission, trips, seed=seed)
        day.play(
            lambda seconds: monitor.report(f"{len(day.bodies)} robots, hour {seconds / 3600:.1f}")
        )
    return summarise(day)


def _print(days: list[Summary], console: Console) -> None:
    span = Calendar().show
    lines = {
        "Jobs done": lambda day: f"{day.completed} of {day.jobs}",
        "Wait for a robot, mean": lambda day: span(day.waiting.mean),
        "Request to delivery, mean": lambda day: span(day.delivery.mean),
        "  95% within": lambda day: span(day.delivery.p95),
        "  worst": lambda day: span(day.delivery.worst),
        "Late jobs": lambda day: str(day.late),
        "Lateness in all": lambda day: span(day.lateness),
        "Distance, m": lambda day: f"{day.distance:.0f}",
        "Busy": lambda day: f"{sum(r.busy for r in day.robots) / len(day.robots):.0%}",
        "Charging in all": lambda day: span(sum(r.charging_time for r in day.robots)),
        "Charged, Wh": lambda day: f"{sum(r.charged for r in day.robots):.0f}",
    }
    table = table_of("Robots", *(str(len(day.robots)) for day in days), figures=True)
    for heading, figure in lines.items():
        table.add_row(heading, *map(figure, days))
    console.print(table)
    console.print("Times are minutes:seconds.")
    for day in days:
        for task_id, cause in list(day.not_done.items())[:_MOST_CAUSES]:
            console.print(
                plain(f"With {len(day.robots)}, not done: {task_id}: {cause}"), style="yellow"
            )
