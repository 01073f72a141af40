"""The planner node, and what only it uses."""
