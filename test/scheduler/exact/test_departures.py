"""Departures that no habit of `timing` finds."""

import numpy as np
import pytest

from tpg_ros.scheduler import (
    Call,
    Charger,
    Job,
    Objective,
    Problem,
    Robot,
    Supply,
    Timekeeper,
    Visit,
)

LENGTHS = np.abs(np.subtract.outer(*[[0.0, 10.0, 20.0]] * 2))
START, HOME, FAST, SLOW = (
    Visit(Call.START),
    Visit(Call.HOME),
    Visit(Call.CHARGER),
    Visit(Call.CHARGER, 1),
)


def test_a_fast_charger_gives_what_the_stops_need_and_a_slow_one_the_way_home():
    """More at the first would hold up both stops, and less would hold up the second for longer."""
    robot = Robot(0, 0, fuel=Supply(100, 10), fuel_per_metre=1)
    problem = Problem(
        LENGTHS,
        [Job(2), Job(1)],
        [robot],
        chargers=[Charger(1, 10), Charger(2, 1)],
        objective=Objective.WAITING,
    )
    route = [START, FAST, Visit(Call.GOAL, 0), SLOW, Visit(Call.GOAL, 1), SLOW, HOME]
    found = Timekeeper(problem).time(route)
    assert found.fault == ""
    assert found.charged[[1, 3, 5]] == pytest.approx([30, 0, 20])
    assert found.objective == pytest.approx(23 + 33)
