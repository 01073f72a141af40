import contextlib
import csv
import hashlib
import io

import numpy as np
import pytest
from hypothesis import given
from PIL import Image

from support.damage import damaged
from tpg_ros.errors import InputError
from tpg_ros.maps import load_map

YAML = """\
image: m.png
resolution: 5e-2
origin: [-1, 2, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
GREYS = np.array([[0, 100, 150, 205, 254]], dtype=np.uint8)


def png(pixels, mode=None):
    image, file = Image.fromarray(pixels), io.BytesIO()
    (image.convert(mode) if mode else image).save(file, "PNG")
    return file.getvalue()


@pytest.fixture
def load(write):
    def load_written(image=None, text=YAML):
        write("m.png", image or png(GREYS))
        return load_map(write("m.yaml", text))

    return load_written


def test_every_public_map_loads_and_matches_nav2_cell_for_cell(shared_data):
    maps = {path.parent.name: load_map(path) for path in shared_data.glob("maps/*/*.yaml")}
    with (shared_data / "maps" / "expected.tsv").open() as table:
        expected = {row["map"]: row["sha256"] for row in csv.DictReader(table, delimiter="\t")}
    assert len(maps) > len(expected) > 0
    assert {n: hashlib.sha256(maps[n].cells.tobytes()).hexdigest() for n in expected} == expected


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        (YAML, [100, -1, -1, -1, 0]),
        (YAML.replace("negate: 0", "negate: true"), [0, -1, -1, 100, 100]),
        (YAML + "mode: Scale", [100, 91, 48, 0, 0]),
        (YAML + "mode: raw", [0, 100, -1, -1, -1]),
    ],
    ids=["trinary", "negate", "scale", "raw"],
)
def test_modes(load, text, cells):
    assert load(text=text).cells.tolist() == [cells]


@pytest.mark.parametrize(
    "image",
    [
        png(GREYS, "RGB"),
        png(GREYS, "P"),
        png(GREYS, "LA"),
        png(GREYS.astype(np.uint16) * 257),
        b"P5 5 1 65535\n" + (GREYS.astype(np.uint16) * 257).astype(">u2").tobytes(),
    ],
    ids=["rgb", "palette", "opaque", "16-bit png", "16-bit pgm"],
)
def test_every_kind_of_image_gives_the_same_cells(load, image):
    assert load(image, YAML + "mode: scale").cells.tolist() == [[100, 91, 48, 0, 0]]


def test_transparent_cells_are_unknown_and_the_top_row_is_the_last(load):
    pixels = np.array([[[0, 0, 0, 255]], [[0, 0, 0, 254]]], dtype=np.uint8)
    assert load(png(pixels)).cells.tolist() == [[-1], [100]]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("2, 0]", "2, -nan]", ""),
        ("2, 0]", "2, 1.2]", "Nav2's costmap ignores that"),
        ("m.png", "/home/someone/m.png", "is missing; using"),
        ("m.png", r"C:\maps\m.png", "is missing; using"),
        ("negate", "saved_by: me\nnegate", "'saved_by' is not used"),
    ],
)
def test_oddities_load_with_a_warning(load, caplog, old, new, warning):
    assert load(text=YAML.replace(old, new)).extent == pytest.approx((-1, -0.75, 2, 2.05))
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize(
    ("image", "text", "cause"),
    [
        (None, YAML + "mdoe: raw", "line 7: unknown key 'mdoe'; did you mean 'mode'"),
        (None, YAML.replace("negate: 0\n", ""), "needs negate"),
        (None, YAML.replace("5e-2", "0"), "line 2: resolution must be"),
        (None, YAML.replace("m.png", "other.png"), "line 1: .*other.png cannot be read"),
        (b"P5 7000 7000 255\n", YAML, "7000 x 7000 cells; the limit"),
        (b"P5 99999 99999 255\n", YAML, "the limit"),
        (b"P5 9 9 255\nshort", YAML, "cannot be read"),
    ],
)
def test_faults_are_named(load, image, text, cause):
    with pytest.raises(InputError, match=cause):
        load(image, text)


@given(damaged(YAML.encode()))
def test_a_damaged_description_gives_a_map_or_our_own_error(load, text):
    with contextlib.suppress(InputError):
        assert load(text=text).width == 5


@given(damaged(png(GREYS)) | damaged(b"P2 2 1 255 0 254\n"))
def test_a_damaged_image_gives_a_map_or_our_own_error(load, image):
    with contextlib.suppress(InputError):
        assert set(load(image).cells.flat) <= {-1, 0, 100}
