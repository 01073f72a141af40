# The values of error_code in every reply. The reply's message says what to do.

uint16 NONE=0
uint16 TASKS_SKIPPED=1        # the reply still carries the tour of the other tasks
uint16 INVALID_REQUEST=2
uint16 HOME_OUT_OF_REACH=3
uint16 ROBOT_STATE_UNKNOWN=4  # the pose or the charge is missing, stale or NaN
uint16 BUSY=5
uint16 DEADLINE=6
uint16 CANCELLED=7
uint16 INTERNAL_ERROR=8

uint16 PLANNER_ABSENT=20
uint16 PLANNER_INACTIVE=21
uint16 PLANNER_SILENT=22
uint16 PLANNER_FAILED=23
uint16 MAP_UNAVAILABLE=24
uint16 START_BLOCKED=25       # no path can begin where the robot stands

# The executor only.
uint16 TASKS_FAILED=40
uint16 DEPOT_FAILED=41
uint16 NAVIGATOR_UNAVAILABLE=42
uint16 SAVED_RUN=43           # the progress file stands in the way, or cannot be read or written
uint16 HANDLER_UNAVAILABLE=44

# The dispatcher only.
uint16 LEDGER=60              # it cannot be read or written, so nothing has changed
