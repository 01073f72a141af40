"""A site holds what stays the same between requests; a mission adds the tasks."""

from __future__ import annotations

import dataclasses
import datetime as dt
import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.maps.costmap import Inflation
from tpg_ros.maps.graph_file import GraphFile
from tpg_ros.maps.masks import SpeedMask
from tpg_ros.mission.limits import Limits, Remaining, check_amount
from tpg_ros.mission.location import Location, location_from_text
from tpg_ros.mission.nav2.docks import Dock
from tpg_ros.mission.order import predecessors
from tpg_ros.mission.places.hints import Hints
from tpg_ros.mission.robot import LONE_ROBOT, Robot, check_fleet
from tpg_ros.mission.task import Task, TaskType, with_ids
from tpg_ros.mission.times import Calendar, is_by_the_clock


@dataclass(frozen=True, kw_only=True)
class Site:
    """Named places, known items, the map, and the defaults of a mission."""

    places: Mapping[str, Location] = field(default_factory=dict)
    items: Mapping[str, Location] = field(default_factory=dict)
    home: Location | None = None
    map: Path | None = None
    inflation: Inflation = field(default_factory=Inflation)
    limits: Limits = field(default_factory=Limits)
    start: Location | None = None
    remaining: Remaining = field(default_factory=Remaining)
    return_home: bool = True
    robots: Sequence[Robot] = ()
    keepout_mask: Path | None = None
    speed_mask: SpeedMask | None = None
    graph: GraphFile | None = None
    docks: Sequence[Dock] = ()
    hints: Hints = field(default_factory=Hints)  # Set only while the file that has them is read.

    @functools.cached_property
    def _places(self) -> dict[str, Location]:
        return {
            folded(name): dataclasses.replace(location, name=name)
            for name, location in self.places.items()
        }

    @functools.cached_property
    def _items(self) -> dict[str, Location]:
        return {folded(name): location for name, location in self.items.items()}

    def find_place(self, name: str) -> Location | None:
        """Look a place up in any letter case. `home` is the home, unless a place has that name."""
        key = folded(name)
        return self._places.get(key, self.home if key == "home" else None)

    def place(self, name: str) -> Location:
        location = self.find_place(name)
        if location is None:
            hint = suggestion(name, self.places) if self.places else "; no site names any places"
            raise InputError(f"unknown place {quoted(name)}{hint}")
        return location

    def locate(self, text: str) -> Location:
        """Read a place's name or, failing that, coordinates."""
        return self.find_place(text) or location_from_text(text) or self.place(text)

    def whereabouts(self, item: str) -> Location:
        """Where the robot knows `item` to be."""
        if folded(item) not in self._items:
            raise InputError(
                f"it is not known where {quoted(item)} is, so say where to bring it from"
                + suggestion(item, self.items)
            )
        return self._items[folded(item)]

    def task(self, kind: TaskType, goal: Location, **details: Any) -> Task:
        """Build a task, looking up the source of a BRING that has none."""
        if kind is TaskType.BRING and not details.get("source") and not details.get("on_board"):
            details["source"] = self.whereabouts(details.get("item", ""))
        return Task(kind, goal, **details)

    def mission(self, tasks: Iterable[Task]) -> Mission:
        homes = [robot.home for robot in self.robots]
        home = self.home or self.find_place("home") or (homes[0] if homes and all(homes) else None)
        if home is None:
            raise InputError("no home is given; name the depot with 'home'")
        return Mission(
            home,
            tuple(tasks),
            limits=self.limits,
            start=self.start,
            remaining=self.remaining,
            return_home=self.return_home,
            site=self,
            robots=self.robots,
        )

    @property
    def dispatched_robots(self) -> Sequence[Robot]:
        """With no `robots`, a dispatcher drives the one in its own namespace."""
        return self.robots or [Robot(LONE_ROBOT, namespace="")]

    def as_seen_by(self, robot: Robot) -> Site:
        """The site with this robot's own settings, and no other robot."""
        return dataclasses.replace(
            self,
            home=robot.home or self.home,
            start=robot.start or self.start,
            limits=robot.limits_from(self.limits),
            remaining=self.remaining.updated(robot.remaining),
            robots=(),
        )


@dataclass(frozen=True)
class Mission:
    """Everything that a tour is planned from. Tasks without an id are given one."""

    home: Location
    tasks: Sequence[Task] = ()
    _: KW_ONLY
    limits: Limits = field(default_factory=Limits)
    start: Location | None = None  # None starts at home.
    remaining: Remaining = field(default_factory=Remaining)
    return_home: bool = True
    site: Site = field(default_factory=Site, compare=False, repr=False)
    robots: Sequence[Robot] = ()  # With none, there is one, which the fields above describe.
    busy_for: float = 0.0  # Seconds until the robot is at its start, and free.

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", with_ids(self.tasks))
        object.__setattr__(self, "robots", tuple(self.robots))
        check_amount("busy_for", self.busy_for)
        times = [
            self.limits.latest_return,
            *(robot.limits.get("latest_return") for robot in self.robots),
            *(t for k in self.tasks for t in (k.earliest, k.latest)),
        ]
        if self.limits.start_time is None and any(map(is_by_the_clock, times)):
            now = dataclasses.replace(self.limits, start_time=dt.datetime.now())
            object.__setattr__(self, "limits", now)
        check_fleet(self.robots, self.tasks)
        if self.robots:
            self.alone  # noqa: B018 - This refuses a robot whose settings contradict each other.
        else:
            self._check_slots()
            self._check_battery()
        self._check_windows()
        self.predecessors  # noqa: B018 - This refuses unknown ids and cycles.

    def for_robot(self, robot: Robot, tasks: Iterable[Task]) -> Mission:
        """The mission of one of `robots`, with these of the tasks."""
        tasks = list(tasks)
        ids = {task.id for task in tasks}

        def its_own(task: Task) -> Task:
            after = tuple(other for other in self.predecessors.get(task.id, ()) if other in ids)
            is_ready = (task.robot, task.needs, task.after) == ("", (), after)
            return task if is_ready else dataclasses.replace(task, robot="", needs=(), after=after)

        try:
            return Mission(
                robot.home or self.home,
                [its_own(task) for task in tasks],
                limits=robot.limits_from(self.limits),
                start=robot.start or self.start,
                remaining=self.remaining.updated(robot.remaining),
                return_home=self.return_home,
                site=self.site,
                busy_for=robot.busy_for,
            )
        except InputError as error:
            raise InputError(f"the robot {quoted(robot.name)}: {error}") from None

    @functools.cached_property
    def alone(self) -> tuple[Mission, ...]:
        """For each of `robots`, its mission with only the BRINGs that it has on board."""
        held = [task for task in self.tasks if task.in_gripper]
        return tuple(
            self.for_robot(robot, filter(robot.may_be_given, held)) for robot in self.robots
        )

    def _check_slots(self) -> None:
        held, slots = [quoted(t.id) for t in self.tasks if t.in_gripper], self.limits.carry_slots
        if len(held) > slots == 1:
            raise InputError(
                f"the gripper holds one item, but {held[0]} and {held[1]} are on_board"
            )
        if len(held) > slots:
            raise InputError(f"carry_slots is {slots}, but {len(held)} BRINGs are on_board")

    def _check_battery(self) -> None:
        limits = self.limits
        # A battery that nothing drains would silently be no limit at all.
        is_drained = limits.energy_per_metre or limits.energy_per_task or limits.idle_power
        if self.has_battery and not is_drained:
            raise InputError("battery_capacity and remaining_energy need energy_per_metre")
        has_power = math.isfinite(limits.charge_power) or any(c.power for c in limits.chargers)
        if has_power and math.isinf(limits.battery_capacity):
            raise InputError("charge_power, and a charger's power, need battery_capacity")

    def _check_windows(self) -> None:
        for task in self.tasks:
            earliest, latest = self.window(task)
            if earliest > latest:
                opens, closes = self.calendar.tell_apart(earliest, latest)
                raise InputError(
                    f"{quoted(task.id)} has an earliest of {opens}, which is after its latest of "
                    f"{closes}"
                )

    @functools.cached_property
    def predecessors(self) -> dict[str, tuple[str, ...]]:
        return predecessors(self.tasks)

    @functools.cached_property
    def calendar(self) -> Calendar:
        start = self.limits.start_time
        return Calendar(start if isinstance(start, dt.datetime) else None)

    def window(self, task: Task) -> tuple[float, float]:
        """Its `earliest` and `latest`, in seconds from the start."""
        return self.calendar.window(task.earliest, task.latest)

    def tasks_in_seconds(self, since: float = 0.0) -> list[Task]:
        """The tasks, with their times counted from `since` seconds before the start."""

        def shifted(task: Task) -> Task:
            earliest, latest = (t + since if math.isfinite(t) else None for t in self.window(task))
            return dataclasses.replace(task, earliest=earliest, latest=latest)

        return [shifted(task) if task.shift_keys else task for task in self.tasks]

    @property
    def has_battery(self) -> bool:
        charge = math.inf if self.remaining.energy is None else self.remaining.energy
        return math.isfinite(min(self.limits.battery_capacity, charge))

    @functools.cached_property
    def shift_keys(self) -> list[str]:
        """The keys in use that the report's models have no room for."""
        of_tasks = (key for task in self.tasks for key in task.shift_keys)
        return list(dict.fromkeys([*self.limits.shift_keys, *of_tasks]))

    @property
    def is_shift(self) -> bool:
        """Whether it needs the scheduler."""
        return bool(self.shift_keys or self.predecessors or self.robots or self.busy_for)

    @property
    def origin(self) -> Location:
        return self.start or self.home

    @property
    def starts_at_home(self) -> bool:
        """Whether DISTRIBUTE items can be loaded before setting out."""
        return self.origin.pose.distance_to(self.home.pose) < 1e-3

    @functools.cached_property
    def held_task(self) -> Task | None:
        return next((task for task in self.tasks if task.in_gripper), None)
