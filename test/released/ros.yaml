# As released. Later releases add to a file of their own; never edit this one.
type_hashes:
  action/ExecuteTour: RIHS01_7bf023bbfc47fc9c85183c1915ca0d4480095bcd7bd4939b643c061ccd4d0966
  action/HandleStop: RIHS01_05ff5015482139584c5b8da7822555004c04fd52d3347bfe9f44e281833a9b57
  action/PlanTour: RIHS01_42e6df59154be40a31ed33b1714bfb8b9e84f168abd57c944f3819a7884db3ca
  msg/ErrorCode: RIHS01_ef715034b37ecc3b73248d5662c31750f2e877f2f181b7dd33d86b6905d2d59e
  msg/FailedTask: RIHS01_4ad681d6f274d3555795993b97136167047e82071d019fe0ce5eb7d4c7d8798f
  msg/Location: RIHS01_c876361a0a57c616e4617a86cf5b9067e0eebbccb7aae24a55b7d7c96ba2f375
  msg/Mission: RIHS01_76adf8a06f82cbb1679a67de2c42fc3fb3442e603a5ec47c1194d1748f5c20ea
  msg/RuleResult: RIHS01_b4c2cd63e3b3ffa3037bcdd9a6f270d43239146c92d6ee44ac7c7eac6b15d6cf
  msg/SkippedTask: RIHS01_a82344463f04f74185d1d94712e07f7f459e73726b68736859fe315fde9b84de
  msg/Task: RIHS01_63ed98ee0914b643c538dbd39099cb298665ef80554126427c7ee5b07e269304
  msg/Tour: RIHS01_a972a54ba4e2944288a5d08d37d5c9311335943671f3601a6041641b36ee30ed
  msg/Waypoint: RIHS01_29c8f1e8b4755e0258be79f85912687976123f26ab6ab739cacee5cd92d9a468
  srv/AddTasks: RIHS01_dd5961424124a5505772ec912c5bc0dc3698945abccf29920c663b24c45934a7
  srv/PlanTour: RIHS01_4ee5a0af638cffa188801737ebd9925c43d55368415a49e64b3a901e09e50389
constants_and_defaults:
  action/ExecuteTour:
  - float64 service_time -1.0
  - float64 depot_time -1.0
  - float64 energy_per_metre -1.0
  - float64 carry_energy_per_metre -1.0
  - float64 energy_per_task -1.0
  - float64 energy_reserve -1.0
  - float64 remaining_range -1.0
  - float64 remaining_duration -1.0
  - float64 remaining_energy -1.0
  - float64 remaining_load -1.0
  - bool return_home true
  action/PlanTour:
  - float64 service_time -1.0
  - float64 depot_time -1.0
  - float64 energy_per_metre -1.0
  - float64 carry_energy_per_metre -1.0
  - float64 energy_per_task -1.0
  - float64 energy_reserve -1.0
  - float64 remaining_range -1.0
  - float64 remaining_duration -1.0
  - float64 remaining_energy -1.0
  - float64 remaining_load -1.0
  - bool return_home true
  msg/ErrorCode:
  - uint16 NONE=0
  - uint16 TASKS_SKIPPED=1
  - uint16 INVALID_REQUEST=2
  - uint16 HOME_OUT_OF_REACH=3
  - uint16 ROBOT_STATE_UNKNOWN=4
  - uint16 BUSY=5
  - uint16 DEADLINE=6
  - uint16 CANCELLED=7
  - uint16 INTERNAL_ERROR=8
  - uint16 PLANNER_ABSENT=20
  - uint16 PLANNER_INACTIVE=21
  - uint16 PLANNER_SILENT=22
  - uint16 PLANNER_FAILED=23
  - uint16 MAP_UNAVAILABLE=24
  - uint16 TASKS_FAILED=40
  - uint16 DEPOT_FAILED=41
  - uint16 NAVIGATOR_UNAVAILABLE=42
  - uint16 SAVED_RUN=43
  - uint16 HANDLER_UNAVAILABLE=44
  msg/Mission:
  - float64 service_time -1.0
  - float64 depot_time -1.0
  - float64 energy_per_metre -1.0
  - float64 carry_energy_per_metre -1.0
  - float64 energy_per_task -1.0
  - float64 energy_reserve -1.0
  - float64 remaining_range -1.0
  - float64 remaining_duration -1.0
  - float64 remaining_energy -1.0
  - float64 remaining_load -1.0
  - bool return_home true
  msg/Task:
  - uint8 BRING=1
  - uint8 DISTRIBUTE=2
  - uint8 MOVE=3
  - float64 load 1.0
  - float64 service_time -1.0
  msg/Waypoint:
  - uint8 START=0
  - uint8 PICK_UP=1
  - uint8 DROP_OFF=2
  - uint8 VISIT=3
  - uint8 DEPOT=4
  srv/PlanTour:
  - float64 service_time -1.0
  - float64 depot_time -1.0
  - float64 energy_per_metre -1.0
  - float64 carry_energy_per_metre -1.0
  - float64 energy_per_task -1.0
  - float64 energy_reserve -1.0
  - float64 remaining_range -1.0
  - float64 remaining_duration -1.0
  - float64 remaining_energy -1.0
  - float64 remaining_load -1.0
  - bool return_home true
parameters:
  planner:
    site: ''
    cost_source: nav2
    map: ''
    max_tour_length: 0.0
    max_tour_duration: 0.0
    battery_capacity: 0.0
    capacity: 0.0
    speed: 0.0
    service_time: 0.0
    depot_time: 0.0
    energy_per_metre: 0.0
    carry_energy_per_metre: 0.0
    energy_per_task: 0.0
    energy_reserve: 0.0
    start_from_robot: false
    use_battery: false
    return_home: true
    time_limit: 1.0
    deadline: 300.0
    method: auto
    seed: 0
    threads: 0
    queue_depth: 16
    planner_id: ''
    full_matrix: false
    goal_tolerance: 0.25
    planner_timeout: 5.0
    discovery_timeout: 3.0
    cache_size: 20000
    cache_max_age: 600.0
    cache_failure_age: 10.0
    planner_action: compute_path_to_pose
    map_topic: map
    costmap_topic: global_costmap/costmap
    map_frame: map
    robot_frame: base_link
    pose_topic: amcl_pose
    battery_topic: battery_state
    pose_timeout: 5.0
    battery_timeout: 10.0
    battery_full: 1.0
  executor:
    drain_margin: 0.3
    retries: 1
    postponements: 1
    retry_delay: 10.0
    charged_fraction: 0.95
    home_tolerance: 0.5
    use_battery: true
    progress_file: ''
    handler_action: ''
    handler_timeout: 120.0
    leg_timeout: 1800.0
    plan_timeout: 330.0
    dock_timeout: 300.0
    charge_timeout: 14400.0
    discovery_timeout: 10.0
    behavior_tree: ''
    dock_id: ''
    dock_type: ''
    plan_action: tour_planner/plan_tour
    navigate_action: navigate_to_pose
    dock_action: dock_robot
    undock_action: undock_robot
    odom_topic: odom
    map_frame: map
    robot_frame: base_link
    pose_topic: amcl_pose
    battery_topic: battery_state
    pose_timeout: 5.0
    battery_timeout: 10.0
    battery_full: 1.0
services:
  planner:
  - plan_tour
  - plan_tour/_action/send_goal
  - clear_cache
  executor:
  - execute_tour/_action/send_goal
  - pause
  - resume
  - add_tasks
topics:
  planner:
  - tour
  - waypoints
  - markers
  executor: []
launch_arguments:
  planner:
  - namespace
  - params_file
  - use_sim_time
  - site
  - cost_source
  - map
  executor:
  - namespace
  - params_file
  - use_sim_time
  - handler_action
  - dock_id
  - progress_file
  turtlebot_sim:
  - simulator
  - site
  - use_rviz
