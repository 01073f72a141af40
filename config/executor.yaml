# Every parameter of executor_node, with its default. Places and limits come from the planner.
/**/tour_executor:
  ros__parameters:
    drain_margin: 0.3             # distance, time and energy may be this much over the plan
    use_battery: true             # read the battery if battery_topic has a publisher
    charged_fraction: 0.95        # the charge to wait for at the depot
    home_tolerance: 0.5           # m within which a run begins at the depot
    progress_file: ""             # empty: $ROS_HOME/tpg_ros/<node name>.json

    # A failed leg is retried, then put off until the other tasks are done, then reported.
    retries: 1
    postponements: 1
    retry_delay: 10.0             # s

    handler_action: ""            # your HandleStop action; empty: wait the service time
    dock_id: ""                   # the dock in Nav2's docking server; empty: do not dock
    dock_type: ""                 # passed to UndockRobot
    behavior_tree: ""             # passed to NavigateToPose

    # The longest waits, in s.
    handler_timeout: 120.0
    leg_timeout: 1800.0
    plan_timeout: 330.0
    dock_timeout: 300.0
    charge_timeout: 14400.0
    discovery_timeout: 10.0

    plan_action: tour_planner/plan_tour
    navigate_action: navigate_to_pose
    dock_action: dock_robot
    undock_action: undock_robot
    odom_topic: odom

    # The robot's own state.
    map_frame: map
    robot_frame: base_link
    pose_topic: amcl_pose         # used where TF does not have the robot
    pose_timeout: 5.0             # s until the pose from TF is stale
    battery_topic: battery_state
    battery_timeout: 10.0         # s until a reading is stale
    battery_full: 1.0             # BatteryState.percentage when full; some robots publish 100
