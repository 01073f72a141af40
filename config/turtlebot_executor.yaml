# Where the executor of turtlebot_sim.launch.py differs from executor.yaml.
/**/tour_executor:
  ros__parameters:
    discovery_timeout: 180.0      # Gazebo and Nav2 can take minutes to start on a small computer
