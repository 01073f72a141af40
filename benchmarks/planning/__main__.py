"""Measure Nav2 queries, estimates, large inputs and memory. All parts take about 7 minutes."""

from benchmarks.measuring import run_parts
from support.processes import isolate

from . import estimates, graph, idle, inputs, node, plugins

PARTS = {
    "queries": node.queries,
    "plugins": plugins.plugins,
    "wait": node.wait,
    "soak": node.soak,
    "idle": idle.idle,
    "accuracy": estimates.accuracy,
    "speed": estimates.speed,
    "scale": estimates.scale,
    "graph": graph.large_graph,
    "inputs": inputs.inputs,
}

if __name__ == "__main__":
    isolate()
    run_parts(__package__, __doc__, PARTS)
