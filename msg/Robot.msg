# One robot of a fleet. What it leaves out comes from the site's robot of this name, if there is
# one, and else from the request.
string name
string[] skills
Mission mission  # its home, start, limits and what is left of them; no tasks
Shift shift      # its carry_slots, idle_power, charge_power, home_charges and latest_return

float64 busy_for    # s until it is at its start, and free
string[] last_plan  # the task id of each stop that it had so far, to search from; empty: home
