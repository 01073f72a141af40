"""Positions in the map frame, in metres and radians."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, quoted

MAX_COORDINATE = 1e8  # Room for UTM, and far from where sums of lengths overflow.


class Pose(NamedTuple):
    """A position, with a heading if one was asked for."""

    x: float
    y: float
    yaw: float | None = None

    def distance_to(self, other: Pose) -> float:
        return math.hypot(other.x - self.x, other.y - self.y)

    def bearing_to(self, other: Pose) -> float:
        return math.atan2(other.y - self.y, other.x - self.x)

    def __str__(self) -> str:
        return f"({self.x:.2f}, {self.y:.2f})"


@dataclass(frozen=True)
class Location:
    """A pose with an optional name. With no `yaw`, the robot faces the way it arrives."""

    x: float
    y: float
    yaw: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        for axis, value in (("x", self.x), ("y", self.y), ("yaw", self.yaw or 0.0)):
            if not abs(value) <= MAX_COORDINATE:
                shown = "NaN" if math.isnan(value) else f"{value:g}"
                raise InputError(
                    f"{axis} must be a finite number within ±{MAX_COORDINATE:g}, not {shown}"
                )

    @property
    def pose(self) -> Pose:
        return Pose(self.x, self.y, self.yaw)

    @property
    def label(self) -> str:
        return self.name or str(self.pose)

    def __str__(self) -> str:
        return quoted(self.name) if self.name else str(self.pose)


def location_from_text(text: str) -> Location | None:
    """Read `(x, y)` or `[x, y, yaw]`, brackets optional. None if it is not all numbers."""
    inner = text.strip("()[] ")
    # With semicolons or bare spaces between the numbers, a comma is a decimal mark.
    parts = re.split(r"\s*;\s*|\s*,\s+|\s+,\s*|\s+", inner)
    if len(parts) == 1 or ("." in inner and ";" not in inner):
        parts = re.split(r"\s*,\s*|\s+", inner)
    numbers = [n for part in parts if (n := as_number(part.replace(",", "."))) is not None]
    if len(numbers) != len(parts) or len(numbers) < 2:
        return None
    if len(numbers) > 3:
        raise InputError(f"{quoted(text)} has {len(numbers)} numbers; give x, y and perhaps yaw")
    if ";" not in inner and ", " in inner and any("," in part for part in parts):
        raise InputError(f"{quoted(text)} is ambiguous: its commas may mark decimals")
    return Location(numbers[0], numbers[1], numbers[2] if len(numbers) == 3 else None)


def yaw_of_quaternion(w: float, x: float, y: float, z: float) -> float:
    """The heading of a quaternion, which need not have unit length."""
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
