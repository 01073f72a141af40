import math

import pytest

from support.missions import bring, move
from tpg_ros.errors import InputError
from tpg_ros.mission import Limits, Location, Mission, Remaining

HOME = Location(0, 0)


def test_made_up_ids_avoid_the_given_ones():
    mission = Mission(HOME, [move("", 1), move("task1", 2), move("", 3)])
    assert [task.id for task in mission.tasks] == ["task2", "task1", "task3"]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Mission(HOME, [move("a", 1), move("a", 2)]), "duplicate task id 'a'"),
        (lambda: Mission(HOME, [bring(n, None, (1, 1), on_board=True) for n in "ab"]), "one item"),
        (lambda: Mission(HOME, limits=Limits(battery_capacity=9)), "need energy_per_metre"),
        (lambda: Mission(HOME, [move("", 1)] * 2501), "limit of 2500 tasks"),
        (lambda: bring("a", None, (1, 1)), "needs a source"),
        (lambda: move("a", 1, service_time=math.nan), "service_time .* not NaN"),
        (lambda: Location(0, math.nan), "y must be a finite number .* not NaN"),
        (lambda: Limits(speed=0), "speed must be above 0"),
        (lambda: Remaining(range=-2), "remaining_range must be 0 or more"),
    ],
)
def test_bad_values_are_refused_by_name(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_charge_becomes_energy_or_else_range():
    both = Limits(battery_capacity=20, max_tour_length=100)
    assert Remaining.from_charge(0.5, both) == Remaining(energy=10)
    assert Remaining.from_charge(0.5, Limits(max_tour_length=100)) == Remaining(range=50)
