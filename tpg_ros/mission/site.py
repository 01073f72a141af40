"""A site holds what stays the same between requests; a mission adds the tasks."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted, suggestion
from tpg_ros.maps.costmap import Inflation
from tpg_ros.mission.limits import Limits, Remaining
from tpg_ros.mission.location import Location, location_from_text
from tpg_ros.mission.task import Task, TaskType, with_ids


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
        home = self.home or self.find_place("home")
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

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", with_ids(self.tasks))
        held = [quoted(task.id) for task in self.tasks if task.in_gripper]
        if len(held) > 1:
            raise InputError(
                f"the gripper holds one item, but {held[0]} and {held[1]} are on_board"
            )
        # A battery that nothing drains would silently be no limit at all.
        charge = math.inf if self.remaining.energy is None else self.remaining.energy
        has_battery = math.isfinite(min(self.limits.battery_capacity, charge))
        if has_battery and not (self.limits.energy_per_metre or self.limits.energy_per_task):
            raise InputError("battery_capacity and remaining_energy need energy_per_metre")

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
