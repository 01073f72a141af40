"""A tour as a table for people."""

from __future__ import annotations

import math
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Column, Table

from tpg_ros.cli.terminal import plain
from tpg_ros.mission import Pose
from tpg_ros.mission.times import Calendar
from tpg_ros.planning import FleetPlan, SkippedTask, Tour, Waypoint
from tpg_ros.planning.as_json import as_json as as_json
from tpg_ros.planning.as_json import plan_as_json as plan_as_json
from tpg_ros.planning.colours import colour_of

_LEFT_HEADINGS = {
    "remaining_range": "m left",
    "remaining_duration": "s left",
    "remaining_energy": "Wh left",
    "remaining_load": "Load left",
}


def print_tour(tour: Tour, console: Console, calendar: Calendar | None = None) -> None:
    _print_stops(tour, console, calendar or Calendar())
    console.print(plain(summary(tour)))
    if tour.waypoints and tour.team:
        team = ", ".join(f"{rule} {length:.1f}" for rule, length in tour.team.items())
        console.print(plain(f"Heuristic team, in m: {team}. Winner: {tour.winner}."))
    _print_skipped(tour.skipped, console)


def print_plan(plan: Tour | FleetPlan, console: Console, calendar: Calendar) -> None:
    if isinstance(plan, Tour):
        print_tour(plan, console, calendar)
        return
    for number, tour in enumerate(plan.tours):
        console.print(plain(share_of(tour, calendar)), style=f"bold {colour_of(number)}")
        _print_stops(tour, console, calendar, colour_of(number))
        console.print()
    console.print(plain(fleet_summary(plan, calendar)))
    for warning in plan.warnings:
        console.print(plain(f"Warning: {warning}."), style="yellow")
    _print_skipped(plan.skipped, console)


def share_of(tour: Tour, calendar: Calendar) -> str:
    if not tour.waypoints:
        return f"{tour.robot}: nothing to do"
    return f"{tour.robot}: {tour.length:.1f} m, until {calendar.show(tour.finish_time)}"


def fleet_summary(plan: FleetPlan, calendar: Calendar) -> str:
    return f"{plan.length:.1f} m in all; the last robot ends at {calendar.show(plan.finish_time)}."


def _print_stops(tour: Tour, console: Console, calendar: Calendar, colour: str = "") -> None:
    if tour.waypoints:
        table = _table(tour, calendar)
        table.border_style = table.columns[0].style = colour
        console.print(table)
    for number, waypoint in enumerate(tour.waypoints):
        if waypoint.note:
            console.print(plain(f"At {number}: {waypoint.note}."))


def _print_skipped(skipped: Iterable[SkippedTask], console: Console) -> None:
    for entry in skipped:
        console.print(plain(f"Skipped {entry.task_id}: {entry.message}"), style="yellow")


def summary(tour: Tour) -> str:
    if not tour.waypoints:
        return "The tour is empty."
    count = len(tour.subtour_lengths)
    quality = "proved optimal" if tour.optimal else f"none is under {tour.lower_bound:.1f} m"
    return f"{tour.length:.1f} m in {count} subtour{'s' * (count != 1)}; {quality}."


def _table(tour: Tour, calendar: Calendar) -> Table:
    limited = [key for key in _LEFT_HEADINGS if math.isfinite(getattr(tour.waypoints[0], key))]
    numbers = ("Leg m", "Time", *(_LEFT_HEADINGS[key] for key in limited))
    table = Table(
        Column("#", justify="right"),
        *(Column(heading, overflow="fold") for heading in ("Action", "Task", "Item", "Place")),
        *(Column(heading, justify="right") for heading in numbers),
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        show_edge=False,
    )
    for number, waypoint in enumerate(tour.waypoints):
        cells = (
            str(number),
            _action(waypoint),
            waypoint.task_id,
            waypoint.item,
            waypoint.place or str(Pose(waypoint.x, waypoint.y)),
            f"{waypoint.leg_length:.1f}",
            calendar.show(waypoint.arrival_time, exactly=True),
            *(
                f"{getattr(waypoint, key):.{2 if key == 'remaining_energy' else 1}f}"
                for key in limited
            ),
        )
        table.add_row(*map(plain, cells), style="bold" if waypoint.reason else None)
    return table


def _action(waypoint: Waypoint) -> str:
    name = waypoint.action.value.replace("_", " ")
    return f"{name} ({waypoint.reason})" if waypoint.reason else name
