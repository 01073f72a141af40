float64 time       # the dispatcher's, in seconds since 1970
JobStatus[] jobs   # the last 100 that have ended, and then all that are open
RobotStatus[] robots
string message     # what keeps the dispatcher from working, if anything does
