"""Keep a user's text as text on a terminal and in pictures, and show progress."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator

from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from tpg_ros.files.text import printable
from tpg_ros.trips import Monitor, Progress


def plain(text: str) -> Text:
    """Rich reads markup in a string, but not in a `Text`."""
    return Text(printable(text))


def table_of(first: str, *others: str, figures: bool = False) -> Table:
    """With `figures`, the other columns are set to the right."""
    columns = (Column(h, overflow="fold", justify="right" if figures else "left") for h in others)
    return Table(first, *columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)


def as_text(text: str) -> str:
    """For Matplotlib, in which a pair of dollars would start a formula."""
    return printable(text).replace("$", r"\$")


def plain_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


@contextlib.contextmanager
def progress_shown(first_words: str) -> Iterator[Monitor]:
    """Show a spinner with the current stage, if standard error is a terminal."""
    with Console(stderr=True).status(first_words) as status:

        def show(progress: Progress) -> None:
            steps = f" {progress.done}/{progress.total}" if progress.total else ""
            best = f", best so far {progress.best_length:.1f} m"
            status.update(progress.stage + steps + best * math.isfinite(progress.best_length))

        yield Monitor(on_progress=show)
