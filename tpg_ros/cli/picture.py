"""Draw maps and tours."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tpg_ros.cli import timeline
from tpg_ros.cli.report import summary
from tpg_ros.cli.terminal import as_text
from tpg_ros.errors import InputError
from tpg_ros.maps import OccupancyMap
from tpg_ros.maps.grid import UNKNOWN
from tpg_ros.mission import Location, Mission
from tpg_ros.planning import Action, Tour, Waypoint

_MARKERS = {
    Action.PICK_UP: "^",
    Action.DROP_OFF: "v",
    Action.VISIT: "o",
    Action.DEPOT: "s",
    Action.CHARGE: "P",
}
_MOST_LABELS = 80  # Beyond this, labels would hide the map.
_MOST_SUBTOURS_IN_LEGEND = 10
_MOST_PIXELS_A_SIDE = 2500


def draw_map(occupancy: OccupancyMap, places: Mapping[str, Location], file: Path) -> None:
    figure, axes = canvas(occupancy)
    axes.minorticks_on()
    axes.grid(which="major", color="tab:blue", alpha=0.35)
    axes.grid(which="minor", color="tab:blue", alpha=0.1)
    for name, place in places.items():
        axes.plot(place.x, place.y, "o", color="tab:red")
        label(axes, name, place.x, place.y)
    save(figure, file)


def draw_tour(
    tour: Tour, occupancy: OccupancyMap | None, file: Path, mission: Mission | None = None
) -> None:
    """Draw each leg along its path, coloured by subtour, and thicker while an item is carried.

    A shift gets its timeline below.
    """
    has_timeline = mission is not None and mission.is_shift and bool(tour.waypoints)
    figure, axes = canvas(occupancy, has_timeline)
    carried = {task.id for task in mission.tasks if task.in_gripper} if mission else set()
    for previous, waypoint in zip(tour.waypoints, tour.waypoints[1:], strict=False):
        if previous.action is Action.PICK_UP:
            carried.add(previous.task_id)
        elif previous.action is Action.DROP_OFF:
            carried.discard(previous.task_id)
        _draw_leg(axes, previous, waypoint, bool(carried))
    if mission and has_timeline:
        timeline.draw(figure, tour, mission)
    if len(tour.waypoints) <= _MOST_LABELS:
        _label_stops(axes, tour)
    axes.set_title(summary(tour))
    axes.legend(handles=_legend(tour), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    save(figure, file)


def canvas(occupancy: OccupancyMap | None, leaves_room: bool = False) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(11, 12 if leaves_room else 8))
    axes = figure.add_subplot(1 + leaves_room, 1, 1, xlabel="x (m)", ylabel="y (m)", aspect="equal")
    if occupancy is None:
        return figure, axes
    step = -(-max(occupancy.cells.shape) // _MOST_PIXELS_A_SIDE)
    cells = occupancy.cells[::step, ::step]
    darkness = np.where(cells == UNKNOWN, 15, cells)
    axes.imshow(darkness, cmap="Greys", vmin=0, vmax=120, origin="lower", extent=occupancy.extent)
    rows, columns = (np.flatnonzero((occupancy.cells != UNKNOWN).any(axis=a)) for a in (1, 0))
    if len(rows):  # SLAM maps are often mostly unknown, so show the part that is not.
        low, high = occupancy.centres(rows[[0, -1]], columns[[0, -1]])
        margin = 0.02 * max(high - low) + occupancy.resolution
        axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    return figure, axes


def _colour(subtour: int) -> str:
    return f"C{subtour % 10}"


def _draw_leg(axes: Axes, previous: Waypoint, waypoint: Waypoint, is_carrying: bool) -> None:
    colour = _colour(waypoint.subtour)
    path = np.vstack([(previous.x, previous.y), waypoint.path, (waypoint.x, waypoint.y)])
    axes.plot(*path.T, color=colour, linewidth=4 if is_carrying else 1.5)
    face = "black" if waypoint.action.is_at_a_dock else colour
    marker = _MARKERS[waypoint.action]
    axes.plot(waypoint.x, waypoint.y, marker, color=face, ms=10, mec="white", zorder=3)


def _label_stops(axes: Axes, tour: Tour) -> None:
    numbers: dict[tuple[float, float, str], list[str]] = defaultdict(list)
    for number, waypoint in enumerate(tour.waypoints):
        numbers[waypoint.x, waypoint.y, waypoint.place].append(str(number))
    for (x, y, place), visits in numbers.items():
        label(axes, f"{', '.join(visits)} {place}".strip(), x, y)


def label(axes: Axes, text: str, x: float, y: float) -> None:
    axes.annotate(
        as_text(text),
        (x, y),
        xytext=(0, 10),
        textcoords="offset points",
        horizontalalignment="center",
        fontsize=9,
        bbox={"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.8},
        zorder=4,
    )


def _legend(tour: Tour) -> list[Line2D]:
    subtours = [
        Line2D([], [], color=_colour(index), label=f"subtour {index + 1}: {length:.1f} m")
        for index, length in enumerate(tour.subtour_lengths[:_MOST_SUBTOURS_IN_LEGEND])
    ]
    actions = [
        Line2D([], [], color="grey", marker=marker, ls="", label=action.value.replace("_", " "))
        for action, marker in _MARKERS.items()
        if action is not Action.CHARGE or any(w.action is action for w in tour.waypoints)
    ]
    return [*subtours, Line2D([], [], color="grey", linewidth=4, label="carrying"), *actions]


def save(figure: Figure, file: Path) -> None:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "(Glyph .* missing|Matplotlib currently does not)")
            figure.savefig(file, dpi=110, bbox_inches="tight")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{file}: cannot be written: {cause}") from None
