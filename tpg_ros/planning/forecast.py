"""Correct the estimates of unasked legs by what the planner has said of others."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from tpg_ros.mission import Pose

Lengths = NDArray[np.float64]
Found = Mapping[tuple[int, int], float]  # True lengths, by row and column.

# Unasked legs are scaled by this quantile of answer / estimate. Poor estimates scatter, which
# makes it low; unasked legs then look attractive, and more of them are asked.
_OPTIMISM_QUANTILE = 0.1
_TURNING_QUANTILE = 0.3  # Turns always scatter, and few of the legs that look attractive are so.
_REVERSE_SURCHARGE = 1.002  # So that a tie goes to the direction that is already confirmed.
_SHORTEST_SAMPLE = 1.0  # Metres. Below it, the grid decides the ratio.
_FEWEST_SAMPLES = 5
_SMALLEST_RADIUS = 0.05  # Metres. Below it, the robot turns on the spot.


def scaled(estimates: Lengths, found: Found) -> Lengths:
    """For a robot that turns on the spot, whose legs are about as long both ways."""
    lengths = estimates * _scale(estimates, found, _OPTIMISM_QUANTILE)
    for (row, column), length in found.items():
        lengths[column, row] = min(length * _REVERSE_SURCHARGE, 2 * lengths[column, row])
    return lengths


def with_turns(estimates: Lengths, turns: Lengths, found: Found) -> Lengths:
    """For a robot that needs room to turn. `turns` is what that adds to each leg."""
    lengths = estimates + turns
    return lengths * _scale(lengths, found, _TURNING_QUANTILE)


def turning(poses: Sequence[Pose]) -> Lengths:
    """What it adds to each leg, for a turning radius of 1, to leave and arrive at these headings.

    An arc through the angle a gains sin(a) towards a far goal, and so wastes a - sin(a).
    """
    x, y, yaw = np.array([(p.x, p.y, math.nan if p.yaw is None else p.yaw) for p in poses]).T
    bearings = np.arctan2(y - y[:, None], x - x[:, None])
    waste = np.zeros_like(bearings)
    for heading in (yaw[:, None], yaw):
        angle = np.abs((bearings - heading + math.pi) % math.tau - math.pi)
        waste += np.nan_to_num(angle - np.sin(angle))
    return waste


def turning_radius(estimates: Lengths, waste: Lengths, found: Found) -> float:
    """The radius that explains the answers best, or 0 if they show no sign of one."""
    if len(found) < _FEWEST_SAMPLES:
        return 0.0
    legs, lengths = tuple(np.array(list(found)).T), np.array(list(found.values()))
    samples = np.column_stack([estimates[legs], waste[legs]])
    weights = np.ones(len(lengths))
    for _ in range(5):  # Reweighting tends to the least absolute error, which ignores a detour.
        fit = np.linalg.lstsq(samples * weights[:, None], lengths * weights, rcond=None)[0]
        weights = 1 / np.sqrt(np.abs(samples @ fit - lengths) + _SMALLEST_RADIUS)
    return float(fit[1]) if fit[1] >= _SMALLEST_RADIUS else 0.0


def _scale(estimates: Lengths, found: Found, quantile: float) -> float:
    samples = [leg for leg in found if estimates[leg] >= _SHORTEST_SAMPLE]
    ratios = [found[leg] / estimates[leg] for leg in samples]
    return float(np.quantile(ratios, quantile)) if ratios else 1.0
