"""Queries to planners whose paths differ from our estimates, on lengths recorded from them."""

import numpy as np

from benchmarks.measuring import Rows, verdict
from support.replay import PLUGINS, replay

SEEDS = range(12)  # Tuning uses 100 and above.


def plugins() -> Rows:
    yield ["Planner", "Queries a leg", "Most", "Length over full", "Most", "Target: 1.5 a leg, 1%"]
    for plugin in PLUGINS:
        queries, excess = np.array([replay(plugin, seed) for seed in SEEDS]).T
        figures = [f"{queries.mean():.2f}", f"{queries.max():.2f}"]
        figures += [f"{excess.mean():+.2%}", f"{excess.max():+.2%}"]
        yield [plugin, *figures, verdict(queries.mean() <= 1.5 and excess.mean() <= 0.01)]
