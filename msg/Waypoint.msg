uint8 START=0
uint8 PICK_UP=1
uint8 DROP_OFF=2
uint8 VISIT=3
uint8 DEPOT=4
uint8 DOCK=5    # These two go only to the executor's dock_handler.
uint8 UNDOCK=6
uint8 CHARGE=7  # Only in a shift with chargers.

geometry_msgs/PoseStamped pose
uint8 action
string task_id
string item
string place
float64 leg_length    # m, of the leg that ends here
uint32 subtour        # index into Tour.subtour_lengths
float64 arrival_time  # s from the start

# What is left once the work here is done, and at a depot before refilling. inf: no limit.
float64 remaining_range     # m
float64 remaining_duration  # s
float64 remaining_energy    # Wh in the battery, the reserve included
float64 remaining_load

# DEPOT and CHARGE only: the limit that forced the visit (distance, duration, energy or load), or one of
# loading, no_path, optional and end.
string reason
