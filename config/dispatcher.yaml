# The dispatcher's parameters, with their defaults. Times are in seconds.
/**/dispatcher:
  ros__parameters:
    site: ""                   # the site file, with places and robots
    encoding: ""               # the code page of files that are not Unicode, such as cp1251
    ledger: ""                 # the SQLite file; empty: under ROS_HOME, by node name

    robot_timeout: 10.0        # the silence that costs a robot its jobs
    time_limit: 2.0            # from a job's arrival to its place in a plan
    patience: 900.0            # no job is begun before one of its priority that is so much older
    least_gain: 10.0           # in the objective, for each job that changes robot
    behind: 30.0               # the delay of a robot that calls for a new plan
    replan_every: 60.0         # the age of a plan that calls for a new one
    unreachable_timeout: 30.0  # for so long a job may have no path, before it fails

    plan_service: tour_planner/plan_schedule
    executor_name: tour_executor  # in each robot's namespace
    map_frame: map                # all robots share it
