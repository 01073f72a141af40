# What a shift has beyond msg/Mission. A default value means the site file's. msg/Job explains times.
string start_time     # a clock time, or a date and time; with none in the site file, now
string latest_return
string objective      # distance, finish_time or waiting
int8 allow_late -1    # 1: serve a job late, and do not skip it; 0: skip it
uint32 carry_slots    # BRING items at once

float64 idle_power -1.0  # W drawn whenever the robot is not on a charger
float64 charge_power     # W; inf: a charge takes only depot_time
Charger[] chargers       # besides home
int8 home_charges -1     # 1 or 0

bool ignore_site  # a default value above means the built-in default
