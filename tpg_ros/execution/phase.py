"""Where a run stands between two steps. docs/executor.md draws how one leads to the next."""

from __future__ import annotations

import enum

from tpg_ros.execution.steps import State


class Phase(enum.Enum):
    LOCATING = enum.auto()  # At the start, and after a pause: the robot may be anywhere.

    AWAY = enum.auto()  # It has moved, so the route must be checked against what is left.
    SETTING_OUT = enum.auto()  # The route has just been planned from here.
    ARRIVING = enum.auto()  # Nav2 says that it is there, and the pose has yet to agree.
    AT_STOP = enum.auto()
    RETREATING = enum.auto()  # Heading home on what is left, with no margin.
    BEFORE_CHARGER = enum.auto()  # At a charger that is not home.
    ON_CHARGER = enum.auto()

    AT_DEPOT = enum.auto()  # With whatever it has left.
    BEFORE_DOCK = enum.auto()
    NEEDS_CHARGE = enum.auto()
    REFILLED = enum.auto()
    LOADED = enum.auto()
    UNDOCKED = enum.auto()
    FINISHING = enum.auto()  # Home for good, with the tray still to be cleared.

    @property
    def due(self) -> State | None:
        """The step that must come next, whatever has become of the tasks or the route."""
        return _DUE.get(self)

    @property
    def is_at_depot(self) -> bool:
        return self.value >= Phase.AT_DEPOT.value


_DUE = {
    Phase.AT_STOP: State.HANDLING,
    Phase.BEFORE_CHARGER: State.DOCKING,
    Phase.ON_CHARGER: State.CHARGING,
    Phase.BEFORE_DOCK: State.DOCKING,
    Phase.NEEDS_CHARGE: State.CHARGING,
    Phase.LOADED: State.UNDOCKING,
    Phase.FINISHING: State.LOADING,
}
