"""HTTP: who may ask, how much, and the routes."""
