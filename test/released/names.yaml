# As released. Later releases add to a file of their own; never edit this one.
tpg_ros.cli.demo_command:
  DEMO_FOLDER: ''
  add_arguments: (parser)
  run: (arguments, console)
tpg_ros.cli.main:
  main: (argv=None)
tpg_ros.cli.map_command:
  add_arguments: (parser)
  run: (arguments, console)
tpg_ros.cli.picture:
  draw_map: (occupancy, places, file)
  draw_tour: (tour, occupancy, file)
tpg_ros.cli.plan_command:
  add_arguments: (parser)
  run: (arguments, console)
tpg_ros.cli.report:
  as_json: (tour)
  print_tour: (tour, console)
  summary: (tour)
tpg_ros.cli.rules:
  add_arguments: (parser)
  run: (arguments, console)
  print_tables: (index, console)
tpg_ros.cli.terminal:
  plain: (text)
  plain_lines: (text)
  progress_shown: (first_words)
tpg_ros.compiled:
  kernel: (function)
  lean_kernel: (function)
  inlined: (function)
  warn_if_uncompiled: ()
  core_count: (threads=None)
  AVAILABLE: ''
tpg_ros.errors:
  TpgError: ''
  InputError: ''
  StrandedError: ''
  TripSourceError: ''
  PlannerAbsentError: ''
  PlannerInactiveError: ''
  PlannerSilentError: ''
  MapUnavailableError: ''
  RobotStateError: ''
  BusyError: ''
  DeadlineError: ''
  CancelledError: ''
  DepotError: ''
  NavigatorError: ''
  HandlerError: ''
  SavedRunError: ''
tpg_ros.execution:
  FailedTask: ''
  Observation: ''
  Outcome: ''
  Policy: ''
  ProgressFile: ''
  Result: ''
  Robot: ''
  RunRecord: ''
  Runner: ''
  State: ''
  Step: ''
  TourMachine: ''
tpg_ros.execution.agenda:
  Agenda: (record, policy)
  Agenda.tasks: (self)
  Agenda.stop_done: (self, task_id, action)
  Agenda.setback: (self, failure)
  Agenda.unfinished: (self, reason, message)
tpg_ros.execution.gauge:
  Gauge: (record, policy)
  Gauge.read: (self, observation)
  Gauge.note_work: (self, task, share)
  Gauge.refill: (self)
  Gauge.restart_depot_clock: (self)
  Gauge.cautious_mission: (self, tasks, start)
  Gauge.bare_way_home: (self, start)
tpg_ros.execution.machine:
  TourMachine: (record, policy)
  TourMachine.add_tasks: (self, tasks)
  TourMachine.forget_route: (self)
  TourMachine.next_step: (self, observation)
  TourMachine.report: (self, step, outcome)
tpg_ros.execution.policy:
  Policy: (*, drain_margin=0.3, retries=1, postponements=1, retry_delay=10.0, charged_fraction=0.95, home_tolerance=0.5)
tpg_ros.execution.progress_file:
  FORMAT_VERSION: ''
  ProgressFile: (path)
  ProgressFile.save: (self, record)
  ProgressFile.load: (self)
  ProgressFile.keep_copy: (self)
tpg_ros.execution.record:
  FailedTask: (task_id, reason, message)
  RunRecord: (*, home, limits, return_home=True, location=None, docked=False, left=..., pending=..., completed=..., failed=..., times_put_off=..., returning=None, gripper_blocked_by='', handling='', leg_under_way=0.0, leg_goal=None, reported=False)
  RunRecord.begin: (mission)
  RunRecord.held: ''
  RunRecord.gripper_is_free: ''
  RunRecord.add: (self, tasks)
  RunRecord.set_on_board: (self, task_id, on_board)
  RunRecord.complete: (self, task_id)
  RunRecord.fail: (self, failure)
  RunRecord.settle_interrupted_handler: (self)
  RunRecord.empty_gripper: (self)
tpg_ros.execution.route:
  depot_waypoint: (home, leg_length=0.0)
  location_of: (waypoint)
  Route: (tour, home)
  Route.next: ''
  Route.has_tasks: ''
  Route.advance: (self)
  Route.before_depot: (self)
  Route.fits: (self, mission)
tpg_ros.execution.runner:
  Robot: ''
  Robot.observe: (self)
  Robot.perform: (self, step, interrupted)
  Status: (step, completed, remaining, failed, error=None)
  Runner: (machine, robot, file)
  Runner.add_tasks: (self, tasks)
  Runner.run: (self, cancelled, on_status)
tpg_ros.execution.start:
  resumed_record: (file, *, gripper_empty=False, left=None)
  fresh_record: (mission, file, *, discard=False, gripper_empty=False)
tpg_ros.execution.steps:
  State: ''
  State.PLANNING: = 'planning'
  State.DRIVING: = 'driving'
  State.HANDLING: = 'handling'
  State.DOCKING: = 'docking'
  State.CHARGING: = 'charging'
  State.LOADING: = 'loading'
  State.UNDOCKING: = 'undocking'
  State.WAITING: = 'waiting'
  Step: (state, waypoint, tasks=..., seconds=0.0, returning=False, docked=False, mission=None)
  Result: ''
  Result.DONE: = 1
  Result.FAILED: = 2
  Result.INTERRUPTED: = 3
  Result.UNCERTAIN: = 4
  Outcome: (result=..., message='', tour=None, error=None)
  Observation: (clock=0.0, odometer=None, location=None, charge=None, on_charger=False)
tpg_ros.files.csv_file:
  MAX_ROWS: ''
  MAX_COLUMNS: ''
  Cell: (file, line, value, null=False, thousands_mark=',')
  Cell.number: (self, what)
  parse_csv: (text, file, columns, required)
tpg_ros.files.text:
  MAX_FILE_BYTES: ''
  read_text: (path, encoding=None)
  tidy: (name)
  folded: (name)
  keyword: (name)
  printable: (text)
  quoted: (value)
  nearest: (word, known)
  suggestion: (word, known)
  as_number: (text)
tpg_ros.files.tree:
  LocatedError: ''
  Node: (file, line)
  Node.error: (self, cause)
  Node.warn: (self, cause)
  Node.blamed: (self)
  Node.is_null: ''
  Node.text: (self, what)
  Node.items: (self, what)
  Node.pairs: (self, what)
  Node.number: (self, what)
  Node.flag: (self, what)
  Node.fields: (self, what, known)
  Scalar: (file, line, value, null=False)
  Scalar.is_null: ''
  Scalar.text: (self, what)
  Sequence: (file, line, value)
  Sequence.items: (self, what)
  Mapping: (file, line, value)
  Mapping.pairs: (self, what)
  Mapping.keys: (self)
tpg_ros.files.yaml_file:
  MAX_DEPTH: ''
  MAX_ALIASES: ''
  MAX_VALUES: ''
  parse_yaml: (text, file)
  parse_json: (text, file)
tpg_ros.maps:
  Costmap: ''
  Inflation: ''
  OccupancyMap: ''
  inflate: ''
  load_map: ''
tpg_ros.maps.costmap:
  INSCRIBED: ''
  LETHAL: ''
  NO_INFORMATION: ''
  Inflation: (*, robot_radius=0.22, inflation_radius=0.7, cost_scaling_factor=3.0, allow_unknown=True)
  Inflation.inscribed_radius: ''
  INFLATION_KEYS: ''
  Costmap: (cells, resolution, origin=...)
  Costmap.from_published: (grid)
  inflate: (occupancy, inflation=None)
tpg_ros.maps.grid:
  MAX_CELLS: ''
  FREE: ''
  OCCUPIED: ''
  UNKNOWN: ''
  check_cell_count: (width, height)
  Grid: (cells, resolution, origin=...)
  Grid.width: ''
  Grid.height: ''
  Grid.extent: ''
  Grid.cell_at: (self, x, y)
  Grid.centres: (self, rows, columns)
  Grid.values_at: (self, points, outside)
  Grid.lines_up_with: (self, other)
  Grid.changes_since: (self, old)
  Grid.same_as: (self, other)
  OccupancyMap: (cells, resolution, origin=...)
  OccupancyMap.counts: (self)
tpg_ros.maps.image:
  read_image: (path)
tpg_ros.maps.map_file:
  load_map: (path)
tpg_ros.mission:
  Limits: ''
  Location: ''
  Mission: ''
  Pose: ''
  Remaining: ''
  Site: ''
  Task: ''
  TaskType: ''
  load_mission: ''
  load_site: ''
  parse_command: ''
tpg_ros.mission.command:
  MAX_COMMAND_LENGTH: ''
  parse_command: (command, site=None)
tpg_ros.mission.limits:
  MAX_AMOUNT: ''
  check_amount: (name, value, *, zero=True, unlimited=False)
  Limits: (*, max_tour_length=inf, max_tour_duration=inf, battery_capacity=inf, capacity=inf, speed=0.22, service_time=0.0, depot_time=0.0, energy_per_metre=0.0, carry_energy_per_metre=0.0, energy_per_task=0.0, energy_reserve=0.0)
  Remaining: (*, range=None, duration=None, energy=None, load=None)
  Remaining.from_charge: (fraction, limits)
  Remaining.updated: (self, news)
  Remaining.least: (self, other)
  LIMIT_KEYS: ''
  REMAINING_KEYS: ''
  DESCRIPTIONS: ''
tpg_ros.mission.location:
  MAX_COORDINATE: ''
  Pose: (x, y, yaw=None)
  Pose.distance_to: (self, other)
  Pose.bearing_to: (self, other)
  Location: (x, y, yaw=None, name='')
  Location.pose: ''
  location_from_text: (text)
  yaw_of_quaternion: (w, x, y, z)
tpg_ros.mission.mission_file:
  FORMAT_VERSION: ''
  KEYS: ''
  load_site: (path, *, encoding=None)
  load_mission: (path, site=None, *, encoding=None)
  load_tasks: (path, site=None, *, encoding=None, adjust=...)
tpg_ros.mission.place_reader:
  PLACE_COLUMNS: ''
  REQUIRED_PLACE_COLUMNS: ''
  read_location: (node, site, what)
  read_places: (node)
  is_rviz_file: (node)
tpg_ros.mission.site:
  Site: (*, places=..., items=..., home=None, map=None, inflation=..., limits=..., start=None, remaining=..., return_home=True)
  Site.find_place: (self, name)
  Site.place: (self, name)
  Site.locate: (self, text)
  Site.whereabouts: (self, item)
  Site.task: (self, kind, goal, **details)
  Site.mission: (self, tasks)
  Mission: (home, tasks=..., *, limits=..., start=None, remaining=..., return_home=True, site=...)
  Mission.origin: ''
  Mission.starts_at_home: ''
  Mission.held_task: ''
tpg_ros.mission.task:
  MAX_TASKS: ''
  MAX_NAME_LENGTH: ''
  TaskType: ''
  TaskType.BRING: = 'bring'
  TaskType.DISTRIBUTE: = 'distribute'
  TaskType.MOVE: = 'move'
  Task: (type, goal, *, id='', item='', source=None, load=1.0, service_time=None, on_board=False)
  Task.first_location: ''
  Task.in_gripper: ''
  Task.needs_loading: ''
  check_task_count: (count)
  with_ids: (tasks, taken=...)
tpg_ros.mission.task_reader:
  TASK_COLUMNS: ''
  REQUIRED_TASK_COLUMNS: ''
  read_tasks: (node, site)
tpg_ros.planning:
  Action: ''
  ConfirmingPlanner: ''
  Settings: ''
  SkippedTask: ''
  Tour: ''
  Waypoint: ''
  check_tour: ''
  plan_tour: ''
  warm_up: ''
tpg_ros.planning.assembly:
  assemble: (itinerary, explainer, trips)
tpg_ros.planning.budget:
  Budget: (name, unit, full, first, per_task, per_metre=0.0, per_carried_metre=0.0, reserve=0.0)
  Budget.is_limited: ''
  Budget.work: (self, stop)
  Budget.steps: (self, stops, lengths, holding=False)
  Budget.use: (self, stops, lengths, holding=False)
  Budget.left_along: (self, stops, lengths, holding, first)
  Budget.amount: (self, value)
  service_time: (task, limits)
  fits: (mission, stops, lengths)
  budgets: (limits, remaining)
tpg_ros.planning.check:
  check_tour: (mission, tour, length_of=...)
tpg_ros.planning.confirming:
  ConfirmingPlanner: (planner, cache=None)
  ConfirmingPlanner.plan_tour: (self, mission, estimator, settings=None, monitor=None)
tpg_ros.planning.explain:
  errand: (mission, task)
  Explainer: (mission, table, failure_of)
  Explainer.skipped: (self, task, holding)
  Explainer.stranded: (self)
  Explainer.depot_reason: (self, subtours, index, holding)
tpg_ros.planning.formulation:
  Formulation: (mission, opening, tasks)
  Formulation.opens_with_depot: ''
  Formulation.opening_length: (self, table)
  Formulation.opening_fits: (self, table)
  Formulation.problem: (self, table)
  Formulation.stops: (self, subtours)
  formulations: (mission)
tpg_ros.planning.itinerary:
  Itinerary: (formulation, solution, stops)
  Itinerary.mission: ''
  Itinerary.skipped: ''
  Itinerary.driven_stops: ''
  Itinerary.length: (self, table)
  Itinerary.fits: (self, table)
  Itinerary.beats: (self, other, table, by=0.0)
  Itinerary.lower_bound: (self, table)
  order_stops: (mission, table, settings, monitor, earlier=None, on_length=...)
tpg_ros.planning.leg_table:
  poses_of: (mission)
  legs_between: (stops)
  LegTable: (poses, lengths)
  LegTable.indices: (self, locations)
  LegTable.length: (self, start, goal)
  LegTable.along: (self, start, stops)
tpg_ros.planning.plan:
  plan_tour: (mission, trips=None, settings=None, monitor=None)
  warm_up: ()
tpg_ros.planning.reachability:
  Reachability: (survey, home, start)
  Reachability.investigate: (self)
tpg_ros.planning.rounds:
  Rounds: (mission, survey, settings, monitor)
  Rounds.run: (self)
  Rounds.salvage: (self)
tpg_ros.planning.settings:
  METHODS: ''
  Settings: (*, time_limit=1.0, method='auto', seed=0, threads=None, max_iterations=None, full_matrix=False)
tpg_ros.planning.stop:
  Stop: (action, location, task=None)
  Stop.share_of_work: ''
  stops_of: (task)
tpg_ros.planning.survey:
  Survey: (poses, estimator, planner, cache, monitor)
  Survey.knows: (self, leg)
  Survey.trip: (self, leg)
  Survey.estimate: (self, leg)
  Survey.looks_isolated: (self, pose)
  Survey.predicted: (self)
  Survey.confirmed: (self)
  Survey.at_least: (self)
tpg_ros.planning.tour:
  Action: ''
  Action.START: = 'start'
  Action.PICK_UP: = 'pick_up'
  Action.DROP_OFF: = 'drop_off'
  Action.VISIT: = 'visit'
  Action.DEPOT: = 'depot'
  Waypoint: (*, x, y, yaw, action, task_id='', item='', place='', leg_length=0.0, subtour=0, arrival_time=0.0, remaining_range=inf, remaining_duration=inf, remaining_energy=inf, remaining_load=inf, reason='', path=...)
  SkippedTask: (task_id, reason, message, limit='', needed=0.0, available=0.0)
  Tour: (*, waypoints=..., length=0.0, subtour_lengths=..., way_home=0.0, skipped=..., team=..., winner='', optimal=False, lower_bound=0.0, used_estimates=False, planner_queries=0)
tpg_ros.ros.action_caller:
  Ending: ''
  Ending.SUCCEEDED: = 'succeeded'
  Ending.ABORTED: = 'aborted the goal'
  Ending.CANCELLED: = 'cancelled the goal'
  Ending.ABSENT: = 'is not there'
  Ending.REJECTED: = 'rejected the goal'
  Ending.LOST: = 'lost the goal; it may have restarted'
  Ending.SILENT: = 'did not answer in time'
  Answer: (ending, result=None, gave_up=False)
  ClientNode: (parent)
  ClientNode.spin_until: (self, condition, timeout)
  ActionCaller: (client_node, action, name)
  ActionCaller.is_ready: (self)
  ActionCaller.call: (self, goal, *, timeout, discovery_timeout, cancel_timeout, interrupted)
  ActionCaller.cancel: (self, timeout, goal_id=None)
  ActionCaller.wait_until_ready: (self, timeout)
tpg_ros.ros.diagnostics:
  Health: (values, warning='', error='')
  publish_diagnostics: (node, health)
tpg_ros.ros.error_codes:
  refuse: (reply, error, logger)
  raise_if_refused: (reply)
  end_goal: (goal, result)
tpg_ros.ros.executor_node:
  ExecutorNode: ()
  main: ()
tpg_ros.ros.executor_parameters:
  EXECUTOR_PARAMETERS: ''
tpg_ros.ros.geometry:
  pose_to_ros: (pose, frame)
  pose_from_ros: (message)
  yaw_from_ros: (orientation)
  compose: (frame, pose)
  frame_of: (message)
tpg_ros.ros.grid_topic:
  grid_from_ros: (message)
  GridTopic: (node, topic, frame, *, is_costmap=False)
tpg_ros.ros.launch_support:
  describe_node: (role, arguments)
tpg_ros.ros.markers:
  markers_of: (tour, header)
tpg_ros.ros.mission_messages:
  NOT_GIVEN: ''
  location_to_ros: (location, frame)
  task_to_ros: (task, frame)
  mission_to_ros: (mission, frame, message)
  remaining_from_ros: (request)
  MissionReader: (site=..., to_map_frame=...)
  MissionReader.mission: (self, request)
  MissionReader.task: (self, message)
  MissionReader.location: (self, message, what)
tpg_ros.ros.nav2_planner:
  Nav2Planner: (client_node, parameters)
  Nav2Planner.name: ''
  Nav2Planner.tolerance: ''
  Nav2Planner.trip: (self, start, goal, monitor)
tpg_ros.ros.nav2_robot:
  Nav2Robot: (node, parameters)
  Nav2Robot.resolve: (self, check, interrupted)
  Nav2Robot.prepare: (self, request, limits)
  Nav2Robot.observe: (self)
  Nav2Robot.perform: (self, step, interrupted)
tpg_ros.ros.odometer:
  Odometer: (node, topic)
tpg_ros.ros.parameters:
  Parameter: (name, default, description, low=0, high=1000000000.0, choices=..., read_only=False, check=None)
  Parameter.descriptor: (self)
  Parameter.validate: (self, value)
  Parameters: (node, table)
  topic: (name, default, description)
  seconds: (name, default, description, low=0.01)
tpg_ros.ros.planner_node:
  PlannerNode: ()
  main: ()
tpg_ros.ros.planner_parameters:
  COST_SOURCES: ''
  PLANNER_PARAMETERS: ''
tpg_ros.ros.request_reader:
  RequestReader: (parameters, robot)
  RequestReader.mission: (self, request)
  RequestReader.with_robot_state: (self, mission, request)
  RequestReader.settings: (self, request)
  RequestReader.deadline: (self, request)
tpg_ros.ros.robot_state:
  LATCHED: ''
  ROBOT_STATE_PARAMETERS: ''
  RobotState: (node, parameters)
  RobotState.to_map_frame: (self, pose, frame)
  RobotState.location: (self)
  RobotState.has_battery: ''
  RobotState.is_on_charger: ''
  RobotState.charge: (self)
tpg_ros.ros.run_requests:
  record_for: (goal, file, frame, resolve)
  check_of_addition: (request, record, frame, check)
  added_tasks: (request, resolved)
tpg_ros.ros.runtime:
  WorkerNode: (name)
  WorkerNode.call_soon: (self, function)
  WorkerNode.result_of: (self, work)
  WorkerNode.reply_of: (self, client, request, timeout)
  run_node: (create)
tpg_ros.ros.tour_messages:
  waypoint_to_ros: (waypoint, header)
  waypoint_from_ros: (message)
  tour_to_ros: (tour, header)
  tour_from_ros: (message)
  path_of: (message)
tpg_ros.ros.trip_sources:
  TripSources: (node, parameters)
  TripSources.forget: (self)
  TripSources.plan_tour: (self, mission, settings, monitor)
tpg_ros.solver:
  TOLERANCE: ''
  Resource: ''
  Rule: ''
  Solution: ''
  Subtour: ''
  lower_bound: ''
  register_rule: ''
  solve: ''
  unregister_rule: ''
  warm_up: ''
tpg_ros.solver.bound:
  assignment_bound: (problem)
  quick_bound: (problem)
  proves_optimal: (problem, tour, lower_bound)
  precision: (length)
  reduction_bound: (problem, legs)
  relaxed_legs: (problem, *, one_subtour=False)
  places_to_assign: (problem, subtours)
  fewest_subtours: (problem, length)
tpg_ros.solver.checks:
  amount: (name, value, *, finite=False)
  whole_number: (name, value, least=0)
  cost_matrix: (costs)
  start_row: (start_costs, size)
  use_at_stops: (name, at_stop, size)
  earlier_tour: (initial, task_count)
tpg_ros.solver.clock:
  Clock: (time_limit, cancelled=None, on_progress=None)
  Clock.elapsed: (self)
  Clock.left: (self)
  Clock.cancelled: (self)
  Clock.stop_after: (self, share)
  Clock.not_counting: (self, work)
  Clock.report: (self, best_length)
tpg_ros.solver.exact:
  is_affordable: (task_count, time_limit)
  solve_exactly: (problem, cancelled=...)
tpg_ros.solver.experiment:
  PAIRS: ''
  AREA: ''
  LIMIT_SHARE: ''
  REPORTED_TEAM_ERROR: ''
  REPORTED_ERROR_ALONE: ''
  REPORTED_ERROR_WITHOUT: ''
  Estimate: (value, low, high)
  IndexOfPerformance: (team, alone, without, contribution)
  index_of_performance: (problems=600, seed=0, on_problem=...)
  random_problems: (seed)
  report_costs: (sources, goals)
  summarise: (errors, seed=0)
  contribution: (error_without, error_with)
tpg_ros.solver.pipeline:
  Solution: (subtours, length, optimal, lower_bound, team, winner, skipped)
  solve: (costs, max_tour_length=None, *, time_limit=1.0, seed=0, threads=None, resources=..., start_costs=None, return_home=True, method='auto', initial=None, max_iterations=None, cancelled=None, on_progress=None)
  lower_bound: (costs, max_tour_length=None, *, resources=..., start_costs=None, return_home=True)
tpg_ros.solver.problem:
  HOME: ''
  Problem: (costs, start_costs, return_home, per_metre, at_stop, limit, first_limit, first_is_special, unlimited)
  Problem.task_count: ''
  Problem.tasks: ''
  Problem.terminus: ''
  Problem.legs: ''
  Problem.ceiling: ''
  Problem.typical_leg: ''
  Problem.subtour_fee: ''
  Problem.fits: (self, length, at_stops, first)
  Problem.fits_alone: (self, first)
  Problem.origin: (self, first)
  Problem.subtour_length: (self, subtour, first)
  Problem.subtour_fits: (self, subtour, first)
  Problem.is_feasible: (self, tour)
  Problem.length: (self, tour)
  Problem.rank: (self, tour)
  Problem.arranged: (self, tour)
  Problem.restricted: (self, tasks)
  build_problem: (costs, max_tour_length=None, resources=..., start_costs=None, return_home=True)
tpg_ros.solver.reach:
  servable_tasks: (problem)
  way_home: (problem)
tpg_ros.solver.repair:
  repair: (problem, tour, way_home)
  complete: (problem, tour)
tpg_ros.solver.resources:
  TOLERANCE: ''
  Resource: (name, limit, per_metre=0.0, at_stop=None, remaining=None)
  overrun: (per_metre, length, at_stops, limit)
tpg_ros.solver.rules:
  farthest_from_home: (subtour)
  closest_to_last: (subtour)
  close_to_last_far_from_home: (subtour)
  closest_insertion: (subtour)
  farthest_insertion: (subtour)
  cheapest_insertion: (subtour)
  REPORT_RULES: ''
  team_rules: ()
  register_rule: (name, rule)
  unregister_rule: (name)
tpg_ros.solver.subtour:
  Subtour: (problem, first, tasks)
  Subtour.distance_from_subtour: ''
  Subtour.cheapest_detour: ''
  Subtour.insert: (self, task)
tpg_ros.solver.team:
  run_team: (problem, way_home, should_stop=..., *, need_a_tour=True)
tpg_ros.trips:
  Blame: ''
  Leg: ''
  MapTrips: ''
  Monitor: ''
  PathPlanner: ''
  Progress: ''
  StraightTrips: ''
  Trip: ''
  TripCache: ''
  TripSource: ''
tpg_ros.trips.cache:
  TripCache: (*, max_size=20000, max_age=600.0, max_failure_age=10.0, clock=...)
  TripCache.put: (self, planner, leg, trip)
  TripCache.among: (self, planner, is_wanted)
  TripCache.clear: (self)
  TripCache.forget_changes: (self, old, new)
tpg_ros.trips.lattice:
  MOVES: ''
  MOVE_LENGTHS: ''
  MOVE_FACTORS: ''
  Lattice: (costmap)
  Lattice.nearest_open_cell: (self, x, y, tolerance)
  Lattice.centres: (self, numbers)
tpg_ros.trips.map_trips:
  MapTrips: (costmap, *, tolerance=0.25, threads=None)
  MapTrips.lengths: (self, poses, monitor=None)
  MapTrips.trips: (self, legs)
tpg_ros.trips.monitor:
  Progress: (stage, done=0, total=0, planner_queries=0, best_length=inf)
  Monitor: (*, cancelled=..., deadline=inf, on_progress=...)
  Monitor.time_left: ''
  Monitor.report: (self, stage, done=0, total=0)
  Monitor.check_cancelled: (self)
  Monitor.check: (self)
tpg_ros.trips.scipy_search:
  ScipySearch: (lattice)
  ScipySearch.lengths: (self, source, targets)
  ScipySearch.path: (self, source, target)
tpg_ros.trips.source:
  GOAL_TOLERANCE: ''
  Blame: ''
  Blame.NEITHER: = 1
  Blame.START: = 2
  Blame.GOAL: = 3
  Trip: (length, path=..., failure='', blame=...)
  Trip.along: (points)
  Trip.failed: (cause, blame=...)
  Trip.found: ''
  Trip.arrival_heading: ''
  TripSource: ''
  TripSource.lengths: (self, poses, monitor)
  TripSource.trips: (self, legs)
  PathPlanner: ''
  PathPlanner.name: ''
  PathPlanner.tolerance: ''
  PathPlanner.trip: (self, start, goal, monitor)
tpg_ros.trips.straight:
  StraightTrips: ()
  StraightTrips.lengths: (self, poses, monitor=None)
  StraightTrips.trips: (self, legs)
