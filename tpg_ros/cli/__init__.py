"""The tpg command: the planner with no ROS."""
