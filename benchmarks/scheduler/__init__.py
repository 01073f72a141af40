"""Benchmarks of the scheduler. Run them with `./dev run python -m benchmarks.scheduler`."""
