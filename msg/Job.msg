# A task with its times and its place among the others.
Task task

# A time is seconds from the start ("120"), a clock time ("09:30"), or an ISO date and time.
string earliest  # work at its first stop does not begin sooner; empty: at once
string latest    # work at its goal begins by then; empty: whenever
int32 priority   # no number of lower jobs is served at the cost of one higher job
string[] after   # the ids of tasks that are complete before it begins
string robot     # the only one that may do it; empty: any
string[] needs   # the skills that its robot must have
