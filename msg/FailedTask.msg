string task_id

# blocked, handler_failed, uncertain, gripper_full, withdrawn, cancelled, stopped, or a
# SkippedTask's reason.
string reason
string message
