"""The run_scenarios command: play each scenario in a simulation of its own, and judge it."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions

from tpg_ros.errors import InputError, SimulatorError, TpgError
from tpg_ros.files.text import printable, quoted
from tpg_ros.maps import OccupancyMap, load_map
from tpg_ros.ros.simulation.director import BringupError, Director
from tpg_ros.ros.simulation.processes import isolate_run
from tpg_ros.ros.simulation.simulators import Simulator, share, stock_simulator
from tpg_ros.ros.simulation.take import Take
from tpg_ros.scenarios import Trace, judge, load_scenario
from tpg_ros.scenarios.picture import draw_run
from tpg_ros.scenarios.report import Verdict, write_junit

_STOCK = ("gazebo", "loopback")
_STARTS = 3
_FAILED, _BAD_INPUT, _NONE_STAGED, _INTERRUPTED = 1, 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    options = _parser().parse_intermixed_args(argv)
    # The simulation must end with us. In a background job, it would inherit an ignored SIGINT.
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    try:
        return _run(options)
    except (TpgError, OSError) as error:
        print(f"run_scenarios: {printable(str(error))}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="run_scenarios",
        description="Play scenarios in a simulator, and judge each by the robot's true pose.",
        epilog="Exit status: 0 passed, 1 a check failed, 2 bad input, 3 none could be staged.",
    )
    add = parser.add_argument
    add(
        "words",
        nargs="*",
        metavar="FILE",
        help="scenario files or folders (default: the package's own), and launch arguments as "
        "name:=value",
    )
    add("--simulator", default="gazebo", help="gazebo (the default), loopback, or module:Class")
    add("--output", type=Path, default="scenario_results", help="a folder (%(default)s)")
    add("--launch-file", type=Path, help="your own, instead of turtlebot_sim.launch.py")
    add("--start-timeout", type=float, default=240, help="real seconds for Nav2 to be active (240)")
    return parser


def _run(options: argparse.Namespace) -> int:
    simulator = _simulator(options.simulator)
    takes = _takes(options)  # Every file is read before the first of them takes minutes.
    simulator.check_installed()
    maps = [_map_of(take, simulator) for take in takes]
    options.output.mkdir(parents=True, exist_ok=True)
    verdicts: list[Verdict] = []
    write_junit(verdicts, options.output / "junit.xml")
    for take, occupancy in zip(takes, maps, strict=True):
        verdicts.append(_verdict(take, simulator, occupancy, options))
        print(*verdicts[-1].lines(), sep="\n", flush=True)
        write_junit(verdicts, options.output / "junit.xml")
    if all(verdict.skipped for verdict in verdicts):
        return _NONE_STAGED
    return _FAILED * any(verdict.has_failed for verdict in verdicts)


def _simulator(name: str) -> Simulator:
    if name in _STOCK:
        return stock_simulator(name)
    module, _, attribute = name.partition(":")
    try:
        kind = getattr(importlib.import_module(module), attribute)
    except (ImportError, AttributeError, ValueError, TypeError) as error:
        raise InputError(
            f"--simulator must be gazebo, loopback or module:Class, not {quoted(name)} ({error})"
        ) from None
    if not (isinstance(kind, type) and issubclass(kind, Simulator)):
        raise InputError(f"{quoted(name)} is no subclass of Simulator")
    return kind()


def _takes(options: argparse.Namespace) -> list[Take]:
    arguments = {"simulator": options.simulator} if options.simulator in _STOCK else {}
    arguments |= dict(word.split(":=", 1) for word in options.words if ":=" in word)
    paths = [Path(word) for word in options.words if ":=" not in word]
    takes: dict[str, Take] = {}
    for path in paths or [share("tpg_ros") / "scenarios"]:
        files = sorted(path.glob("*.y*ml")) if path.is_dir() else [path]
        if not files:
            raise InputError(f"{path} has no scenario files")
        for scenario in map(load_scenario, files):
            if scenario.name in takes:
                raise InputError(f"two scenarios are named {quoted(scenario.name)}; rename one")
            takes[scenario.name] = Take.of(scenario, arguments, options.output / scenario.name)
    if options.launch_file and not options.launch_file.is_file():
        raise InputError(f"--launch-file names {options.launch_file}, which is no file")
    return list(takes.values())


def _map_of(take: Take, simulator: Simulator) -> OccupancyMap | None:
    file = take.arguments.get("map") or simulator.map_file()
    return load_map(file) if file else None


def _verdict(
    take: Take, simulator: Simulator, occupancy: OccupancyMap | None, options: argparse.Namespace
) -> Verdict:
    scenario, began = take.scenario, time.monotonic()
    picture = options.output / f"{scenario.name}.png"
    picture.unlink(missing_ok=True)
    for event in scenario.events:
        if not isinstance(event.what, simulator.stages):
            return Verdict(scenario.name, skipped=f"{simulator.name} cannot stage {event.what}")
    trace = _play(take, simulator, options)
    checks, summary = judge(trace, occupancy), ""
    if trace.samples:
        summary = f"{trace.now.metres:.1f} m in {trace.now.time:.0f} s"
        summary += f", at {trace.now.time / trace.real_seconds:.2f} of real time"
    verdict = Verdict(scenario.name, checks, summary, time.monotonic() - began)
    if trace.samples:
        draw_run(trace, occupancy, verdict.heading, picture)
    return verdict


def _play(take: Take, simulator: Simulator, options: argparse.Namespace) -> Trace:
    """Only a start that Nav2 gave up is tried again. No goal has been sent by then."""
    for start in range(1, _STARTS + 1):
        trace = Trace(take.scenario)
        try:
            _start_and_play(trace, take, simulator, options)
        except SimulatorError as error:
            trace.error = str(error)
            if isinstance(error, BringupError) and start < _STARTS:
                print(f"{take.scenario.name}: Nav2 gave up its bring-up; starting it again")
                continue
        break
    return trace


def _start_and_play(
    trace: Trace, take: Take, simulator: Simulator, options: argparse.Namespace
) -> None:
    launch_file = options.launch_file or share("tpg_ros") / "launch" / "turtlebot_sim.launch.py"
    isolate_run()
    take.prepare_folder()
    rules = (f"__ns:={take.namespace}", "/tf:=tf", "/tf_static:=tf_static")
    with contextlib.ExitStack() as stack:
        launch = stack.enter_context(
            simulator.started(str(launch_file.absolute()), take.arguments, take.folder)
        )
        rclpy.init(
            args=["--ros-args", *(word for rule in rules for word in ("-r", rule))],
            signal_handler_options=SignalHandlerOptions.NO,
        )
        stack.callback(rclpy.shutdown)
        director = stack.enter_context(contextlib.closing(Director(trace, simulator, launch)))
        director.wait_until_ready(options.start_timeout)
        director.play()
