# Every parameter of executor_node, with its default. Places and limits come from the planner.
/**/tour_executor:
  ros__parameters:
    drain_margin: 0.3             # distance, time and energy may be this much over the plan
    deadline_margin: 0.1          # a plan aims to be this share of the time early, if it can
    use_battery: true             # read the battery if battery_topic has a publisher
    charged_fraction: 0.95        # the charge to wait for at the depot
    always_charge: false          # wait for it even if the next subtour needs no charge
    home_tolerance: 0.5           # m within which a run begins at the depot
    progress_file: ""             # empty: $ROS_HOME/tpg_ros/<node name>.json
    take_over: false              # begin a run by cancelling other people's goals for the robot

    # What makes a leg fail, whatever Nav2 says. 0 turns a check off.
    arrival_tolerance: 0.4        # m from the stop; keep it above Nav2's xy_goal_tolerance
    leg_stretch: 3.0              # times its planned length
    stall_timeout: 120.0          # s of standing still

    # A failed leg is retried, then put off until the other tasks are done, then reported.
    retries: 1
    postponements: 1
    retry_delay: 10.0             # s

    handler_action: ""            # your HandleStop action; empty: wait the service time
    dock_id: ""                   # the dock in Nav2's docking server; empty: do not dock
    dock_type: ""                 # passed to UndockRobot
    dock_handler: ""              # your HandleStop action that docks, instead of dock_id
    starts_docked: false          # a new run that begins near home begins on the dock
    follow_lanes: true            # on a route graph, drive from corner to corner
    behavior_tree: ""             # passed to NavigateToPose

    # The longest waits, in s.
    handler_timeout: 120.0
    leg_timeout: 1800.0
    plan_timeout: 330.0
    dock_timeout: 300.0
    charge_timeout: 14400.0
    discovery_timeout: 30.0       # for a server to appear and be active

    plan_action: tour_planner/plan_tour
    navigate_action: navigate_to_pose
    dock_action: dock_robot
    undock_action: undock_robot
    odom_topic: odom
    # Someone else's goal for any of these stops the run.
    drive_actions: navigate_to_pose navigate_through_poses follow_waypoints follow_gps_waypoints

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
