"""Text, YAML, JSON and CSV as people save them, read into one tree that knows its lines."""
