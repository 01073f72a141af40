"""The error codes of Nav2's navigator and docking server, as words with a remedy."""

from __future__ import annotations

from typing import Any

from tpg_ros.errors import NavigatorError, StartBlockedError, TpgError

DOCK_NOT_IN_DATABASE, DOCK_NOT_VALID, DOCKING_FAULT = 901, 902, 999

_NO_TRANSFORM = "it has lost the robot's pose; check the localiser, TF and use_sim_time"
_OBSTACLE = "clear the space around the robot"
_LOG = "see Nav2's log"

# No other leg would fare better, so these stop the run.
_OF_THE_NAVIGATOR = {
    101: "its behaviour tree names a controller that is not loaded; check controller_plugins",
    102: _NO_TRANSFORM,
    201: "its behaviour tree names a planner that is not loaded; check planner_plugins",
    202: _NO_TRANSFORM,
    501: "its behaviour tree names a smoother that is not loaded; check smoother_plugins",
    9001: "it cannot load the behaviour tree; check behavior_tree, a path on Nav2's computer",
    9002: _NO_TRANSFORM,
}
_OF_THE_START = {
    203: "the robot is outside the costmap; correct its pose",
    205: "the robot stands in an obstacle; clear the space around it, or correct its pose",
}
_OTHERS = {
    100: f"the controller has failed; {_LOG}",
    103: "the controller cannot use the path; check that the costmaps cover the robot",
    104: f"the controller has found no safe move for too long; {_OBSTACLE}",
    105: "the robot makes no progress; check its motors, its emergency stop and what is before it",
    106: f"the controller finds no safe move; {_OBSTACLE}",
    107: "the local costmap is not current; check the robot's sensors",
    200: f"the planner has failed; {_LOG}",
    204: "the place is outside the costmap; correct the place, or the map",
    206: "something stands on the place; clear it",
    207: "the planner has run out of time; check the way there, and the robot's sensors",
    208: "there is no path; look for a closed door or an obstacle",
    **dict.fromkeys((500, 502, 503, 504, 505), f"the path cannot be smoothed; {_LOG}"),
    **dict.fromkeys((700, 701, 710, 711, 713, 720, 721, 724), f"a recovery has failed; {_LOG}"),
    **dict.fromkeys((702, 712, 722), _NO_TRANSFORM),
    **dict.fromkeys((703, 714, 723), f"a recovery has met an obstacle; {_OBSTACLE}"),
    DOCK_NOT_IN_DATABASE: "it knows no such dock; set dock_id to one of the docking server's docks",
    DOCK_NOT_VALID: "it knows no such type of dock; check dock_type, and its dock_plugins",
    903: "the robot cannot reach the staging pose; clear the space in front of the dock",
    904: "it cannot detect the dock; check the detector, and the dock's pose",
    905: "the way on or off the dock is blocked, or took too long; clear it",
    906: "the robot is on the dock, but no charge flows; check the contacts and the power",
    907: "it has run out of time; check the way to the dock",
    DOCKING_FAULT: f"the docking server has failed; check the robot's transforms, and {_LOG}",
    9000: f"the navigator has failed; {_LOG}",
    9003: f"the navigator has waited too long for one of its servers; {_LOG}",
}


def code_of(result: Any) -> int:
    """0 where there is none, as on Humble."""
    return int(getattr(result, "error_code", 0))


def in_words(code: int) -> str:
    words = {**_OF_THE_NAVIGATOR, **_OF_THE_START, **_OTHERS}.get(code, _LOG)
    return f"code {code}: {words}"


def lasting_error(code: int, cause: str) -> TpgError | None:
    """The error that stops the run, unless the fault may be this one leg's."""
    if code in _OF_THE_NAVIGATOR:
        return NavigatorError(cause)
    return StartBlockedError(cause) if code in _OF_THE_START else None
