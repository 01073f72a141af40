"""Draw a shift along its time: what the robot does, each task's window, and the battery."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tpg_ros.cli.terminal import as_text
from tpg_ros.mission import Mission
from tpg_ros.planning import Tour
from tpg_ros.planning.colours import colour_of
from tpg_ros.planning.spans import levels_of, spans_of

# Each has a hatch too, so that the picture survives a grey printer.
_STYLES = {
    "driving": {"facecolor": "tab:blue"},
    "waiting": {"facecolor": "lightgrey", "hatch": "//"},
    "working": {"facecolor": "tab:orange", "hatch": ".."},
    "charging": {"facecolor": "tab:green", "hatch": "xx"},
}
_MOST_TASK_ROWS = 30


def draw(figure: Figure, tours: Sequence[Tour], mission: Mission) -> None:
    """Fill the lower half of the figure. There is a tour for each of the mission's robots."""
    heights = (min(5, 0.4 + 0.6 * len(tours)), 5, 2)
    grid = figure.add_gridspec(3, 1, top=0.46, height_ratios=heights, hspace=0.1)
    doing = figure.add_subplot(grid[0], ylim=(len(tours) - 0.5, -0.5))
    doing.set_yticks(range(len(tours)), [as_text(tour.robot or "robot") for tour in tours])
    windows, battery = (figure.add_subplot(grid[row], sharex=doing) for row in (1, 2))
    for row, (tour, alone) in enumerate(zip(tours, mission.alone or [mission], strict=True)):
        for kind, begin, end in spans_of(tour, alone):
            doing.broken_barh([(begin, end - begin)], (row - 0.4, 0.8), lw=0, **_STYLES[kind])  # type: ignore[arg-type]
        _draw_battery(battery, tour, alone, colour_of(row) if tour.robot else "tab:green")
        doing.get_yticklabels()[row].set_color(colour_of(row) if tour.robot else "black")
    battery.set(ylabel="Wh" if mission.has_battery else "m left", ylim=(0, None))
    handles = [Patch(label=kind, linewidth=0, **style) for kind, style in _STYLES.items()]  # type: ignore[arg-type]
    handles.append(Patch(label="window", facecolor="tab:purple", alpha=0.25))
    doing.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    end = max(1.0, *(1.03 * tour.finish_time for tour in tours))
    _draw_windows(windows, tours, mission, end)
    for axes in (doing, windows):
        axes.tick_params(labelbottom=False)
    battery.set(xlim=(0, end), xlabel="time" if mission.calendar.start else "minutes:seconds")
    step = next((60 * m for m in (0.25, 1, 2, 5, 10, 15, 30, 60, 120) if end <= 600 * m), end / 8)
    ticks = [count * step for count in range(int(end / step) + 1)]
    battery.set_xticks(ticks, [mission.calendar.show(tick, exactly=step < 60) for tick in ticks])


def _draw_windows(axes: Axes, tours: Sequence[Tour], mission: Mission, end: float) -> None:
    """Where there are too many tasks, those with a window come first."""
    tasks = sorted(mission.tasks, key=lambda task: task.earliest is task.latest is None)
    tasks = tasks[:_MOST_TASK_ROWS]
    for row, task in enumerate(tasks):
        opens, closes = mission.window(task)
        if math.isfinite(opens) or math.isfinite(closes):
            left = max(0.0, opens)
            axes.barh(row, min(end, closes) - left, 0.7, left, color="tab:purple", alpha=0.25)
        for number, tour in enumerate(tours):
            begins = [w.arrival_time + w.wait for w in tour.waypoints if w.task_id == task.id]
            colour = colour_of(number) if tour.robot else "black"
            axes.plot(begins, [row] * len(begins), "-o", color=colour, ms=4, linewidth=1)
        if not any(w.task_id == task.id for tour in tours for w in tour.waypoints):
            axes.annotate("skipped", (0.01 * end, row), va="center", fontsize=8)
    names = (as_text(f"{task.item} ({task.id})" if task.item else task.id) for task in tasks)
    axes.set_yticks(range(len(tasks)), list(names), fontsize=8)
    axes.set_ylim(max(1, len(tasks)) - 0.4, -0.6)


def _draw_battery(axes: Axes, tour: Tour, mission: Mission, colour: str) -> None:
    points = levels_of(tour, mission)
    axes.plot([time for time, _ in points], [left for _, left in points], color=colour)
    if mission.has_battery:
        axes.axhline(mission.limits.energy_reserve, color="tab:red", linestyle="--", linewidth=1)
