# From a dispatcher to an executor, in answer to each RobotReport. Each holds the whole state.
string ledger
string life     # of the report that this answers
uint64 answers  # its number

Mission mission  # the robot's home and limits
Shift shift
Ticket[] tickets
uint64 last_ticket  # up to this one, a ticket that is not listed is void
bool paused
uint64 resumes      # counts the times that an operator has said to carry on
