"""Benchmarks of everything around the solver."""

MAPS = ("nav2_depot", "aws_hospital", "nav2_warehouse")
