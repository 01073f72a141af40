"""The solver against its targets and its peers. Run `python -m benchmarks.solver --help`."""
