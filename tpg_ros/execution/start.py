"""Begin or resume a run without losing what the progress file knows."""

from __future__ import annotations

import math

from tpg_ros.errors import SavedRunError
from tpg_ros.execution.progress_file import ProgressFile
from tpg_ros.execution.record import RunRecord
from tpg_ros.mission import Mission, Remaining


def resumed_record(
    file: ProgressFile, *, gripper_empty: bool = False, left: Remaining | None = None
) -> RunRecord:
    """Load the saved run. What `left` states replaces what the file says."""
    record = file.load()
    if record is None:
        raise SavedRunError(f"there is no run to resume in {file.path}")
    if gripper_empty:
        record.empty_gripper()
    if left and left != Remaining():
        record.left, record.leg_under_way = record.left.updated(left), 0.0
        record.left_is_saved = False
    record.reported = False
    return record


def fresh_record(
    mission: Mission, file: ProgressFile, *, discard: bool = False, gripper_empty: bool = False
) -> RunRecord:
    """Begin a run. What the last one used since its last depot visit still counts."""
    record = RunRecord.begin(mission)
    try:
        saved = file.load()
    except SavedRunError as error:
        if not discard:
            raise SavedRunError(f"{error}; set discard_saved to start afresh") from None
        saved = None
    if saved is not None:
        _check_may_replace(saved, record, discard, gripper_empty)
        _inherit(saved, record)
        if discard and saved.pending:  # It may have been the dock that stopped that run.
            record.docked = record.may_be_docked = False
    if discard:
        file.keep_copy()
    return record


def _check_may_replace(
    saved: RunRecord, record: RunRecord, discard: bool, gripper_empty: bool
) -> None:
    if saved.pending and not (saved.reported or discard):
        raise SavedRunError(
            f"the saved run has {len(saved.pending)} tasks left; set resume to carry on with it, "
            "or discard_saved to drop it"
        )
    saved.settle_interrupted_handler()
    if not gripper_empty and len(saved.all_held) + len(saved.stuck) > len(record.all_held):
        raise SavedRunError(
            "the last run may have left an item in the gripper; resume it, send that BRING as "
            "on_board, or empty the gripper and set gripper_empty"
        )


def _inherit(saved: RunRecord, record: RunRecord) -> None:
    """It is the same robot. Only what the new goal states itself is believed instead."""
    record.learnt, record.badge = saved.learnt, saved.badge
    record.docked, record.may_be_docked = saved.docked, saved.may_be_docked
    if record.location is None:
        record.location, record.leg_goal = saved.location, saved.leg_goal
    if record.left == Remaining():
        record.leg_under_way, record.left_is_saved = saved.leg_under_way, True
    carried_over = Remaining(
        range=saved.left.range if math.isfinite(record.limits.max_tour_length) else None,
        energy=saved.left.energy if math.isfinite(record.limits.battery_capacity) else None,
    )
    record.left = carried_over.updated(record.left)
