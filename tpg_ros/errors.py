"""Every error that tpg_ros raises on purpose. The nodes turn each into an error code."""


class TpgError(Exception):
    """The base class. Its message names the cause and is fit to show to an operator."""


class InputError(TpgError, ValueError):
    """A file, command, request or argument is wrong."""


class StrandedError(TpgError):
    """Home is out of reach from the start with what the robot has left."""


class StartBlockedError(StrandedError):
    """No path can begin where the robot stands."""


class TripSourceError(TpgError):
    """Trip lengths cannot be had: the planner or the map is absent, inactive or silent."""


class PlannerAbsentError(TripSourceError):
    """No planner server can be found."""


class PlannerInactiveError(TripSourceError):
    """The planner server is not active, or plans without its map."""


class PlannerSilentError(TripSourceError):
    """The planner server does not answer in time."""


class MapUnavailableError(TripSourceError):
    """No map has arrived, or it keeps changing under the tour."""


class RobotStateError(TpgError):
    """The robot's pose or charge is missing, stale or not a number."""


class BusyError(TpgError):
    """There is no room for another request."""


class DeadlineError(TpgError):
    """Time ran out before any tour was confirmed."""


class RobotDrivingError(DeadlineError):
    """Time ran out while the robot was driving, and its planner server could not be asked."""


class CancelledError(TpgError):
    """The caller gave the request up."""


class RobotTakenError(CancelledError):
    """Someone else has sent the robot somewhere, or has stopped it."""


class DepotError(TpgError):
    """The robot could not reach the depot, dock, charge or undock."""


class NavigatorError(TpgError):
    """Nav2's navigator is absent or rejects goals."""


class HandlerError(TpgError):
    """The user's handler is absent, or may still be at work."""


class SimulatorError(TpgError):
    """A simulator is not installed, does not start, or does not do what it is asked."""


class LedgerError(TpgError):
    """The dispatcher's ledger is damaged, in use, or cannot be written."""


class SavedRunError(TpgError):
    """The progress file holds an unfinished run, or cannot be read or written."""
