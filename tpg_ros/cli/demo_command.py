"""tpg demo"""

from __future__ import annotations

import argparse
from pathlib import Path

from rich.console import Console

from tpg_ros.cli import plan_command

DEMO_FOLDER = Path(__file__).parent / "demo"
DEMOS = {
    "office": ("site.yaml", "tasks.csv"),
    "hospital": ("hospital.yaml", "shift.csv"),
    "fleet": ("fleet.yaml", "shift.csv"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    plan_command.add_arguments(parser)
    parser.add_argument("--hospital", action="store_true", help="a shift with a tray and deadlines")
    parser.add_argument("--fleet", action="store_true", help="the same shift for three robots")


def run(arguments: argparse.Namespace, console: Console) -> int:
    name = "fleet" if arguments.fleet else "hospital" if arguments.hospital else "office"
    site, tasks = DEMOS[name]
    arguments.site = arguments.site or DEMO_FOLDER / site
    if arguments.mission is None and not arguments.command:
        arguments.mission = DEMO_FOLDER / tasks
    return plan_command.run(arguments, console)
