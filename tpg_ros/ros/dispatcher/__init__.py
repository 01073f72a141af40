"""The dispatcher node."""
