"""What runs out between depot visits, and how fast the robot spends it."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tpg_ros.errors import InputError
from tpg_ros.files.text import quoted, suggestion
from tpg_ros.mission.location import Location
from tpg_ros.mission.times import Time, is_by_the_clock, read_time

MAX_AMOUNT = 1e12
MAX_CHARGERS = 100
SECONDS_AN_HOUR = 3600
OBJECTIVES = ("distance", "finish_time", "waiting")


def check_amount(name: str, value: float, *, zero: bool = True, unlimited: bool = False) -> None:
    """Refuse NaN and negative amounts, and zero or infinity where they mean nothing."""
    if unlimited and value == math.inf:
        return
    if not (0 if zero else 1 / MAX_AMOUNT) <= value <= MAX_AMOUNT:
        shown = "NaN" if math.isnan(value) else f"{value:g}"
        least = "0 or more" if zero else "above 0"
        raise InputError(f"{name} must be {least} and at most {MAX_AMOUNT:g}, not {shown}")


def whole_number(name: str, value: float, least: float = -1e9) -> int:
    if not least <= value <= 1e9 or value != int(value):
        raise InputError(f"{name} must be a whole number from {least:g} to 1e+09, not {value:g}")
    return int(value)


@dataclass(frozen=True)
class Charger:
    location: Location
    power: float | None = None  # W. None takes the mission's charge_power.
    dock_id: str = ""

    def __post_init__(self) -> None:
        if self.power is not None:
            check_amount("power", self.power, zero=False)


def _for_shifts(default: Any, description: str) -> Any:
    """A field that the released requests lack. Its description serves its flag."""
    return field(default=default, metadata={"help": description})


def _described(default: float | None, description: str) -> Any:
    """A field whose description also serves its command-line flag and its node parameter."""
    return field(default=default, metadata={"description": description})


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The limits on each subtour (infinity for none), and the rates at which they are spent."""

    max_tour_length: float = _described(math.inf, "metres between depot visits")
    max_tour_duration: float = _described(math.inf, "seconds between depot visits")
    battery_capacity: float = _described(math.inf, "Wh in a full battery")
    capacity: float = _described(math.inf, "total load of the DISTRIBUTE items on board")
    speed: float = _described(0.22, "mean driving speed in m/s")
    service_time: float = _described(0.0, "seconds of work for a task that names none")
    depot_time: float = _described(0.0, "seconds that a depot visit takes")
    energy_per_metre: float = _described(0.0, "Wh for each metre driven")
    carry_energy_per_metre: float = _described(0.0, "Wh more a metre with an item in the gripper")
    energy_per_task: float = _described(0.0, "Wh for the work of each task")
    energy_reserve: float = _described(0.0, "Wh that are never spent")

    carry_slots: int = _for_shifts(1, "BRING items that the robot can carry at once")
    idle_power: float = _for_shifts(0.0, "W drawn whenever the robot is not on a charger")
    charge_power: float = _for_shifts(math.inf, "W; without it a charge takes only depot_time")
    chargers: Sequence[Charger] = _for_shifts((), "a place to charge at, besides home")
    home_charges: bool = _for_shifts(True, "home has a charger")
    start_time: dt.datetime | dt.time | str | None = field(
        default=None, metadata={"help": "when the robot sets out (now)"}
    )
    latest_return: Time | str | None = field(
        default=None, metadata={"help": "when it must be home again"}
    )
    allow_late: bool = _for_shifts(False, "serve a task late, and do not skip it")
    objective: str | None = _for_shifts(None, "what to make least (distance)")

    def __post_init__(self) -> None:
        for amount in dataclasses.fields(self):
            if isinstance(amount.default, float):
                check_amount(
                    amount.name,
                    getattr(self, amount.name),
                    zero=amount.default == 0,
                    unlimited=amount.default == math.inf,
                )
        for name, value in self._tidied().items():
            object.__setattr__(self, name, value)
        if self.objective not in (None, *OBJECTIVES):
            raise InputError(
                f"objective must be one of {', '.join(OBJECTIVES)}, not {quoted(self.objective)}"
                + suggestion(str(self.objective), OBJECTIVES)
            )
        if self.energy_reserve >= self.battery_capacity:
            raise InputError(
                f"energy_reserve ({self.energy_reserve:g} Wh) leaves nothing of "
                f"battery_capacity ({self.battery_capacity:g} Wh)"
            )

    @property
    def energy_per_second(self) -> float:
        """`idle_power`, in Wh."""
        return self.idle_power / SECONDS_AN_HOUR

    def _tidied(self) -> dict[str, Any]:
        if len(self.chargers) > MAX_CHARGERS:
            raise InputError(f"more than the limit of {MAX_CHARGERS} chargers")
        values: dict[str, Any] = {
            "carry_slots": whole_number("carry_slots", self.carry_slots, least=1),
            "chargers": tuple(Charger(c) if isinstance(c, Location) else c for c in self.chargers),
        }
        for name in ("start_time", "latest_return"):
            if (time := getattr(self, name)) is not None:
                values[name] = read_time(time, name)
        if "start_time" in values and not is_by_the_clock(values["start_time"]):
            raise InputError("start_time must be a clock time, or a date and time")
        if isinstance(start := values.get("start_time"), dt.time):
            values["start_time"] = dt.datetime.combine(dt.date.today(), start)
        return values

    @property
    def shift_keys(self) -> list[str]:
        """The settings in use that the report's models have no room for."""
        changed = [key for key in SHIFT_HELP if getattr(self, key) != getattr(Limits, key)]
        harmless = {"start_time", "allow_late", *["objective"] * (self.objective == "distance")}
        return [key for key in changed if key not in harmless]


@dataclass(frozen=True, kw_only=True)
class Remaining:
    """What is left of each limit at the start. None means that nothing has been used."""

    range: float | None = _described(None, "metres left for the first subtour")
    duration: float | None = _described(None, "seconds left for the first subtour")
    energy: float | None = _described(None, "Wh in the battery now, the reserve included")
    load: float | None = _described(None, "load that the first subtour may hand out")

    def __post_init__(self) -> None:
        for key, name in REMAINING_KEYS.items():
            if (value := getattr(self, name)) is not None:
                check_amount(key, value, unlimited=True)

    @classmethod
    def from_charge(cls, fraction: float, limits: Limits) -> Remaining:
        """Turn a charge between 0 and 1 into energy or, with no battery model, into range."""
        if math.isfinite(limits.battery_capacity):
            return cls(energy=fraction * limits.battery_capacity)
        if math.isfinite(limits.max_tour_length):
            return cls(range=fraction * limits.max_tour_length)
        raise InputError("use_battery needs battery_capacity or max_tour_length")

    def updated(self, news: Remaining) -> Remaining:
        """Take from `news` whatever it states."""
        stated = {name: v for name, v in dataclasses.asdict(news).items() if v is not None}
        return dataclasses.replace(self, **stated)

    def least(self, other: Remaining) -> Remaining:
        """Combine two accounts of what is left, believing the lower."""
        pairs = {
            name: [v for v in (getattr(self, name), getattr(other, name)) if v is not None]
            for name in REMAINING_KEYS.values()
        }
        return Remaining(**{name: min(values, default=None) for name, values in pairs.items()})


# Files, flags, parameters and requests all use these names.
SHIFT_HELP = {
    f.name: f.metadata["help"] for f in dataclasses.fields(Limits) if "help" in f.metadata
}
LIMIT_KEYS = tuple(f.name for f in dataclasses.fields(Limits) if f.name not in SHIFT_HELP)
REMAINING_KEYS = {f"remaining_{left.name}": left.name for left in dataclasses.fields(Remaining)}
DESCRIPTIONS = {
    prefix + amount.name: amount.metadata["description"]
    for prefix, owner in (("", Limits), ("remaining_", Remaining))
    for amount in dataclasses.fields(owner)
    if "description" in amount.metadata
}
