"""Numbers only: a cost matrix and limits go in, and subtours come out. See docs/method.md."""

from tpg_ros.solver.pipeline import Solution, lower_bound, solve
from tpg_ros.solver.resources import TOLERANCE, Resource
from tpg_ros.solver.rules import Rule, register_rule, unregister_rule
from tpg_ros.solver.search.driver import warm_up
from tpg_ros.solver.subtour import Subtour

__all__ = [
    "TOLERANCE",
    "Resource",
    "Rule",
    "Solution",
    "Subtour",
    "lower_bound",
    "register_rule",
    "solve",
    "unregister_rule",
    "warm_up",
]
