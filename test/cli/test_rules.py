"""`tpg rules`, and the example that adds a rule to it."""

import argparse
import runpy
from pathlib import Path

import pytest
from rich.console import Console

from tpg_ros.cli import rules
from tpg_ros.errors import InputError
from tpg_ros.solver import unregister_rule

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "custom_rule.py"


def run_rules(*words):
    parser = argparse.ArgumentParser()
    rules.add_arguments(parser)
    console = Console(width=80)
    with console.capture() as capture:
        assert rules.run(parser.parse_args(words), console) == 0
    return capture.get()


def figures_in_row(output, label):
    [row] = [line for line in output.splitlines() if label in line]
    return [cell.strip() for cell in row.split("│")[2:-1]]


def test_measurements_stand_beside_the_reports_figures():
    output = run_rules("--problems", "10")
    assert figures_in_row(output, "only SELECT6")[1] == "10.03%"
    assert figures_in_row(output, "without SELECT3")[1::2] == ["3.07%", "22.15%"]


def test_select5_has_the_row_that_the_report_lacks():
    error, reported, contribution, _ = figures_in_row(run_rules("--problems", "10"), "out SELECT5")
    assert ("% (" in error, "% (" in contribution, reported) == (True, True, "-")


def test_the_seed_chooses_the_problems():
    first, again, other = (run_rules("--problems", "5", "--seed", seed) for seed in "112")
    assert first == again != other


def test_too_few_problems_are_refused():
    with pytest.raises(InputError, match="problems"):
        run_rules("--problems", "1")


def test_the_example_shows_its_rules_contribution(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", [str(EXAMPLE), "--problems", "10"])
    try:
        runpy.run_path(str(EXAMPLE), run_name="__main__")
    finally:
        unregister_rule("SAVINGS")
    assert "without SAVINGS" in capsys.readouterr().out
