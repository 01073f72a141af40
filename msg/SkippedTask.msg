string task_id
# unreachable, over_limit, gripper_full, deadline, too_late, crowded_out, predecessor or no_robot
string reason
string message

# over_limit only: distance (m), duration (s), energy (Wh) or load, with the task's numbers.
string limit
float64 needed
float64 available
