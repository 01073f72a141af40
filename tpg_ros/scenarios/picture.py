"""Draw a run: the paths that were planned, and the one that was truly driven."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from tpg_ros.cli.picture import canvas, label, save
from tpg_ros.cli.terminal import as_text
from tpg_ros.maps import OccupancyMap
from tpg_ros.scenarios.scenario import Box
from tpg_ros.scenarios.trace import Trace


def draw_run(trace: Trace, occupancy: OccupancyMap | None, title: str, file: Path) -> None:
    figure, axes = canvas(occupancy)
    for number, paths in enumerate(trace.plans):
        name, style = ("planned again", ":") if number else ("planned", "--")
        for path in paths:
            axes.plot(*path.T, style, color="C2" if number else "C0", label=name)
    driven = np.array([sample.pose[:2] for sample in trace.samples])
    axes.plot(*driven.T, color="C1", linewidth=2, label="truly driven")
    for event in trace.happened:
        if isinstance(box := event.what, Box):
            corner = (box.place.x - box.size / 2, box.place.y - box.size / 2)
            axes.add_patch(
                Rectangle(corner, box.size, box.size, color="C5", alpha=0.6, label="box")
            )
    _draw_stops(axes, trace)
    handles, names = axes.get_legend_handles_labels()
    once = dict(zip(names, handles, strict=True))
    axes.legend(once.values(), once, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    axes.set_title(as_text(title))
    save(figure, file)


def _draw_stops(axes: Axes, trace: Trace) -> None:
    tolerance = trace.scenario.expected.tolerance
    numbers: dict[tuple[float, float, str], list[str]] = defaultdict(list)
    stops = sorted([*trace.work, *trace.dockings], key=lambda step: step.truth.time)
    for number, (_, waypoint, truth) in enumerate(stops, 1):
        numbers[waypoint.x, waypoint.y, waypoint.place].append(str(number))
        axes.plot(*truth.pose[:2], "o", color="black", ms=5, zorder=3, label="true arrival")
    for (x, y, place), visits in numbers.items():
        axes.add_patch(Circle((x, y), tolerance, fill=False, color="grey", label="tolerance"))
        label(axes, f"{', '.join(visits)} {place}".strip(), x, y + tolerance * 0.8)
