"""Learn from the legs driven how fast the robot really is, and how much it really uses."""

from __future__ import annotations

from dataclasses import dataclass

_MEMORY = 0.9  # The weight that the past keeps with each new leg or visit.
_SHORTEST_LEG = 0.5  # Metres. A shorter one is mostly turning.
_ODD = 3.0  # A leg this many times slower than the others met an obstacle, and teaches nothing.
_TELLING_SHARE = 0.1  # Of the battery. Its readings are too coarse to judge by less.


@dataclass
class Learnt:
    """Sums in which recent legs count for more."""

    metres: float = 0.0
    seconds: float = 0.0
    visits: float = 0.0  # To a dock, with the seconds that getting on and off it took.
    visit_seconds: float = 0.0
    expected_share: float = 0.0  # Of the battery, by the model and by its readings.
    drained_share: float = 0.0

    def speed(self, stated: float) -> float:
        return self.metres / self.seconds if self.seconds else stated

    @property
    def docking_seconds(self) -> float:
        return self.visit_seconds / self.visits if self.visits else 0.0

    @property
    def drain(self) -> float:
        """The real use over the model's, or 1 until that is known."""
        is_known = self.expected_share >= _TELLING_SHARE
        return self.drained_share / self.expected_share if is_known else 1.0

    def note_leg(self, metres: float, seconds: float) -> None:
        is_odd = self.seconds and seconds > _ODD * metres / self.speed(0.0)
        if metres >= _SHORTEST_LEG and seconds > 0 and not is_odd:
            self.metres = _MEMORY * self.metres + metres
            self.seconds = _MEMORY * self.seconds + seconds

    def note_visit(self, seconds: float) -> None:
        self.visits = _MEMORY * self.visits + 1
        self.visit_seconds = _MEMORY * self.visit_seconds + seconds

    def note_drain(self, expected_share: float, drained_share: float) -> None:
        memory = max(0.0, 1 - expected_share)  # It forgets over about one battery.
        self.expected_share = memory * self.expected_share + expected_share
        self.drained_share = max(0.0, memory * self.drained_share + drained_share)
