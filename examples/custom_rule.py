"""Add a selection rule to the heuristic team, and see what it contributes.

Run it with: ./dev run python examples/custom_rule.py
"""

import argparse

import numpy as np
from rich.console import Console

from tpg_ros.cli import rules
from tpg_ros.solver import Subtour, register_rule


def cheap_here_dear_alone(subtour: Subtour) -> np.ndarray:
    """Prefer the task that saves most by joining this subtour instead of having its own."""
    round_trip = subtour.costs[0] + subtour.costs[:, 0]
    return subtour.cheapest_detour - round_trip  # The lowest score is chosen.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    rules.add_arguments(parser)
    register_rule("SAVINGS", cheap_here_dear_alone)  # Every later solve() runs it too.
    rules.run(parser.parse_args(), Console())


if __name__ == "__main__":
    main()
