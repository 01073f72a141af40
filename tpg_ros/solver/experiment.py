"""The experiment of the report's sections 5 and 6: how good is each rule, alone and in the team?"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from tpg_ros.solver import checks
from tpg_ros.solver.pipeline import Solution, solve

PAIRS = 7
AREA = (720, 348)
LIMIT_SHARE = 0.75

# The report's figures, in percent. Its Table 6 has no row for SELECT5.
REPORTED_TEAM_ERROR = 2.39
REPORTED_ERROR_ALONE = {
    "SELECT1": 7.22,
    "SELECT2": 7.12,
    "SELECT3": 8.00,
    "SELECT4": 7.63,
    "SELECT5": 7.45,
    "SELECT6": 10.03,
}
REPORTED_ERROR_WITHOUT = {
    "SELECT1": 2.69,
    "SELECT2": 2.52,
    "SELECT3": 3.07,
    "SELECT4": 2.76,
    "SELECT6": 2.51,
}

_RESAMPLES = 1000


@dataclass(frozen=True)
class Estimate:
    """A percentage with its 95% confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class IndexOfPerformance:
    """Mean errors above the optimum, and each rule's contribution to the team."""

    team: Estimate
    alone: dict[str, Estimate]
    without: dict[str, Estimate]
    contribution: dict[str, Estimate]


def index_of_performance(
    problems: int = 600, seed: int = 0, on_problem: Callable[[], None] = lambda: None
) -> IndexOfPerformance:
    """Run every rule, the registered ones too, on random problems like the report's."""
    count = checks.whole_number("problems", problems, least=2)
    rows = []
    for _, _, solution in islice(random_problems(seed), count):
        rows.append([100 * (length / solution.length - 1) for length in solution.team.values()])
        on_problem()
    return summarise(dict(zip(solution.team, np.transpose(rows), strict=True)), seed)


def random_problems(seed: int) -> Iterator[tuple[np.ndarray, float, Solution]]:
    """Yield costs, limit and optimum without end."""
    rng = np.random.default_rng(checks.whole_number("seed", seed))
    while True:
        sources, goals = rng.integers(AREA, size=(2, PAIRS + 1, 2))
        goals[0] = sources[0]
        costs = report_costs(sources, goals)
        limit = LIMIT_SHARE * solve(costs, time_limit=np.inf).length
        # The report's algorithm needs each task to fit alone, so other problems are drawn again.
        if (costs[0] + costs.diagonal() + costs[:, 0]).max() <= limit:
            yield costs, limit, solve(costs, limit, time_limit=np.inf)


def report_costs(sources: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """Return the straight lines from each goal to each source, rounded down as in Table 2."""
    return np.floor(np.linalg.norm(goals[:, None] - sources, axis=2))


def summarise(errors: dict[str, np.ndarray], seed: int = 0) -> IndexOfPerformance:
    """Reduce each rule's error on each problem to means, with bootstrap intervals."""
    team = np.min(list(errors.values()), axis=0)

    def means(by_problem: np.ndarray) -> np.ndarray:
        """Return the mean, then those of resamples, which are the same on every call."""
        rng = np.random.default_rng(seed)
        resampled = (rng.choice(by_problem, len(by_problem)).mean() for _ in range(_RESAMPLES))
        return np.array([by_problem.mean(), *resampled])

    with_all = means(team)
    without = {
        name: means(np.min([errors[other] for other in errors if other != name], axis=0))
        for name in errors
    }
    return IndexOfPerformance(
        team=_estimate(with_all),
        alone={name: _estimate(means(errors[name])) for name in errors},
        without={name: _estimate(without[name]) for name in errors},
        contribution={name: _estimate(contribution(without[name], with_all)) for name in errors},
    )


def contribution(error_without: np.ndarray | float, error_with: np.ndarray | float) -> np.ndarray:
    """Return the percentage of the others' error that a rule removes."""
    return 100 * np.subtract(error_without, error_with) / np.maximum(error_without, 1e-12)


def _estimate(means: np.ndarray) -> Estimate:
    low, high = np.percentile(means[1:], [2.5, 97.5])
    return Estimate(float(means[0]), float(low), float(high))
