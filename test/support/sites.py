"""Small maps, masks and graphs, written for a test."""

import json

import numpy as np
from PIL import Image


def write_map(folder, name, boxes=(), size=(20, 10), mode="trinary", **keys):
    """Cells of 0.1 m. Each box is left, right, bottom, top and a grey level."""
    grey = np.full((10 * size[1], 10 * size[0]), 255, dtype=np.uint8)
    for *edges, level in boxes:
        left, right, bottom, top = (round(10 * edge) for edge in edges)
        grey[bottom:top, left:right] = level
    Image.fromarray(grey[::-1]).save(folder / f"{name}.png")
    free, occupied = (0, 1) if mode == "scale" else (0.196, 0.65)
    fields = {"image": f"{name}.png", "resolution": 0.1, "origin": [0, 0, 0], "negate": 0}
    fields |= {"mode": mode, "free_thresh": free, "occupied_thresh": occupied} | keys
    (folder / f"{name}.yaml").write_text(json.dumps(fields))
    return folder / f"{name}.yaml"


def geojson(points, lanes):
    """Each lane is two node ids, and perhaps more properties."""
    features = [
        {"properties": {"id": n}, "geometry": {"type": "Point", "coordinates": list(point)}}
        for n, point in enumerate(points)
    ]
    features += [
        {
            "properties": {"id": 1000 + n, "startid": start, "endid": end, **dict(*more)},
            "geometry": {"type": "LineString"},
        }
        for n, (start, end, *more) in enumerate(lanes)
    ]
    rows = ",\n".join(map(json.dumps, features))
    return f'{{"type": "FeatureCollection", "features": [\n{rows}\n]}}'
