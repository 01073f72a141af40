"""Run other programs, out of reach of any real robot, and leave none of them behind."""

from __future__ import annotations

import contextlib
import itertools
import os
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path

from tpg_ros.errors import SimulatorError

_COMMAND_SECONDS = 60
_SHUTDOWN_SECONDS = 20  # launch turns to SIGTERM after 5, and to SIGKILL after 10.
_DOMAINS = range(70, 100)
_runs = itertools.count(os.getpid())


def isolate_run() -> None:
    """Keep this process and its children on loopback, and apart from the run before."""
    number = next(_runs)
    for variable in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(variable, None)
    os.environ.update(
        ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST",
        ROS_DOMAIN_ID=str(_DOMAINS[number % len(_DOMAINS)]),
        GZ_IP="127.0.0.1",
        GZ_PARTITION=f"tpg_{os.getpid()}_{number}",
        GAZEBO_MASTER_URI=f"http://127.0.0.1:{11400 + number % 500}",
        GAZEBO_IP="127.0.0.1",
        GAZEBO_MODEL_DATABASE_URI="",
    )
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"


def output_of(*command: object) -> str:
    words = list(map(str, command))
    try:
        ended = subprocess.run(words, capture_output=True, text=True, timeout=_COMMAND_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SimulatorError(f"{words[0]} failed: {error}") from None
    if ended.returncode:
        raise SimulatorError(f"{words[0]} failed: {ended.stderr.strip()}")
    return ended.stdout


class Process:
    """It writes to `log`, and has that folder as its ROS_HOME."""

    def __init__(self, command: Sequence[object], log: Path) -> None:
        self.log = log
        with log.open("a") as output:
            self.popen = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                cwd=log.parent,
                env=os.environ | {"ROS_HOME": str(log.parent)},
                start_new_session=True,
            )

    @property
    def has_ended(self) -> bool:
        return self.popen.poll() is not None

    def stop(self, how: int = signal.SIGINT) -> int:
        """Return the exit status."""
        if self.popen.returncode is None:
            self.popen.send_signal(how)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.popen.wait(_SHUTDOWN_SECONDS)
            self.end_group()
        return self.popen.wait()

    def end_group(self) -> None:
        """Gazebo's server can outlive the launch that started it."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)

    def __enter__(self) -> Process:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
