"""The auction, against SciPy's solver of the same relaxation."""

import itertools

import numpy as np
import pytest

from support.solver_cases import Case, plane_costs
from tpg_ros.solver.bound import assignment_bound
from tpg_ros.solver.search.auction import relax, take_bids


@pytest.mark.parametrize("limit", [None, 200, 400])
@pytest.mark.parametrize("return_home", [True, False])
def test_it_reaches_the_bound_that_scipy_finds(limit, return_home):
    costs = plane_costs(25)
    problem = Case(costs, limit, start_costs=costs[4], return_home=return_home).problem
    relaxation = relax(problem, lambda: False, one_subtour=False)
    assert relaxation.bound == pytest.approx(assignment_bound(problem), rel=1e-9)


@pytest.mark.parametrize("polls_allowed", [0, 1, 2, 4])
def test_cut_short_it_gives_a_weaker_bound(polls_allowed):
    problem, polls = Case(plane_costs(40), 400).problem, itertools.count()
    relaxation = relax(problem, lambda: next(polls) >= polls_allowed, one_subtour=False)
    assert 0 < relaxation.bound < assignment_bound(problem)


@pytest.mark.parametrize(
    ("price_count", "owners", "bidders", "cause"),
    [
        (3, [-1, -1], [1, 0, 0], "columns need a price"),
        (2, [-1, 2], [1, 0, 0], "an owner is not a row"),
        (2, [-1, -1], [3, 0, 1], "not a stack"),
        (2, [-1, -1], [2, 0, 2], "a bidder is not a row"),
    ],
)
def test_the_kernel_refuses_what_would_lead_it_out_of_bounds(price_count, owners, bidders, cause):
    with pytest.raises(ValueError, match=cause):
        take_bids(np.eye(2), np.zeros(price_count), np.array(owners), np.array(bidders), 0.1, 9)
