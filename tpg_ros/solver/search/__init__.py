"""The anytime search: simulated annealing with three kinds of move, as compiled kernels."""
