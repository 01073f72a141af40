"""Ruin and recreate under simulated annealing. Every plan that it keeps fits."""
