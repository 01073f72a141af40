"""Measure the kernels' speed, start-up and memory. All parts take about 5 minutes.

The working tree and the first release are each installed by pip into a temporary folder.
"""

from benchmarks.measuring import run_parts
from support.processes import isolate

from . import commands, launching, speed

PARTS = {
    "first_plan": commands.first_plan,  # Before anything else has run in the installs.
    "help": commands.help_text,
    "memory": commands.memory,
    "search": speed.search,
    "estimates": speed.estimates,
    "launch": launching.launch,
}

if __name__ == "__main__":
    isolate()
    run_parts(__package__, __doc__, PARTS)
