"""Nav2's TurtleBot 3 simulation: what its launch file needs, and the runner of scenarios."""
