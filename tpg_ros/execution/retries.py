"""Count the failures of each step."""

from __future__ import annotations

from collections import Counter

from tpg_ros.execution.steps import State, Step


class Retries:
    """Legs are counted by their task, and other steps by their kind."""

    def __init__(self, allowed: int) -> None:
        self._allowed = allowed
        self._failures: Counter[tuple[State, str]] = Counter()
        self._owes_delay = False

    def grant(self, step: Step) -> bool:
        """Count a failure, and say whether the step may be tried again, after a delay."""
        self._failures[_key(step)] += 1
        self._owes_delay = self._failures[_key(step)] <= self._allowed
        if not self._owes_delay:
            self.reset(step)
        return self._owes_delay

    def reset(self, step: Step) -> None:
        self._failures.pop(_key(step), None)

    def take_delay(self) -> bool:
        """Whether a delay comes first. It is owed only once."""
        owed, self._owes_delay = self._owes_delay, False
        return owed


def _key(step: Step) -> tuple[State, str]:
    return step.state, step.waypoint.task_id if step.state is State.DRIVING else ""
