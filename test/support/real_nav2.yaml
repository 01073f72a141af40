# The least that Nav2's servers need for the contract tests. Each keeps its own defaults otherwise.
/**:
  ros__parameters:
    bond_heartbeat_period: 0.0  # The tests manage the servers themselves.
    enable_stamped_cmd_vel: false

/**/planner_server:
  ros__parameters:
    planner_plugins: [GridBased, ThetaStar, SmacHybrid]
    GridBased.plugin: nav2_navfn_planner::NavfnPlanner
    ThetaStar.plugin: nav2_theta_star_planner::ThetaStarPlanner
    SmacHybrid.plugin: nav2_smac_planner::SmacPlannerHybrid
    SmacHybrid.max_planning_time: 0.7
    SmacHybrid.max_iterations: -1
    SmacHybrid.lookup_table_size: 4.0

/**/global_costmap:
  ros__parameters:
    robot_radius: 0.22
    resolution: 0.05
    plugins: [walls, margin]
    walls.plugin: nav2_costmap_2d::StaticLayer
    margin.plugin: nav2_costmap_2d::InflationLayer
    margin.inflation_radius: 0.7
    margin.cost_scaling_factor: 3.0

/**/controller_server:
  ros__parameters:
    controller_plugins: [FollowPath]
    FollowPath.plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
    FollowPath.use_collision_detection: false
    FollowPath.max_angular_accel: 100.0  # The simulator has no inertia.

/**/local_costmap:
  ros__parameters:
    global_frame: odom
    rolling_window: true
    plugins: [margin]
    margin.plugin: nav2_costmap_2d::InflationLayer

/**/bt_navigator:
  ros__parameters:
    default_server_timeout: 1000
    wait_for_service_timeout: 10000
    error_code_names: [compute_path_error_code, follow_path_error_code]

/**/docking_server:
  ros__parameters:
    controller.use_collision_detection: false
    dock_plugins: [charger]
    charger.plugin: opennav_docking::SimpleChargingDock
    charger.use_battery_status: false
    docks: [dock_1]
    dock_1.type: charger
    dock_1.pose: [2.3, 6.0, 3.14159]

/**/loopback_simulator:
  ros__parameters:
    base_frame_id: base_link
    scan_frame_id: base_link
    publish_clock: false
    update_duration: 0.02
