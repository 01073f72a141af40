"""What the benchmarks share: choosing parts, tables, verdicts, clocks and memory, always in MiB."""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

Rows = Iterator[list[str]]
"""A heading, and then the rows of its table."""

GIGABYTE = 1e9 / 2**20

# The command reports its own peak. That of getrusage would include its parent's before the exec.
_TPG = """
import sys, time
import tpg_ros.cli.plan_command
from tpg_ros.cli.main import main
began = time.perf_counter()
status = main(sys.argv[1:])
print("\\nseconds", time.perf_counter() - began, open("/proc/self/status").read(), file=sys.stderr)
sys.exit(status)
"""


def parse_parts(parser: argparse.ArgumentParser, names: Collection[str]) -> argparse.Namespace:
    """Parse the command line, whose `parts` are some of `names` in their order, or else all."""
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(names)} (default: all)")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts).difference(names):
        parser.error(f"there is no part named {', '.join(sorted(unknown))}")
    arguments.parts = [name for name in names if name in (arguments.parts or names)]
    return arguments


def run_parts(package: str, description: str, parts: Mapping[str, Callable[[], Rows]]) -> None:
    """Print the table of each part that the command line names, row by row as it is measured."""
    parser = argparse.ArgumentParser(f"./dev run python -m {package}", description=description)
    for name in parse_parts(parser, parts).parts:
        print(f"### {name}\n", flush=True)
        for line in table_lines(parts[name]()):
            print(line, flush=True)
        print()


def table_lines(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """Format a heading and its rows as Markdown."""
    for number, row in enumerate(rows):
        cells = list(map(str, row))
        yield f"| {' | '.join(cells)} |"
        if number == 0:
            yield "|---" * len(cells) + "|"


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def resident_mebibytes(pid: int) -> float:
    return _mebibytes(Path(f"/proc/{pid}/status").read_text(), "VmRSS")


def peak_mebibytes() -> float:
    """Return the most memory that this process has held."""
    return _mebibytes(Path("/proc/self/status").read_text(), "VmHWM")


def _mebibytes(process_status: str, field: str) -> float:
    return int(re.findall(rf"{field}:\s+(\d+) kB", process_status)[-1]) / 1024


class Stopwatch:
    """Gives `seconds` by the clock, and `child_cpu_seconds` of processes that ended meanwhile."""

    def __enter__(self) -> "Stopwatch":
        self._began, self._cpu_before = time.perf_counter(), _child_cpu_seconds()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds = time.perf_counter() - self._began
        self.child_cpu_seconds = _child_cpu_seconds() - self._cpu_before


def _child_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass(frozen=True)
class Usage:
    status: int
    seconds: float  # After the imports that every plan needs.
    mebibytes: float


def run_tpg(*arguments: object, python: Iterable[object] = (sys.executable,)) -> Usage:
    command = list(map(str, [*python, "-c", _TPG, *arguments]))
    ended = subprocess.run(command, capture_output=True, text=True, cwd=tempfile.gettempdir())
    seconds = float(re.findall(r"^seconds (\S+)", ended.stderr, re.MULTILINE)[-1])
    return Usage(ended.returncode, seconds, _mebibytes(ended.stderr, "VmHWM"))
