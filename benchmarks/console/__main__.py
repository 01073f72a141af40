"""Measure the console, in Chromium. All parts take about 6 minutes."""

from benchmarks.measuring import run_parts

from . import dragging, pages

if __name__ == "__main__":
    parts = {"latency": pages.latency, "memory": pages.memory, "dragging": dragging.dragging}
    run_parts(__package__, __doc__, parts)
