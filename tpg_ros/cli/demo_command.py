"""tpg demo"""

from __future__ import annotations

import argparse
from pathlib import Path

from rich.console import Console

from tpg_ros.cli import plan_command

DEMO_FOLDER = Path(__file__).parent / "demo"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    plan_command.add_arguments(parser)
    parser.set_defaults(site=DEMO_FOLDER / "site.yaml")


def run(arguments: argparse.Namespace, console: Console) -> int:
    if arguments.mission is None and not arguments.command:
        arguments.mission = DEMO_FOLDER / "tasks.csv"
    return plan_command.run(arguments, console)
