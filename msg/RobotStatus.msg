string name
# unheard, silent, starting, idle, paused, stopped, busy (with a goal of its own), or a state of
# ExecuteTour
string state
string message       # why it has stopped
bool paused          # by the dispatcher; it may still be finishing a stop
Location location    # the last one heard
Location goal        # of the leg under way
float64 charge -1.0  # 0 to 1; -1: not known
string[] task_ids    # of its jobs, in the order planned
