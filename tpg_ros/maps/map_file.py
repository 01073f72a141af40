"""Load a map_server map, cell for cell as Nav2 1.3.7 and later do."""

from __future__ import annotations

import logging
import math
import os
from pathlib import Path, PureWindowsPath

import numpy as np
from numpy.typing import NDArray

from tpg_ros.errors import InputError
from tpg_ros.files.text import folded, nearest, printable, quoted, read_text, suggestion
from tpg_ros.files.tree import Mapping, Node
from tpg_ros.files.yaml_file import parse_yaml
from tpg_ros.maps.grid import FREE, OCCUPIED, UNKNOWN, OccupancyMap

_REQUIRED = ("image", "resolution", "origin", "negate", "free_thresh", "occupied_thresh")
_KEYS = (*_REQUIRED, "mode")
_MODES = ("trinary", "scale", "raw")
_UNMAPPED = 205  # The grey with which map savers mark what they have not seen.
_SPECKS = 0.005  # A share of the map.

_log = logging.getLogger("tpg_ros")


def load_map(path: str | os.PathLike[str], *, is_mask: bool = False) -> OccupancyMap:
    """Load the YAML file at `path` and the image that it names."""
    from tpg_ros.maps.image import read_image  # A mission with no map need not load Pillow.

    path = Path(path)
    if path.suffix.lower() in (".pgm", ".png", ".bmp"):
        raise InputError(f"{path}: this is the map's image; name its YAML file")
    fields = _read_fields(parse_yaml(read_text(path), str(path)))
    mode = _read_mode(fields)
    table = _raw_table() if mode == "raw" else _threshold_table(fields, scale=mode == "scale")
    origin = _read_origin(fields["origin"])
    with fields["image"].blamed():
        grey, opaque = read_image(_find_image(path, fields["image"].text("image")))
    cells = table[grey]
    if mode != "raw" and not is_mask:
        _warn_if_grey_is_free(fields["free_thresh"], table, grey)
    if opaque is not None and mode != "raw":
        cells[~opaque] = UNKNOWN
    with fields["resolution"].blamed():
        resolution = fields["resolution"].number("resolution")
        return OccupancyMap(np.ascontiguousarray(cells[::-1]), resolution, origin)


def _warn_if_grey_is_free(node: Node, table: NDArray[np.int8], grey: NDArray[np.uint8]) -> None:
    if table[_UNMAPPED] == FREE and (share := np.mean(grey == _UNMAPPED)) > _SPECKS:
        node.warn(
            f"free_thresh makes the grey cells free ({share:.0%} of the map), so Nav2 plans "
            "through unmapped space, whatever allow_unknown says. Set free_thresh to 0.196"
        )


def _read_fields(root: Node) -> dict[str, Node]:
    # Other tools keep keys of their own in map files, and Nav2 accepts those.
    extra = root.keys() - set(_KEYS) if isinstance(root, Mapping) else set()
    fields = root.fields("a map file", (*_KEYS, *extra))
    for key in sorted(extra & set(fields)):
        if meant := nearest(key, set(_KEYS) - set(fields)):
            raise fields[key].error(f"unknown key {quoted(key)}; did you mean '{meant}'?")
        fields[key].warn(f"the key {quoted(key)} is not used")
    missing = [key for key in _REQUIRED if key not in fields]
    if missing:
        raise root.error(f"a map file needs {', '.join(missing)}")
    return fields


def _read_mode(fields: dict[str, Node]) -> str:
    mode = folded(fields["mode"].text("mode")) if "mode" in fields else "trinary"
    if mode not in _MODES:
        raise fields["mode"].error(f"unknown mode {quoted(mode)}{suggestion(mode, _MODES)}")
    return mode


def _read_origin(node: Node) -> tuple[float, float]:
    values = node.items("origin")
    if len(values) != 3:
        raise node.error("origin must be [x, y, yaw]")
    x, y = values[0].number("the origin's x"), values[1].number("the origin's y")
    if not math.isfinite(x + y):
        raise node.error("the origin must be finite")
    # Some SLAM tools save the yaw of an unset quaternion.
    is_nan = folded(values[2].text("the origin's yaw")).lstrip("+-.") == "nan"
    if not is_nan and (yaw := values[2].number("the origin's yaw")):
        cause = (
            f"the origin is rotated by {yaw:g} rad. Nav2's costmap ignores that, and so does tpg. "
            "Turn the image, and set that yaw to 0"
        )
        node.warn(cause)
    return x, y


def _raw_table() -> NDArray[np.int8]:
    grey = np.arange(256)
    return np.where(grey <= OCCUPIED, grey, UNKNOWN).astype(np.int8)


def _threshold_table(fields: dict[str, Node], scale: bool) -> NDArray[np.int8]:
    """The cell value of each grey level, in single precision so that ties fall as in Nav2."""
    free, occupied = (fields[key].number(key) for key in ("free_thresh", "occupied_thresh"))
    if not 0 <= free <= occupied <= 1:
        raise fields["free_thresh"].error("expected 0 <= free_thresh <= occupied_thresh <= 1")
    brightness = np.arange(256, dtype=np.float32) / np.float32(255)
    darkness = brightness if fields["negate"].flag("negate") else np.float32(1) - brightness
    table = np.full(256, UNKNOWN, dtype=np.int8)
    if scale and occupied - free > 1e-6:
        share = (darkness - np.float32(free)) / np.float32(occupied - free)
        table[:] = np.floor(share.clip(0, 1) * np.float32(100) + 0.5)
    table[darkness >= np.float32(occupied)] = OCCUPIED
    table[darkness <= np.float32(free)] = FREE
    return table


def _find_image(yaml_path: Path, name: str) -> Path:
    named = yaml_path.parent / os.path.expanduser(name.replace("\0", ""))
    beside = yaml_path.parent / PureWindowsPath(name).name
    if not os.path.isfile(named) and os.path.isfile(beside):
        _log.warning("%s: the image %s is missing; using %s", yaml_path, printable(name), beside)
        return beside
    return named
