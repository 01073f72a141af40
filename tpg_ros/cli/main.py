"""Parse the command line, and turn errors into a message and an exit status."""

from __future__ import annotations

import argparse
import importlib
import logging
import os
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import Any

from tpg_ros.errors import StrandedError, TpgError

# A command's module is imported only when it is named, so that the help comes at once.
_COMMANDS = {
    "plan": ("plan_command", "plan the tour of a mission file or a table of tasks"),
    "check": ("check_command", "say what would go wrong at a site, and how to mend it"),
    "console": ("console_command", "edit a site and plan its tours in a browser"),
    "simulate": ("simulate_command", "play a day's jobs against a fleet, with no robots"),
    "jobs": ("jobs_command", "list a dispatcher's ledger, or export it as CSV"),
    "map": ("map_command", "describe a map, and draw it with metre axes for picking places"),
    "rules": ("rules", "rerun the 1989 report's experiment on the selection rules"),
    "demo": ("demo_command", "plan a sample mission in a small office, or a hospital's shift"),
}
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 when done, 1 if tasks were skipped or home is out of reach, 2 for bad input."""
    words = sys.argv[1:] if argv is None else argv
    try:
        return _run(_parser(words).parse_args(words))
    except KeyboardInterrupt:
        return _INTERRUPTED


def _run(arguments: argparse.Namespace) -> int:
    from rich.console import Console

    from tpg_ros.cli.terminal import plain_lines
    from tpg_ros.files.text import OnlyOnce

    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings = logging.StreamHandler()
    warnings.setFormatter(logging.Formatter("tpg: warning: %(message)s"))
    warnings.addFilter(OnlyOnce())
    logging.getLogger("tpg_ros").addHandler(warnings)
    # In a pipe nothing should be folded to fit a guessed width.
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False, emoji=False)
    try:
        return int(_module_of(arguments.subcommand).run(arguments, console))
    except TpgError as error:
        print(f"tpg: {plain_lines(str(error))}", file=sys.stderr)
        return 1 if isinstance(error, StrandedError) else 2
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        logging.getLogger("tpg_ros").removeHandler(warnings)


def _module_of(command: str) -> ModuleType:
    return importlib.import_module(f"tpg_ros.cli.{_COMMANDS[command][0]}")


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tpg",
        description="Plan tours for a mobile robot.",
        epilog="Exit status: 0 done, 1 tasks skipped or home out of reach, 2 bad input.",
    )
    parser.add_argument(
        "--version", action=_ShowVersion, nargs=0, help="show the version, and if it is compiled"
    )
    named = next((word for word in words if word in _COMMANDS), None)
    subparsers = parser.add_subparsers(dest="subcommand", required=True)
    for name, (_, summary) in _COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == named:
            _module_of(name).add_arguments(subparser)
    return parser


class _ShowVersion(argparse.Action):
    """Unlike argparse's own, it works the text out only when asked."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib import metadata

        from tpg_ros import compiled

        try:
            version = metadata.version("tpg_ros")
        except metadata.PackageNotFoundError:
            version = "(not installed)"
        print(f"tpg {version}, {compiled.describe()}")
        parser.exit()
