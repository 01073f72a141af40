"""Branch and bound, for one robot and a few stops."""
