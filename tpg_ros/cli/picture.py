"""Draw maps and tours."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tpg_ros.cli import timeline
from tpg_ros.cli.report import fleet_summary, share_of, summary
from tpg_ros.cli.terminal import as_text
from tpg_ros.errors import InputError
from tpg_ros.maps import OccupancyMap, load_map
from tpg_ros.maps.grid import UNKNOWN
from tpg_ros.mission import Location, Mission, Site
from tpg_ros.planning import Action, FleetPlan, Tour, Waypoint
from tpg_ros.planning.colours import colour_of

_MARKERS = {
    Action.PICK_UP: "^",
    Action.DROP_OFF: "v",
    Action.VISIT: "o",
    Action.DEPOT: "s",
    Action.CHARGE: "P",
}
_LANE = "#7a8fa6"
_MOST_LABELS = 80  # Beyond this, labels would hide the map.
_MOST_LINES_IN_LEGEND = 10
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
    if mission:
        draw_overlays(axes, mission.site)
    _draw_legs(axes, tour, mission)
    if mission and has_timeline:
        timeline.draw(figure, [tour], mission)
    lines = {
        f"subtour {index + 1}: {length:.1f} m": colour_of(index)
        for index, length in enumerate(tour.subtour_lengths)
    }
    _finish(axes, [tour], summary(tour), lines)
    save(figure, file)


def draw_plan(
    plan: Tour | FleetPlan, occupancy: OccupancyMap | None, file: Path, mission: Mission
) -> None:
    """The same, where in a fleet each robot has its colour."""
    if isinstance(plan, Tour):
        draw_tour(plan, occupancy, file, mission)
        return
    figure, axes = canvas(occupancy, leaves_room=plan.length > 0)
    draw_overlays(axes, mission.site)
    lines = {share_of(t, mission.calendar): colour_of(n) for n, t in enumerate(plan.tours)}
    for tour, alone, colour in zip(plan.tours, mission.alone, lines.values(), strict=True):
        _draw_legs(axes, tour, alone, colour)
    if plan.length > 0:
        timeline.draw(figure, plan.tours, mission)
    _finish(axes, plan.tours, fleet_summary(plan, mission.calendar), lines)
    save(figure, file)


def draw_overlays(axes: Axes, site: Site) -> None:
    """Its masks, and its lanes. Only a one-way lane has an arrow."""
    limits = axes.get_xlim(), axes.get_ylim()
    masks = {"tab:red": site.keepout_mask, "gold": site.speed_mask and site.speed_mask.file}
    for colour, file in masks.items():
        if file:
            mask = load_map(file, is_mask=True)
            step = -(-max(mask.cells.shape) // _MOST_PIXELS_A_SIDE)
            cells = np.ma.masked_less_equal(mask.cells[::step, ::step], 0)
            if site.speed_mask and file is site.speed_mask.file:
                cells[~site.speed_mask.slows(cells.data, site.limits.speed)] = np.ma.masked
            shade = ListedColormap([colour])
            axes.imshow(cells, cmap=shade, alpha=0.25, origin="lower", extent=mask.extent)
    if site.graph:
        graph = site.graph.load()
        starts, ends = graph.ends
        lines = list(np.stack([starts, ends], axis=1))
        axes.add_collection(LineCollection(lines, colors=_LANE, linewidths=0.8, zorder=1))
        pairs = set(map(tuple, graph.lanes.tolist()))
        one_way = [(end, start) not in pairs for start, end in graph.lanes.tolist()]
        middles, ways = ((starts + ends) / 2)[one_way], (ends - starts)[one_way]
        ways /= np.maximum(np.hypot(*ways.T), 1e-9)[:, None]
        axes.quiver(*middles.T, *ways.T, color=_LANE, pivot="mid", scale=70, width=0.003)
    if site.map:
        axes.set(xlim=limits[0], ylim=limits[1])


def _draw_legs(axes: Axes, tour: Tour, mission: Mission | None, colour: str = "") -> None:
    carried = {task.id for task in mission.tasks if task.in_gripper} if mission else set()
    for previous, waypoint in zip(tour.waypoints, tour.waypoints[1:], strict=False):
        if previous.action is Action.PICK_UP:
            carried.add(previous.task_id)
        elif previous.action is Action.DROP_OFF:
            carried.discard(previous.task_id)
        _draw_leg(axes, previous, waypoint, bool(carried), colour or colour_of(waypoint.subtour))


def _finish(axes: Axes, tours: Sequence[Tour], title: str, lines: dict[str, str]) -> None:
    if sum(len(tour.waypoints) for tour in tours) <= _MOST_LABELS:
        _label_stops(axes, tours)
    axes.set_title(title)
    handles = _legend(tours, lines)
    axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def canvas(occupancy: OccupancyMap | None, leaves_room: bool = False) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(11, 12 if leaves_room else 8))
    axes = figure.add_subplot(1 + leaves_room, 1, 1, xlabel="x (m)", ylabel="y (m)", aspect="equal")
    if occupancy is None:
        return figure, axes
    step = -(-max(occupancy.cells.shape) // _MOST_PIXELS_A_SIDE)
    cells = occupancy.cells[::step, ::step]
    darkness = np.where(cells == UNKNOWN, 15, cells)
    axes.imshow(darkness, cmap="Greys", vmin=0, vmax=120, origin="lower", extent=occupancy.extent)
    left, right, bottom, top = occupancy.known_extent
    axes.set(xlim=(left, right), ylim=(bottom, top))
    return figure, axes


def _draw_leg(
    axes: Axes, previous: Waypoint, waypoint: Waypoint, is_carrying: bool, colour: str
) -> None:
    path = np.vstack([(previous.x, previous.y), waypoint.path, (waypoint.x, waypoint.y)])
    axes.plot(*path.T, color=colour, linewidth=4 if is_carrying else 1.5)
    face = "black" if waypoint.action.is_at_a_dock else colour
    marker = _MARKERS[waypoint.action]
    axes.plot(waypoint.x, waypoint.y, marker, color=face, ms=10, mec="white", zorder=3)


def _label_stops(axes: Axes, tours: Sequence[Tour]) -> None:
    numbers: dict[tuple[float, float, str], dict[str, list[str]]] = defaultdict(dict)
    for tour in tours:
        for number, stop in enumerate(tour.waypoints):
            numbers[stop.x, stop.y, stop.place].setdefault(tour.robot, []).append(str(number))
    for (x, y, place), visits in numbers.items():
        lines = [f"{robot} {', '.join(own)}".strip() for robot, own in visits.items()]
        label(axes, f"{lines[0]} {place}".strip() if "" in visits else [place, *lines], x, y)


def label(axes: Axes, text: str | list[str], x: float, y: float) -> None:
    axes.annotate(
        "\n".join(map(as_text, [text] if isinstance(text, str) else text)).strip(),
        (x, y),
        xytext=(0, 10),
        textcoords="offset points",
        horizontalalignment="center",
        fontsize=9,
        bbox={"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.8},
        zorder=4,
    )


def _legend(tours: Sequence[Tour], lines: dict[str, str]) -> list[Line2D]:
    named = list(lines.items())[:_MOST_LINES_IN_LEGEND]
    keys = [Line2D([], [], color=colour, label=as_text(name)) for name, colour in named]
    used = {stop.action for tour in tours for stop in tour.waypoints}
    actions = [
        Line2D([], [], color="grey", marker=marker, ls="", label=action.value.replace("_", " "))
        for action, marker in _MARKERS.items()
        if action is not Action.CHARGE or action in used
    ]
    return [*keys, Line2D([], [], color="grey", linewidth=4, label="carrying"), *actions]


def save(figure: Figure, file: Path) -> None:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "(Glyph .* missing|Matplotlib currently does not)")
            figure.savefig(file, dpi=110, bbox_inches="tight")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{file}: cannot be written: {cause}") from None
