"""What the parts share. Each part yields a heading, then rows, as lists of text."""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Rows = Iterator[list[str]]
MAPS = ("nav2_depot", "aws_hospital", "nav2_warehouse")

# The command reports its own peak, which on Linux is counted from its exec.
_TPG = """
import sys, time
from tpg_ros.cli.main import main
began = time.perf_counter()
status = main(sys.argv[1:])
print("\\nseconds", time.perf_counter() - began, open("/proc/self/status").read(), file=sys.stderr)
sys.exit(status)
"""


@dataclass(frozen=True)
class Usage:
    status: int
    seconds: float  # After the imports.
    megabytes: float


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def megabytes(process_status: str, field: str) -> float:
    return int(re.findall(rf"{field}:\s+(\d+) kB", process_status)[-1]) / 1024


def run_tpg(*arguments: object) -> Usage:
    command = [sys.executable, "-c", _TPG, *map(str, arguments)]
    ended = subprocess.run(command, capture_output=True, text=True, cwd=tempfile.gettempdir())
    seconds = float(re.findall(r"^seconds (\S+)", ended.stderr, re.MULTILINE)[-1])
    return Usage(ended.returncode, seconds, megabytes(ended.stderr, "VmHWM"))


def resident_megabytes(pid: int) -> float:
    return megabytes(Path(f"/proc/{pid}/status").read_text(), "VmRSS")


class Stopwatch:
    def __enter__(self) -> "Stopwatch":
        self._began = time.perf_counter()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds = time.perf_counter() - self._began
