"""What a user says to settle a file of places that could be read in two ways."""

from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, quoted
from tpg_ros.files.tree import Node, Sequence

_CHOICES = {"angle_unit": ("radians", "degrees"), "quaternion_order": ("xyzw", "wxyz")}
_SHORT = {"rad": "radians", "radian": "radians", "deg": "degrees", "degree": "degrees"}


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Each is a key of a site file, and a flag. Empty means that it has not been said."""

    angle_unit: str = ""
    quaternion_order: str = ""
    place_columns: str = ""  # What each number of a bare row is, as in "x, y, yaw".
    places_under: str = ""  # The key under which to look.
    map_frame: str = ""

    def __post_init__(self) -> None:
        for key, choices in _CHOICES.items():
            value = re.sub(r"[\s,]", "", folded(getattr(self, key)))
            object.__setattr__(self, key, value := _SHORT.get(value, value))
            if value and value not in choices:
                raise InputError(f"{key} must be {' or '.join(choices)}, not {quoted(value)}")

    @property
    def frame(self) -> str:
        return self.map_frame.lstrip("/") or "map"

    @property
    def columns(self) -> list[str]:
        return [name for name in re.split(r"[\s,;]+", self.place_columns) if name]

    def with_keys(self, fields: dict[str, Node]) -> Hints:
        """Add what a file says, where this says nothing."""
        hints = self
        for key in HINT_KEYS:
            if (node := fields.get(key)) and not getattr(self, key):
                parts = node.value if isinstance(node, Sequence) else [node]
                with node.blamed():
                    hints = dataclasses.replace(
                        hints, **{key: ",".join(p.text(key) for p in parts)}
                    )
        return hints


HINT_KEYS = tuple(field.name for field in dataclasses.fields(Hints))
