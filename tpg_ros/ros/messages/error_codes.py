"""The one place where errors become codes."""

from __future__ import annotations

import traceback
from typing import Any

from tpg_ros import errors
from tpg_ros.msg import ErrorCode

_CODES: dict[type[errors.TpgError], int] = {
    errors.InputError: ErrorCode.INVALID_REQUEST,
    errors.StrandedError: ErrorCode.HOME_OUT_OF_REACH,
    errors.StartBlockedError: ErrorCode.START_BLOCKED,
    errors.RobotStateError: ErrorCode.ROBOT_STATE_UNKNOWN,
    errors.BusyError: ErrorCode.BUSY,
    errors.DeadlineError: ErrorCode.DEADLINE,
    errors.CancelledError: ErrorCode.CANCELLED,
    errors.PlannerAbsentError: ErrorCode.PLANNER_ABSENT,
    errors.PlannerInactiveError: ErrorCode.PLANNER_INACTIVE,
    errors.PlannerSilentError: ErrorCode.PLANNER_SILENT,
    errors.TripSourceError: ErrorCode.PLANNER_FAILED,
    errors.MapUnavailableError: ErrorCode.MAP_UNAVAILABLE,
    errors.DepotError: ErrorCode.DEPOT_FAILED,
    errors.NavigatorError: ErrorCode.NAVIGATOR_UNAVAILABLE,
    errors.HandlerError: ErrorCode.HANDLER_UNAVAILABLE,
    errors.SavedRunError: ErrorCode.SAVED_RUN,
    errors.LedgerError: ErrorCode.LEDGER,
    errors.TpgError: ErrorCode.INTERNAL_ERROR,
}


def refuse(reply: Any, error: BaseException, logger: Any) -> Any:
    """Fill in a reply's `success`, `error_code` and `message`, and return it."""
    reply.success = False
    if isinstance(error, errors.TpgError):
        reply.error_code = next(_CODES[kind] for kind in type(error).__mro__ if kind in _CODES)
        reply.message = str(error)
        logger.warning(reply.message)
    else:
        reply.error_code = ErrorCode.INTERNAL_ERROR
        reply.message = f"a bug in tpg_ros, whose trace is in the node's log: {error!r}"
        logger.error("".join(traceback.format_exception(error)))
    return reply


def raise_if_refused(reply: Any) -> None:
    """Raise the error that a reply stands for. Skipped tasks are none."""
    if reply.error_code not in (ErrorCode.NONE, ErrorCode.TASKS_SKIPPED):
        kinds = {code: kind for kind, code in _CODES.items()}
        raise kinds.get(reply.error_code, errors.TpgError)(reply.message)


def end_goal(goal: Any, result: Any) -> None:
    """A goal that ran to its end succeeds, even if some of its tasks did not."""
    if result.error_code in (ErrorCode.NONE, ErrorCode.TASKS_SKIPPED, ErrorCode.TASKS_FAILED):
        goal.succeed()
    elif goal.is_cancel_requested:
        goal.canceled()
    else:
        goal.abort()
