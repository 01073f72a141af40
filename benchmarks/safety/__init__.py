"""The executor under faults."""
