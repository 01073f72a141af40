import io
import os

import numpy as np
import pytest
from PIL import Image

from support.sites import geojson, write_map
from tpg_ros.mission import load_site

SINK = {"places": [{"name": "sink", "x": 3, "y": 6}]}


def save(web, edits, revision=None):
    revision = revision or web("/api/site").body["revision"]
    return web("/api/site", {"revision": revision, "edits": edits}, "PUT")


def test_saving_keeps_line_ends_the_mode_and_a_link(serve, folder):
    real, link = folder / "site.yaml", folder / "link.yaml"
    old = b"\xef\xbb\xbf# Ours\r\n" + real.read_bytes().replace(b"\n", b"\r\n")
    real.write_bytes(old)
    real.chmod(0o640)
    link.symlink_to(real)
    assert save(serve("link.yaml"), SINK).body["places"][-1]["name"] == "sink"
    assert real.read_bytes() == old.replace(b"items:", b"  sink: [3.0, 6.0]\r\nitems:")
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)


def test_a_file_that_has_changed_is_not_overwritten(web, folder):
    revision = web("/api/site").body["revision"]
    changed = (folder / "site.yaml").read_text().replace("70", "71")
    (folder / "site.yaml").write_text(changed)
    assert save(web, SINK, revision).status == 409
    assert (folder / "site.yaml").read_text() == changed


def test_a_full_disk_loses_nothing(web, folder, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = {file: file.read_bytes() for file in folder.iterdir()}
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in save(web, SINK).error
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_read_only_console_saves_nothing(serve):
    web = serve(file={"is_read_only": True})
    assert (web("/api/site").body["editable"], save(web, SINK).status) == (False, 403)


@pytest.mark.parametrize("name", ["new.yaml", "new.json"])
def test_a_new_site_is_made_with_its_map(serve, folder, name):
    web = serve(name, file={"map": folder / "office.yaml"})
    assert save(web, SINK | {"home": "sink"}).status == 200
    site = load_site(folder / name)
    assert (site.map, site.home.pose) == (folder / "office.yaml", (3, 6, None))


def test_edits_are_checked_before_they_are_saved(web):
    assert web("/api/check", {}).body == {"findings": []}
    edits = {"places": [{"was": "lab", "name": "moon", "x": 99, "y": 6}]}
    (finding,) = web("/api/check", {"edits": edits}).body["findings"]
    assert (finding["kind"], finding["place"], finding["x"]) == ("off_map", "moon", 99)


def test_a_site_that_breaks_is_named_and_the_console_goes_on(web, folder):
    text = (folder / "site.yaml").read_text()
    (folder / "site.yaml").write_text(text + "sped: 3\n")
    assert "line 20: unknown key 'sped'" in web("/api/site").error
    (folder / "site.yaml").write_text(text)
    assert web("/api/site").status == 200


def test_lanes_come_once_and_masks_are_in_the_picture(serve, folder):
    write_map(folder, "floor", [(0, 1, 0, 1, 0)])
    write_map(folder, "mask", [(10, 20, 5, 10, 0)])
    (folder / "g.geojson").write_text(geojson([(2, 2), (4, 2), (4, 4)], [(0, 1), (1, 0), (1, 2)]))
    (folder / "s.yaml").write_text("map: floor.yaml\nkeepout_mask: mask.yaml\ngraph: g.geojson")
    web = serve("s.yaml")
    assert web("/api/site").body["lanes"] == [[2, 2, 4, 2, 0], [4, 2, 4, 4, 1]]
    light, dark = (
        np.asarray(Image.open(io.BytesIO(web(f"/api/map.png?theme={theme}").body)).convert("L"))
        for theme in ("light", "dark")
    )
    assert light[-1, 0] < light[0, 0]  # A wall, and the floor.
    assert dark[-1, 0] > dark[0, 0]
    assert (len(set(light[0, -12:])), len(set(light[0, :12]))) == (2, 1)  # Hatched, and plain.
