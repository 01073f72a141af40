"""Stand-ins and helpers for the tests, the benchmarks and the demo."""
