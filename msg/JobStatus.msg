string task_id
string state    # queued, assigned, running, completed, failed, cancelled or uncertain
string robot
string message  # why it waits, or has failed, or is uncertain

string type     # bring, distribute or move
string item
string source   # a place's name, or its coordinates
string goal
int32 priority

# Seconds since 1970, on the clock of FleetStatus.time; 0: none.
float64 submitted
float64 latest
float64 expected  # when it should be complete
float64 ended
