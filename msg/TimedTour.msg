Tour tour
Timing[] timings     # one for each waypoint
float64 finish_time  # s from the start until the last arrival
string robot         # its name, in a fleet
