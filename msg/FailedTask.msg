string task_id

# blocked, handler_failed, uncertain, gripper_full, cancelled, stopped, or a SkippedTask's reason.
string reason
string message
