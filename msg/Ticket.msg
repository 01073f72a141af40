# The right to do a job once.
uint64 number
Job job        # its times are seconds from now
bool recalled  # give it back, if it has not begun
