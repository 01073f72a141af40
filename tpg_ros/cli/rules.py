"""`tpg rules`: the report's Tables 5 and 6, measured again."""

from __future__ import annotations

import argparse

from rich.console import Console
from rich.progress import Progress
from rich.table import Column, Table

from tpg_ros.solver import experiment
from tpg_ros.solver.experiment import Estimate, IndexOfPerformance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--problems", type=int, default=600, help="how many random problems (default: %(default)s)"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the problems (default: 0)")


def run(arguments: argparse.Namespace, console: Console) -> int:
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task("Solving", total=arguments.problems)
        index = experiment.index_of_performance(
            arguments.problems, arguments.seed, lambda: progress.advance(bar)
        )
    console.print(
        f"{arguments.problems} random problems of {experiment.PAIRS} ordered pairs, with subtours "
        f"limited to {experiment.LIMIT_SHARE:.0%} of the best tour.\n"
        "Errors are means above the optimum, with 95% confidence intervals.\n"
        "The 1989 report used 50 problems.\n",
        highlight=False,
    )
    print_tables(index, console)
    return 0


def print_tables(index: IndexOfPerformance, console: Console) -> None:
    """Print how each rule does alone, and what the team loses without it."""
    alone = _table("Table 5: each rule alone", "Error", "Report")
    for name, error in index.alone.items():
        reported = experiment.REPORTED_ERROR_ALONE.get(name)
        alone.add_row(f"only {name}", _measured(error), _reported(reported))

    team_error = experiment.REPORTED_TEAM_ERROR
    team = _table("Table 6: the team", "Error", "Report", "Contribution", "Report")
    team.add_row("all", _measured(index.team), _reported(team_error))
    for name, error in index.without.items():
        reported = experiment.REPORTED_ERROR_WITHOUT.get(name)
        share = None if reported is None else float(experiment.contribution(reported, team_error))
        team.add_row(
            f"without {name}",
            _measured(error),
            _reported(reported),
            _measured(index.contribution[name], decimals=1),
            _reported(share),
        )
    console.print(alone, team, markup=False)


def _table(title: str, *figures: str) -> Table:
    columns = (Column(heading, justify="right") for heading in figures)
    return Table("Rules", *columns, title=title, title_justify="left")


def _measured(estimate: Estimate, decimals: int = 2) -> str:
    return f"{estimate.value:.{decimals}f}% ({estimate.low:.1f}-{estimate.high:.1f})"


def _reported(percent: float | None) -> str:
    return "-" if percent is None else f"{percent:.2f}%"
