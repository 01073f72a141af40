uint8 BRING=1       # carry one item from source to goal in the gripper
uint8 DISTRIBUTE=2  # hand out at goal an item that was loaded at the depot
uint8 MOVE=3        # visit goal
uint8 type

string id                  # unique in a request; empty: task1, task2, ...
string item
Location source            # BRING only; not given: where the site file says the item is
Location goal
float64 load 1.0           # DISTRIBUTE only: its share of the capacity
float64 service_time -1.0  # s of work; -1: the mission's service_time
bool on_board              # the item is already loaded (DISTRIBUTE) or in the gripper (BRING)
