float64 time  # seconds since 1970
string state
string robot
string message
