"""The executor node, and what only it uses."""
