"""The site's map, with its masks, as a picture that a tablet can hold."""

from __future__ import annotations

import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tpg_ros.maps import OccupancyMap, load_map
from tpg_ros.maps.grid import OCCUPIED, UNKNOWN
from tpg_ros.maps.masks import laid_over
from tpg_ros.mission import Site

_MOST_PIXELS_A_SIDE = 4096
_HATCH = 6  # Pixels. Each mask has a pattern of its own, besides its colour.
# Where cells are merged, the higher kind wins, so that no wall is lost.
_UNKNOWN, _FLOOR, _SLOW, _SLOW_DOT, _KEPT_OUT, _KEPT_OUT_LINE, _ROUGH, _WALL = range(8)
_PALETTES = {
    False: "e6eaef ffffff fdf3d0 d9a514 fde3e0 e58a80 b4bec9 38455a",
    True: "11161d 222b37 3b3827 a88a2c 43292c 9c4e4a 4d5a6b 9aa9bd",
}


def map_png(site: Site, occupancy: OccupancyMap, is_dark: bool) -> bytes:
    kinds = np.full(occupancy.cells.shape, _FLOOR, np.uint8)
    if site.speed_mask:
        values = laid_over(load_map(site.speed_mask.file, is_mask=True), occupancy)
        kinds[site.speed_mask.slows(values, site.limits.speed)] = _SLOW
    if site.keepout_mask:
        kinds[laid_over(load_map(site.keepout_mask, is_mask=True), occupancy) > 0] = _KEPT_OUT
    kinds[occupancy.cells == UNKNOWN] = _UNKNOWN
    kinds[occupancy.cells > 0] = _ROUGH
    kinds[occupancy.cells == OCCUPIED] = _WALL
    kinds = _merged(kinds, -(-max(kinds.shape) // _MOST_PIXELS_A_SIDE))
    rows, columns = np.arange(len(kinds)) % _HATCH, np.arange(len(kinds.T)) % _HATCH
    kinds[(kinds == _KEPT_OUT) & np.equal.outer(rows, columns)] = _KEPT_OUT_LINE
    kinds[(kinds == _SLOW) & np.outer(rows == 0, columns == 0)] = _SLOW_DOT
    image, file = Image.fromarray(np.ascontiguousarray(kinds[::-1])), io.BytesIO()
    image.putpalette(bytes.fromhex(_PALETTES[is_dark]))
    image.save(file, "PNG")
    return file.getvalue()


def _merged(kinds: NDArray[np.uint8], step: int) -> NDArray[np.uint8]:
    for axis in (0, 1):
        kinds = np.maximum.reduceat(kinds, np.arange(0, kinds.shape[axis], step), axis)
    return kinds
