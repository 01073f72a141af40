# Every parameter of planner_node, with its default. Copy this file, and pass it as params_file.
/**/tour_planner:
  ros__parameters:
    site: ""                      # the site file: places, home and limits
    encoding: ""                # the code page of files that are not Unicode, such as cp1251
    cost_source: nav2             # nav2, route (its route server), map (no Nav2) or straight
    map: ""                       # a map_server YAML file, instead of the site's or the map topic

    # Limits on each subtour, and how the robot spends them. 0: what the site file says.
    max_tour_length: 0.0          # m
    max_tour_duration: 0.0        # s
    battery_capacity: 0.0         # Wh
    capacity: 0.0                 # total load of DISTRIBUTE items
    speed: 0.0                    # m/s
    service_time: 0.0             # s a task
    depot_time: 0.0               # s a depot visit
    energy_per_metre: 0.0         # Wh
    carry_energy_per_metre: 0.0   # Wh more, with an item in the gripper
    energy_per_task: 0.0          # Wh
    energy_reserve: 0.0           # Wh that are never spent

    # For requests that do not say.
    start_from_robot: false       # start at the robot's pose, not at home
    use_battery: false            # take what is left from battery_topic
    return_home: true             # false ends every tour at its last task

    # The search.
    time_limit: 1.0               # s
    deadline: 300.0               # s for a whole request, queueing and Nav2 included
    method: auto                  # team stops after the six selection rules
    seed: 0
    threads: 0                    # 0: every core
    queue_depth: 16               # requests that may wait behind the current one

    # Nav2.
    planner_action: compute_path_to_pose
    route_action: compute_route
    own_planner: false            # no navigator uses that server; the launch argument sets this
    # While any of these has a live goal, no query goes to a server that a navigator uses.
    drive_actions: navigate_to_pose navigate_through_poses follow_waypoints follow_gps_waypoints
    planner_id: ""                # may be empty if Nav2 has only one planner plugin
    full_matrix: false            # ask for every leg, not only the chosen ones
    goal_tolerance: 0.25          # m by which a path may miss either end
    planner_timeout: 5.0          # s for one path; at least the plugin's max_planning_time + 2
    discovery_timeout: 3.0        # s for an active planner server, or a map
    map_topic: map
    costmap_topic: global_costmap/costmap
    cache_size: 20000             # legs
    cache_max_age: 600.0          # s
    cache_failure_age: 10.0       # s; short, since doors open

    # The robot's own state.
    map_frame: map
    robot_frame: base_link
    pose_topic: amcl_pose         # used where TF does not have the robot
    pose_timeout: 5.0             # s until the pose from TF is stale
    battery_topic: battery_state
    battery_timeout: 30.0         # s until a reading is stale
    battery_full: 1.0             # BatteryState.percentage when full; some robots publish 100
    battery_empty: 0.0            # the same when the robot stops; below 1, a share of battery_full
    battery_empty_voltage: 0.0    # V. With these two set, the charge goes by the voltage
    battery_full_voltage: 0.0
