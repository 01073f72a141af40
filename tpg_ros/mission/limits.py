"""What runs out between depot visits, and how fast the robot spends it."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass, field
from typing import Any

from tpg_ros.errors import InputError

MAX_AMOUNT = 1e12


def check_amount(name: str, value: float, *, zero: bool = True, unlimited: bool = False) -> None:
    """Refuse NaN and negative amounts, and zero or infinity where they mean nothing."""
    if unlimited and value == math.inf:
        return
    if not (0 if zero else 1 / MAX_AMOUNT) <= value <= MAX_AMOUNT:
        shown = "NaN" if math.isnan(value) else f"{value:g}"
        least = "0 or more" if zero else "above 0"
        raise InputError(f"{name} must be {least} and at most {MAX_AMOUNT:g}, not {shown}")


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

    def __post_init__(self) -> None:
        for amount in dataclasses.fields(self):
            check_amount(
                amount.name,
                getattr(self, amount.name),
                zero=amount.default == 0,
                unlimited=amount.default == math.inf,
            )
        if self.energy_reserve >= self.battery_capacity:
            raise InputError(
                f"energy_reserve ({self.energy_reserve:g} Wh) leaves nothing of "
                f"battery_capacity ({self.battery_capacity:g} Wh)"
            )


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
LIMIT_KEYS = tuple(amount.name for amount in dataclasses.fields(Limits))
REMAINING_KEYS = {f"remaining_{left.name}": left.name for left in dataclasses.fields(Remaining)}
DESCRIPTIONS = {
    prefix + amount.name: amount.metadata["description"]
    for prefix, owner in (("", Limits), ("remaining_", Remaining))
    for amount in dataclasses.fields(owner)
}
