"""Read a map's image as grey levels."""

from __future__ import annotations

import itertools
import warnings
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tpg_ros.errors import InputError
from tpg_ros.files.text import printable
from tpg_ros.maps.grid import MAX_CELLS, check_cell_count

_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF", "GIF")


def read_image(path: Path) -> tuple[NDArray[np.uint8], NDArray[np.bool_] | None]:
    """Return the grey levels and, for an image with transparency, where it is opaque."""
    try:
        with path.open("rb") as file:
            if file.read(2) == b"P2":
                return _read_plain_pgm(file), None
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path, formats=_IMAGE_FORMATS) as image:
                check_cell_count(*image.size)  # From the header, before any pixel is decoded.
                return _grey_levels(image), _opacity(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"the image has more than the limit of {MAX_CELLS:,} cells") from None
    except Exception as error:  # Pillow's decoders raise many kinds on a damaged file.
        cause = getattr(error, "strerror", None) or error
        raise InputError(printable(f"the image {path} cannot be read: {cause}")) from None


def _grey_levels(image: Image.Image) -> NDArray[np.uint8]:
    if image.mode.startswith("I"):  # Converting 16 bits to "L" would clip them, not scale them.
        return (np.asarray(image) // 257).astype(np.uint8)
    return np.asarray((image.convert("RGBA") if image.mode == "P" else image).convert("L"))


def _opacity(image: Image.Image) -> NDArray[np.bool_] | None:
    if "A" not in image.getbands() and "transparency" not in image.info:
        return None
    return np.asarray(image.convert("RGBA").getchannel("A")) == 255


def _read_plain_pgm(file: BinaryIO) -> NDArray[np.uint8]:
    """Pillow reads these only from 9.2 on, and Humble comes with 9.0."""
    words = (word for line in file for word in line.partition(b"#")[0].split())
    width, height, white = map(int, itertools.islice(words, 3))
    check_cell_count(width, height)
    levels = np.fromiter(map(int, words), dtype=np.int32, count=width * height)
    if not 0 <= levels.min() <= levels.max() <= white or not white:
        raise ValueError(f"its values must be 0 to {white}")
    return (levels * 255 // white).astype(np.uint8).reshape(height, width)
