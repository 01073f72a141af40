"""Parse the command line, and turn errors into a message and an exit status."""

from __future__ import annotations

import argparse
import logging
import os
import sys
from collections.abc import Sequence

from rich.console import Console

from tpg_ros.cli import demo_command, map_command, plan_command, rules
from tpg_ros.cli.terminal import plain_lines
from tpg_ros.errors import StrandedError, TpgError

_COMMANDS = {
    "plan": (plan_command, "plan the tour of a mission file or a table of tasks"),
    "map": (map_command, "describe a map, and draw it with metre axes for picking places"),
    "rules": (rules, "rerun the 1989 report's experiment on the selection rules"),
    "demo": (demo_command, "plan a sample mission in a small office"),
}
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 when done, 1 if tasks were skipped or home is out of reach, 2 for bad input."""
    arguments = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings = logging.StreamHandler()
    warnings.setFormatter(logging.Formatter("tpg: warning: %(message)s"))
    logging.getLogger("tpg_ros").addHandler(warnings)
    # In a pipe nothing should be folded to fit a guessed width.
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False, emoji=False)
    try:
        return int(_COMMANDS[arguments.subcommand][0].run(arguments, console))
    except TpgError as error:
        print(f"tpg: {plain_lines(str(error))}", file=sys.stderr)
        return 1 if isinstance(error, StrandedError) else 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        logging.getLogger("tpg_ros").removeHandler(warnings)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tpg",
        description="Plan tours for a mobile robot.",
        epilog="Exit status: 0 done, 1 tasks skipped or home out of reach, 2 bad input.",
    )
    subparsers = parser.add_subparsers(dest="subcommand", required=True)
    for name, (module, summary) in _COMMANDS.items():
        module.add_arguments(subparsers.add_parser(name, help=summary, description=summary))
    return parser
