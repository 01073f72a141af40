std_msgs/Header header
Waypoint[] waypoints  # empty when there is nowhere to go
float64 length        # m
float64[] subtour_lengths
float64 way_home      # m from the last waypoint to home; 0 unless return_home was false
SkippedTask[] skipped

RuleResult[] team     # the selection rules that ran
string winner         # the best of them

# The legs of the tour always have the trip source's own lengths. With used_estimates, some legs
# that the tour does not drive were only estimated. The team's lengths then rest on estimates,
# but these two do not: lower_bound counts each such leg as a straight line, and optimal is set
# only if the tour meets that bound.
bool optimal          # proved: no valid tour of the served tasks is shorter
float64 lower_bound   # m; no valid tour of the served tasks is shorter than this
bool used_estimates

uint32 planner_queries  # goals sent to Nav2 for this request
