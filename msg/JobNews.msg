uint64 ticket
string state  # taken, on_board, completed, or a FailedTask's reason
string message
