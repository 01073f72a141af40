"""What runs out between depot visits, and the one definition of "fits"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tpg_ros.compiled import inlined

TOLERANCE = 1e-9
"""How far a subtour may exceed a limit and still fit, so that rounding never decides."""

Amount = TypeVar("Amount", float, np.ndarray)


@dataclass(frozen=True)
class Resource:
    """Something that is used along legs and at stops, and renewed at the depot.

    Attributes:
        name: What error messages call it.
        limit: How much one subtour may use. May be infinite.
        per_metre: Use on every leg, carried legs included.
        at_stop: Use at each task, indexed like the cost matrix. Entry 0 is ignored.
        remaining: Replaces `limit` for the first subtour.
    """

    name: str
    limit: float
    per_metre: float = 0.0
    at_stop: ArrayLike | None = None
    remaining: float | None = None


@inlined
def overrun(per_metre: Amount, length: Amount, at_stops: Amount, limit: Amount) -> Amount:
    """Return how far a subtour exceeds a limit. It fits if this is positive for no resource.

    The team and the exact method pass arrays, and the compiled search passes numbers.
    """
    return per_metre * length + at_stops - limit - TOLERANCE
