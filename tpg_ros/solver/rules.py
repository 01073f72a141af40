"""The report's six selection rules, and those that users add.

A rule gives every task a score, and the waiting task with the lowest score is chosen next.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tpg_ros.errors import InputError
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.subtour import Subtour

Rule = Callable[[Subtour], np.ndarray]


def farthest_from_home(subtour: Subtour) -> np.ndarray:
    return -subtour.costs[HOME]


def closest_to_last(subtour: Subtour) -> np.ndarray:
    return subtour.costs[subtour.last]


def close_to_last_far_from_home(subtour: Subtour) -> np.ndarray:
    # This follows the report's prose. Its formula has the opposite sign.
    return subtour.costs[subtour.last] - subtour.costs[HOME]


def closest_insertion(subtour: Subtour) -> np.ndarray:
    return subtour.distance_from_subtour


def farthest_insertion(subtour: Subtour) -> np.ndarray:
    return -subtour.distance_from_subtour


def cheapest_insertion(subtour: Subtour) -> np.ndarray:
    return subtour.cheapest_detour


REPORT_RULES: dict[str, Rule] = {
    "SELECT1": farthest_from_home,
    "SELECT2": closest_to_last,
    "SELECT3": close_to_last_far_from_home,
    "SELECT4": closest_insertion,
    "SELECT5": farthest_insertion,
    "SELECT6": cheapest_insertion,
}

_registered: dict[str, Rule] = {}


def team_rules() -> dict[str, Rule]:
    """Return every rule of the team by name, the report's first."""
    return REPORT_RULES | _registered


def register_rule(name: str, rule: Rule) -> None:
    """Add a selection rule to the team, for every later `solve` in this process."""
    if not isinstance(name, str) or not name:
        raise InputError(f"a rule needs a name, not {name!r}")
    if name in team_rules():
        raise InputError(f"there is already a rule named {name}")
    if not callable(rule):
        raise InputError(f"rule {name} must be a function of a Subtour, not {rule!r}")
    _registered[name] = rule


def unregister_rule(name: str) -> None:
    """Remove a rule that `register_rule` added."""
    if _registered.pop(name, None) is None:
        raise InputError(f"no rule named {name} was registered")
