"""One function for each part of the benchmark. Each yields Markdown tables with its verdicts."""

from __future__ import annotations

import math
import multiprocessing
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from statistics import fmean
from typing import TypeVar

from rich.console import Console
from rich.progress import track

from benchmarks.measuring import GIGABYTE, peak_mebibytes, table_lines, verdict
from tpg_ros.solver import Resource, solve
from tpg_ros.solver.experiment import random_problems

from .instances import (
    LAYOUTS,
    Instance,
    brute_force_optimum,
    cmt_instances,
    mixed_mission,
    tsplib_instances,
)
from .solvers import OURS, SOLVERS, Run, run

Item = TypeVar("Item")
_LONG_RUN = 10.0
_TIE = 1e-9  # Equal tours may differ by this share through the order of addition.


def report(seed: int) -> Iterator[str]:
    """The report's experiment, against optima that are found again by brute force."""
    team: list[float] = []
    full: list[float] = []
    problems = list(islice(random_problems(seed), 600))
    for costs, limit, _ in _shown(problems, "The report's experiment"):
        instance = Instance("report", costs, limit)
        optimum = brute_force_optimum(instance)
        for errors, method in ((team, "team"), (full, "auto")):
            tour = solve(costs, limit, method=method, threads=1).subtours
            errors.append(_above(instance.checked_length(tour), optimum))
    yield _table(
        f"The report's experiment: mean above the optimum on {len(problems)} problems",
        ["Method", "Error", "Target", "Verdict"],
        ["Team alone", _percent(fmean(team)), "at most 3%", verdict(fmean(team) <= 3)],
        ["Full solver", _percent(fmean(full)), "0.00%", verdict(max(map(abs, full)) < _TIE)],
    )


def proof(seed: int) -> Iterator[str]:
    """14 tasks under four limits, from mid-shift and with an open end: the costliest proof."""
    seconds, proven = [], 0
    for number in range(20):
        instance = mixed_mission(14, LAYOUTS[number % 2], seed + number)
        longest, each = 2 * instance.limit, [1.0] * 15
        resources = [
            Resource("distance", longest, per_metre=1.0, remaining=0.7 * longest),
            Resource("duration", 2 * longest, per_metre=1.9, at_stop=each),
            Resource("energy", 0.1 * longest, per_metre=0.08, at_stop=each),
            Resource("load", 8, at_stop=each, remaining=6),
        ]
        start = {"start_costs": instance.costs[0] + 1, "return_home": False}
        started = time.perf_counter()
        proven += solve(instance.costs, resources=resources, threads=1, **start).optimal
        seconds.append(time.perf_counter() - started)
    met = proven == len(seconds) and max(seconds) <= 1
    yield _table(
        "14 tasks under all limits. Target: proven optimal within 1 s",
        ["Proven", "Mean time", "Longest", "Verdict"],
        [f"{proven} of 20", f"{fmean(seconds):.2f} s", f"{max(seconds):.2f} s", verdict(met)],
    )


def missions(seed: int) -> Iterator[str]:
    """Mixed missions of 30 to 300 tasks, at equal time and against a long run of PyVRP."""
    side_by_side, against_long_run = [], []
    for size in (30, 60, 120, 300):
        instances = [mixed_mission(size, kind, seed + k) for kind in LAYOUTS for k in range(3)]
        entries = [(name, seconds) for seconds in (0.1, 1.0) for name in SOLVERS]
        runs = _run_all(instances, [*entries, ("PyVRP", _LONG_RUN)], seed, f"{size} tasks")
        side_by_side += [_equal_time_row(size, seconds, runs) for seconds in (0.1, 1.0)]
        ours, theirs = _mean_length(runs[OURS, 1.0]), _mean_length(runs["PyVRP", _LONG_RUN])
        gap = _above(ours, theirs)
        against_long_run.append(
            [size, f"{ours:.1f}", f"{theirs:.1f}", f"{gap:+.2f}%", verdict(gap <= 0.1)]
        )
    yield _equal_time_table(len(instances), side_by_side)
    yield _table(
        "Mean length at 1 s against PyVRP at 10 s. Target: at most 0.1% longer",
        ["Tasks", f"{OURS}, 1 s", "PyVRP, 10 s", "Difference", "Verdict"],
        *against_long_run,
    )


def large(seed: int) -> Iterator[str]:
    """Mixed missions of 1,000 tasks, at equal time."""
    instances = [mixed_mission(1000, layout, seed) for layout in LAYOUTS]
    entries = [(name, seconds) for seconds in (1.0, _LONG_RUN) for name in SOLVERS]
    runs = _run_all(instances, entries, seed, "1,000 tasks")
    rows = [_equal_time_row(1000, seconds, runs) for seconds in (1.0, _LONG_RUN)]
    yield _equal_time_table(len(instances), rows)


def tsplib(seed: int) -> Iterator[str]:
    """The asymmetric instances of TSPLIB."""
    instances = tsplib_instances()
    gaps = _gaps_to_best_known(instances, 2.0, seed, "TSPLIB")
    cranes = [gap for i, gap in zip(instances, gaps[OURS], strict=True) if i.name[:3] == "rbg"]
    yield _gap_table("TSPLIB, 2 s each: above the optimum", instances, gaps)
    yield _table(
        "TSPLIB targets",
        ["Target", OURS, "Verdict"],
        ["Mean at most 0.3%", _percent(fmean(gaps[OURS])), verdict(fmean(gaps[OURS]) <= 0.3)],
        ["The four rbg instances optimal", f"{cranes.count(0)} of 4", verdict(cranes == [0] * 4)],
    )


def cmt(seed: int) -> Iterator[str]:
    """The CMT instances with distance, service time and load."""
    instances = cmt_instances()
    gaps = _gaps_to_best_known(instances, 5.0, seed, "CMT")
    yield _gap_table("CMT, 5 s each: above the best known", instances, gaps)
    yield _table(
        "CMT target",
        ["Target", OURS, "Verdict"],
        ["Mean at most 0.7%", _percent(fmean(gaps[OURS])), verdict(fmean(gaps[OURS]) <= 0.7)],
    )


def scale(seed: int) -> Iterator[str]:
    """2,000 tasks: is the time limit kept, and in how much memory?"""
    rows = []
    cases = [(layout, seconds) for layout in LAYOUTS for seconds in (1.0, 2.0, 5.0)]
    for layout, seconds in _shown(cases, "2,000 tasks"):
        # A process of its own, so that the peak memory is this run's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            elapsed, mebibytes, gap = pool.submit(_solve_at_scale, layout, seconds, seed).result()
        in_time = elapsed <= seconds + max(0.1 * seconds, 0.05)
        met = in_time and mebibytes < GIGABYTE and gap < math.inf
        figures = [f"{seconds:g} s", f"{elapsed:.3f} s", f"{mebibytes:.0f} MiB", _percent(gap)]
        rows.append([layout, *figures, verdict(met)])
    yield _table(
        "2,000 tasks. Target: the time limit kept within 10% or 50 ms, in under 1 GB",
        ["Layout", "Limit", "Taken", "Peak memory", "Above the bound", "Verdict"],
        *rows,
    )


def _solve_at_scale(layout: str, seconds: float, seed: int) -> tuple[float, float, float]:
    instance = mixed_mission(2000, layout, seed)
    started = time.perf_counter()
    solution = solve(instance.costs, instance.limit, time_limit=seconds, seed=seed, threads=1)
    elapsed = time.perf_counter() - started
    gap = _above(instance.checked_length(solution.subtours), solution.lower_bound)
    return elapsed, peak_mebibytes(), gap


def _run_all(
    instances: list[Instance], entries: list[tuple[str, float]], seed: int, label: str
) -> dict[tuple[str, float], list[Run]]:
    """Let the solvers take turns on each instance, so that a busy machine slows them alike."""
    runs = defaultdict(list)
    for instance, (name, seconds) in _shown([(i, e) for i in instances for e in entries], label):
        runs[name, seconds].append(run(name, instance, seconds, seed))
    return runs


def _equal_time_row(
    size: int, seconds: float, runs: dict[tuple[str, float], list[Run]]
) -> list[object]:
    lengths = {name: _mean_length(runs[name, seconds]) for name in SOLVERS}
    cells = []
    for name, length in lengths.items():
        figure = f"{length:.1f}" if name == OURS else _percent(_above(length, lengths[OURS]), "+")
        cells.append(f"{figure} ({fmean(r.seconds for r in runs[name, seconds]):.2f} s)")
    met = lengths[OURS] <= min(lengths.values()) * (1 + _TIE) < math.inf
    return [size, f"{seconds:g} s", *cells, verdict(met)]


def _equal_time_table(count: int, rows: list[list[object]]) -> str:
    return _table(
        f"Mean length of {count} mixed missions, each peer's relative to ours, and the time taken. "
        "Target: at or below every peer",
        ["Tasks", "Limit", *SOLVERS, "Verdict"],
        *rows,
    )


def _gaps_to_best_known(
    instances: list[Instance], seconds: float, seed: int, label: str
) -> dict[str, list[float]]:
    runs = _run_all(instances, [(name, seconds) for name in SOLVERS], seed, label)
    return {
        name: [_above(r.length, i.best_known) for r, i in zip(results, instances, strict=True)]
        for (name, _), results in runs.items()
    }


def _gap_table(title: str, instances: list[Instance], gaps: dict[str, list[float]]) -> str:
    rows = [
        [instance.name, f"{instance.best_known:g}", *(_percent(gaps[name][k]) for name in gaps)]
        for k, instance in enumerate(instances)
    ]
    means = ["Mean", "", *(_percent(fmean(column)) for column in gaps.values())]
    return _table(title, ["Instance", "Best", *gaps], *rows, means)


def _mean_length(runs: list[Run]) -> float:
    return fmean(r.length for r in runs)


def _above(length: float, reference: float) -> float:
    return 100 * (length / reference - 1)


def _percent(value: float, sign: str = "") -> str:
    return f"{round(value, 2) + 0.0:{sign}.2f}%" if math.isfinite(value) else "no valid tour"


def _table(title: str, headings: list[str], *rows: Iterable[object]) -> str:
    return "\n".join([f"{title}.\n", *table_lines([headings, *rows])])


def _shown(items: Sequence[Item], label: str) -> Iterable[Item]:
    """Show progress on standard error, without a drawing thread that would disturb the timings."""
    console = Console(stderr=True)
    if not console.is_terminal:
        console.print(f"{label}: {len(items)} runs")
    return track(items, label, console=console, auto_refresh=False, disable=not console.is_terminal)
