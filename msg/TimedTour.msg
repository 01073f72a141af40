Tour tour
Timing[] timings     # one for each waypoint
float64 finish_time  # s from the start until the last arrival
