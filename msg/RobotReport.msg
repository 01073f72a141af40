# From an executor to a dispatcher, twice a second. Each holds the whole state.
uint64 number
string ledger       # whose jobs it does
string life         # new whenever its progress file is
uint64 last_ticket  # the highest that it has ever taken
JobNews[] news

string state  # see msg/RobotStatus
string message
Location location
float64 charge -1.0  # 0 to 1; -1: not known
Location goal        # of the leg under way
string task_id       # whose stop that is
bool wants_work

# Where, when and with what it will be free of that stop, with its margins. Set if can_work.
bool can_work
Mission mission
Shift shift
float64 busy_for
