"""Bad arguments are refused by name."""

import math

import pytest

from tpg_ros.errors import InputError
from tpg_ros.solver import Resource, solve

COSTS = [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": [[0, math.nan], [1, 0]]}, r"costs\[0\]\[1\] is NaN"),
        ({"costs": [[0, 1], [-2, 0]]}, r"costs\[1\]\[0\] is negative"),
        ({"costs": [[0, 1e300], [1, 0]]}, "inf for no path"),
        ({"costs": [[0, 1]]}, "square"),
        ({"costs": []}, "square"),
        ({"costs": [[0, 1], [1]]}, "regular array"),
        ({"costs": [["near", "far"], [1, 0]]}, "numbers"),
        ({"max_tour_length": -1}, "max_tour_length"),
        ({"max_tour_length": math.nan}, "max_tour_length"),
        ({"max_tour_length": "60"}, "max_tour_length"),
        ({"time_limit": -1}, "time_limit"),
        ({"seed": 1.5}, "seed"),
        ({"threads": 0}, "threads"),
        ({"max_iterations": -1}, "max_iterations"),
        ({"method": "fast"}, "method"),
        ({"start_costs": [1]}, "start_costs must have 2 entries"),
        ({"start_costs": [1, math.nan]}, r"start_costs\[1\] is NaN"),
        ({"resources": Resource("load", 1)}, "list of Resource"),
        ({"resources": ["load"]}, "only Resource"),
        ({"resources": [Resource("load", -1)]}, "load: limit"),
        ({"resources": [Resource("load", 1, remaining=-1)]}, "load: remaining"),
        ({"resources": [Resource("load", 1, math.inf)]}, "load: per_metre"),
        ({"resources": [Resource("load", 1, at_stop=[0, math.inf])]}, r"load: at_stop\[1\]"),
        ({"initial": [1]}, "list of subtours"),
        ({"initial": [[0]]}, "a task in initial"),
        ({"initial": [[2]]}, "only 1"),
        ({"initial": [[1], [1]]}, "twice"),
    ],
)
def test_the_error_names_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(**{"costs": COSTS, **arguments})


def test_what_home_would_use_at_a_stop_is_ignored():
    assert solve(COSTS, resources=[Resource("load", 1, at_stop=[math.nan, 1])]).subtours == [[1]]
