"""Give a mission to the solver or, if it is a shift or has speed limits, to the scheduler."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from tpg_ros.mission import Mission
from tpg_ros.planning.itinerary import Itinerary, order_stops
from tpg_ros.planning.leg_table import LegTable
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.timed_itinerary import TimedItinerary, schedule_stops
from tpg_ros.trips import Monitor

AnyItinerary = Itinerary | TimedItinerary


def find_itinerary(
    mission: Mission,
    table: LegTable,
    settings: Settings,
    monitor: Monitor,
    earlier: Any = None,
    on_length: Callable[[float], None] = lambda length: None,
) -> AnyItinerary | None:
    """`earlier` is an itinerary of the same mission. Return None if home is out of reach."""
    if mission.is_shift or table.delays:
        return schedule_stops(mission, table, settings, monitor, earlier, on_length)
    return order_stops(mission, table, settings, monitor, earlier, on_length)


def beats(one: Any, other: AnyItinerary, table: LegTable, by: float = 0.0) -> bool:
    """Both are of the same mission, and so from the same engine."""
    return bool(one.beats(other, table, by))
