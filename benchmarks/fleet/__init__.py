"""Several robots, and the dispatcher."""
