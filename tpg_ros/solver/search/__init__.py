"""The anytime search: simulated annealing with three kinds of move, compiled with Numba."""
