"""The example of the 1989 report. Its locations 1 to 8 are 0 to 7 here."""

import numpy as np

# Table 1: each location's goal (X', Y') and source (X, Y).
COORDINATES = np.array(
    [
        [718, 279, 718, 279],
        [507, 312, 705, 171],
        [33, 171, 620, 233],
        [201, 11, 561, 164],
        [650, 258, 391, 279],
        [595, 343, 297, 330],
        [186, 143, 373, 327],
        [532, 170, 479, 339],
    ]
)

# Table 2.
COSTS = np.array(
    [
        [0, 108, 108, 194, 327, 424, 348, 246],
        [213, 243, 137, 157, 120, 210, 134, 38],
        [693, 672, 590, 528, 373, 308, 374, 476],
        [582, 528, 474, 391, 328, 333, 359, 429],
        [71, 102, 39, 129, 259, 360, 285, 189],
        [138, 204, 112, 182, 213, 298, 222, 116],
        [549, 519, 443, 375, 246, 217, 262, 352],
        [215, 173, 108, 29, 178, 284, 223, 177],
    ]
)

LIMIT = 2613

TABLE_4 = {
    "SELECT1": ("1 3 7 6 5 1 2 4 8 1", 4112),
    "SELECT2": ("1 8 4 7 6 5 1 2 3 1", 4293),
    "SELECT3": ("1 2 8 4 7 5 1 3 6 1", 3625),
    "SELECT4": ("1 2 8 3 7 5 1 4 6 1", 3830),
    "SELECT5": ("1 2 8 3 7 6 1 4 5 1", 3796),
    "SELECT6": ("1 7 6 8 4 5 1 2 3 1", 4267),
}


def subtours(printed):
    """Read a tour as the report prints it."""
    return [[int(k) - 1 for k in part.split()] for part in printed.split("1") if part.strip()]
