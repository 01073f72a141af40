"""What `tpg` costs from start to end, in CPU time beside `import numpy`, and in memory."""

import json
import statistics
from pathlib import Path

import numpy as np

from benchmarks.measuring import Rows, Stopwatch, run_tpg, verdict
from support.data import OFFICE

from .installs import Install, both, scratch

_REPEATS = 9


def first_plan() -> Rows:
    """A first time comes only once, so this is one sample."""
    arguments = [_mission(120), "--max-iterations", 30_000, "--time-limit", 600]
    yield from _beside_numpy("First plan, 120 tasks", 12, 1, "plan", *arguments)


def help_text() -> Rows:
    yield from _beside_numpy("tpg --help", 1.5, _REPEATS, "--help")


def memory() -> Rows:
    release, now = both()
    release.run("tpg", "demo")  # So that it has compiled its kernels, which takes more memory.
    yield ["Peak memory of 40 tasks", release.name, now.name, "Ratio", "Target: half"]
    places = ["kitchen", "lab", "library", "store"]
    command = " AND ".join(f"BRING box FROM {places[n % 4]} TO {places[n % 3]}" for n in range(40))
    for label, arguments in {
        "Straight lines": [_mission(40)],
        "The demo's map": ["--site", OFFICE / "site.yaml", "--command", command],
    }.items():
        old, new = (run_tpg("plan", *arguments, python=i.command("python")) for i in (release, now))
        ratio = new.mebibytes / old.mebibytes
        figures = [f"{old.mebibytes:.0f} MiB", f"{new.mebibytes:.0f} MiB", f"{ratio:.2f}"]
        yield [label, *figures, verdict(ratio <= 0.5 and old.status == new.status == 0)]


def _beside_numpy(title: str, target: float, repeats: int, *arguments: object) -> Rows:
    release, now = both()
    yield [title, "CPU time", "import numpy", "Ratio", f"Target: {target} times"]
    for install in (release, now):
        ours = _cpu_seconds(install, repeats, "tpg", *arguments)
        numpy = _cpu_seconds(install, _REPEATS, "python", "-c", "import numpy")
        outcome = verdict(ours <= target * numpy) if install is now else ""
        yield [install.name, f"{ours:.3f} s", f"{numpy:.3f} s", f"{ours / numpy:.1f}", outcome]


def _cpu_seconds(install: Install, repeats: int, program: str, *arguments: object) -> float:
    samples = []
    for _ in range(repeats):
        with Stopwatch() as watch:
            install.run(program, *arguments)
        samples.append(watch.child_cpu_seconds)
    return statistics.median(samples)


def _mission(task_count: int) -> Path:
    """Write a mission in 100 x 60 m, half of it BRINGs."""
    pairs = np.random.default_rng(0).uniform(0, (100, 60), (task_count, 2, 2)).round(2).tolist()
    tasks = [
        {"bring": "box", "from": source, "to": goal} if number % 2 else {"move": goal}
        for number, (source, goal) in enumerate(pairs)
    ]
    file = scratch() / f"{task_count}.json"
    file.write_text(json.dumps({"home": [50, 30], "max_tour_length": 600, "tasks": tasks}))
    return file
