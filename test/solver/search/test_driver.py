"""The search as a whole: what it finds, and when it stops."""

import math

import numpy as np
import pytest

from support.solver_cases import Case, plane_costs, same_objective, solvable_cases
from tpg_ros import compiled
from tpg_ros.solver import solve
from tpg_ros.solver.clock import Clock
from tpg_ros.solver.search import auction, worker
from tpg_ros.solver.search.driver import Effort, search

needs_compiling = pytest.mark.skipif(not compiled.AVAILABLE, reason="too slow uncompiled")


@needs_compiling
def test_it_nearly_always_finds_the_proven_optimum_under_any_conditions():
    found = 0
    for case in solvable_cases([6, 9], 80):
        optimum = case.objective(solve(**case.arguments).subtours)
        start = solve(**case.arguments, method="team").subtours or [[]]
        tour, bound = search(case.problem, start, Clock(math.inf), Effort(max_iterations=4000))
        assert case.is_feasible(tour)
        assert optimum[0] > 0 or bound <= optimum[2] + 1e-6
        found += same_objective(case.objective(tour), optimum)
    assert found >= 77


def test_it_stops_when_it_meets_the_bound():
    """With no limit on time or iterations, nothing else would end this soon."""
    rng = np.random.default_rng(0)
    sources, goals = rng.integers(0, 4, (2, 61, 2))
    solution = solve(abs(goals[:, None] - sources).sum(axis=2), time_limit=math.inf)
    assert solution.optimal
    assert solution.lower_bound == solution.length < min(solution.team.values())


@needs_compiling
def test_it_stops_when_it_has_converged():
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 21)
    points, in_order = np.exp(1j * angles), np.exp(1j * np.sort(angles))
    solution = solve(abs(points[:, None] - points), time_limit=math.inf)
    assert solution.length == pytest.approx(abs(in_order - np.roll(in_order, 1)).sum())
    assert not solution.optimal


@needs_compiling
def test_it_serves_tasks_that_fit_only_in_one_chain():
    costs, chain = plane_costs(40), [7, 22, 13, 30]
    open_legs = ([5, *chain], [*chain, 18])
    lengths, carried = costs[open_legs], costs[chain, chain]
    costs[chain] = costs[:, chain] = np.inf
    costs[open_legs], costs[chain, chain] = lengths, carried
    case = Case(costs, 700)
    assert solve(**case.arguments, method="team").skipped == sorted(chain)
    solution = solve(**case.arguments, time_limit=math.inf, max_iterations=10_000, threads=1)
    case.check(solution)
    assert solution.skipped == []


@needs_compiling
def test_compiled_and_uncompiled_kernels_give_the_same_tours(monkeypatch):
    effort = {"time_limit": math.inf, "max_iterations": 60, "threads": 1}
    cases = [*solvable_cases([16, 22], 12), Case(plane_costs(40), 400)]
    fast = [solve(**case.arguments, **effort) for case in cases]
    monkeypatch.setattr(worker, "anneal", worker.anneal.__wrapped__)
    monkeypatch.setattr(auction, "take_bids", auction.take_bids.__wrapped__)
    assert [solve(**case.arguments, **effort) for case in cases] == fast
    assert sum(tour.length < min(tour.team.values()) for tour in fast) > len(cases) / 2


@needs_compiling
@pytest.mark.parametrize(("name", "optimum"), [("ftv33", 1286), ("rbg323", 1326)])
def test_it_solves_tsplib_instances(shared_data, name, optimum):
    weights = (shared_data / "atsp" / f"{name}.atsp").read_text().split("SECTION")[1]
    costs = np.array(weights.replace("EOF", "").split(), dtype=float)
    costs = costs.reshape(math.isqrt(costs.size), -1)
    np.fill_diagonal(costs, 0)
    assert solve(costs, time_limit=math.inf, max_iterations=30_000, threads=1).length == optimum


@needs_compiling
def test_an_enormous_cost_does_no_more_harm_than_a_missing_path():
    blocked = np.random.default_rng(0).random((61, 61)) < 0.05 * (1 - np.eye(61))
    enormous, missing = (
        solve(np.where(blocked, cost, plane_costs(60)), time_limit=math.inf, max_iterations=5000)
        for cost in (1e9, np.inf)
    )
    assert enormous.length == pytest.approx(missing.length, rel=0.01)
