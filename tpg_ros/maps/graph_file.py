"""Load Nav2's GeoJSON route graph, or one level of Open-RMF's navigation graph."""

from __future__ import annotations

import contextlib
import functools
import json
import math
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tpg_ros.errors import InputError
from tpg_ros.files.text import as_number, folded, quoted, read_text, stamp_of, suggestion
from tpg_ros.files.tree import Node
from tpg_ros.files.yaml_file import parse_yaml
from tpg_ros.maps.graph import MAX_LANES, MAX_NODES, RouteGraph

MAX_GRAPH_BYTES = 64 * 2**20

_MOST_YAML_VALUES = 1_000_000
_FAR = 1e8  # Metres.


def load_graph(
    path: str | os.PathLike[str], level: str = "", frame: str = "map", encoding: str | None = None
) -> RouteGraph:
    """`level` is needed where Open-RMF's file has several. Each node must be in `frame`."""
    path = Path(path)
    text = read_text(path, encoding, MAX_GRAPH_BYTES)
    if path.suffix.lower() in (".geojson", ".json") or '"FeatureCollection"' in text[:2000]:
        graph = _from_geojson(text, str(path), frame)
    else:
        graph = _from_rmf(parse_yaml(text, str(path), most_values=_MOST_YAML_VALUES), level)
    if not graph.lanes:
        raise Node(str(path), 1).error("the graph has no lanes")
    return graph.finished()


@dataclass(frozen=True)
class GraphFile:
    path: Path
    level: str = ""
    frame: str = "map"
    encoding: str | None = None

    def load(self) -> RouteGraph:
        """It is read again only once it has changed."""
        return _load_once(self, stamp_of(self.path))


@functools.lru_cache(maxsize=2)
def _load_once(file: GraphFile, stamp: object) -> RouteGraph:
    return load_graph(file.path, file.level, file.frame, file.encoding)


@dataclass
class _Draft:
    points: list[tuple[float, float]] = field(default_factory=list)
    lanes: list[tuple[int, int, float, float, float]] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)

    def add_node(self, x: float, y: float) -> int:
        if not (abs(x) <= _FAR and abs(y) <= _FAR):
            raise InputError(f"a node must lie within ±{_FAR:g} m")
        if len(self.points) == MAX_NODES:
            raise InputError(f"more than the limit of {MAX_NODES:,} nodes")
        self.points.append((x, y))
        return len(self.points) - 1

    def add_lane(
        self, start: int, end: int, share: float = 0, limit: float = 0, cost: float = math.nan
    ) -> None:
        """A limit of 0 is none."""
        if not (0 <= share <= 1 and limit >= 0) or cost <= 0:
            raise InputError("a lane's speed limit or cost is out of range")
        if len(self.lanes) == MAX_LANES:
            raise InputError(f"more than the limit of {MAX_LANES:,} lanes")
        self.lanes.append((start, end, share or 1.0, limit or math.inf, cost))

    def finished(self) -> RouteGraph:
        table = np.array(self.lanes)
        lanes = table[:, :2].astype(np.int64)
        return RouteGraph(np.array(self.points), lanes, *table[:, 2:].T.copy(), names=self.names)  # type: ignore[misc]


def _from_geojson(text: str, file: str, frame: str) -> _Draft:
    """As Nav2 does, this ignores the `crs` and a lane's own coordinates."""
    try:
        root = json.loads(text)
    except json.JSONDecodeError as error:
        raise Node(file, error.lineno).error(f"not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise Node(file, 1).error(
            "the JSON is nested too deeply, or a number is too long"
        ) from None
    features = root.get("features") if isinstance(root, dict) else None
    if not isinstance(features, list):
        raise Node(file, 1).error("a GeoJSON graph needs a list of 'features'")
    graph, nodes = _Draft(), dict[float, int]()

    def each(kinds: tuple[str, ...], read: Callable[[Any], None]) -> None:
        for number, feature in enumerate(features):
            try:
                if feature["geometry"]["type"] in kinds:
                    read(feature)
            except (InputError, LookupError, TypeError, AttributeError) as error:
                cause = f"it has no {error}" if isinstance(error, KeyError) else "it is malformed"
                cause = str(error) if isinstance(error, InputError) else cause
                line = _line_of_feature(text, number)
                raise Node(file, line).error(f"feature {number + 1}: {cause}") from None

    each(("Point",), lambda feature: _read_point(feature, graph, nodes, frame))
    each(("LineString", "MultiLineString"), lambda f: _read_edge(f["properties"], graph, nodes))
    return graph


def _read_point(feature: Any, graph: _Draft, nodes: dict[float, int], frame: str) -> None:
    properties, coordinates = feature["properties"], feature["geometry"]["coordinates"]
    if (its_frame := str(properties.get("frame") or frame)).lstrip("/") != frame:
        raise InputError(f"it is in the frame {quoted(its_frame)}, and the map_frame is '{frame}'")
    if (node_id := _number(properties["id"], "id")) in nodes:
        raise InputError(f"two nodes have the id {node_id:g}")
    nodes[node_id] = graph.add_node(_number(coordinates[0], "x"), _number(coordinates[1], "y"))


def _read_edge(properties: Any, graph: _Draft, nodes: dict[float, int]) -> None:
    ends = [_number(properties[key], key) for key in ("startid", "endid")]
    if missing := [node_id for node_id in ends if node_id not in nodes]:
        raise InputError(f"no node has the id {missing[0]:g}")
    start, end = (nodes[node_id] for node_id in ends)
    metadata = properties.get("metadata") or {}
    share, limit, seconds = (
        _number(metadata.get(key) or 0, key)
        for key in ("speed_limit", "abs_speed_limit", "abs_time_taken")
    )
    if seconds > 0:
        limit = math.dist(graph.points[start], graph.points[end]) / seconds
    is_fixed = properties.get("overridable") is False and properties.get("cost") is not None
    cost = _number(properties["cost"], "cost") if is_fixed else math.nan
    # Nav2 has speed_limit both as a share and as a percentage. Nobody means 1% or less.
    graph.add_lane(start, end, share / 100 if share > 1 else share, limit, cost)


def _number(value: Any, what: str) -> float:
    number = as_number(value) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, int | float) or not abs(number) < 1e18:
        raise InputError(f"{what} must be a number, not {quoted(value)}")
    return float(number)


def _line_of_feature(text: str, number: int) -> int:
    """Lines are counted only for an error, since keeping them would make a large file slow."""
    opening, gap = re.search(r'"features"\s*:\s*\[\s*', text), re.compile(r"\s*,\s*")
    position = opening.end() if opening else 0
    with contextlib.suppress(ValueError):
        for _ in range(number):
            end = json.JSONDecoder().raw_decode(text, position)[1]
            position = found.end() if (found := gap.match(text, end)) else end
    return text.count("\n", 0, position) + 1


def _from_rmf(root: Node, level: str) -> _Draft:
    if (levels := _child(root, "levels", "the file")) is None:
        raise root.error("this is neither GeoJSON nor Open-RMF's graph, which has 'levels'")
    floors = {name.text("a level"): value for name, value in levels.pairs("levels")}
    if (level or len(floors) != 1) and level not in floors:
        problem = f"there is no level {quoted(level)}" if level else "name one with graph_level"
        raise levels.error(
            f"the graph has {len(floors)} levels; {problem}{suggestion(level, floors)}"
        )
    floor, graph = floors[level or next(iter(floors))], _Draft()
    for row, x, y, options in _rows(floor, "vertices"):
        with row.blamed():
            node = graph.add_node(x, y)
        if "name" in options and (name := options["name"].text("name")):
            graph.names[name] = node
    for row, start, end, options in _rows(floor, "lanes"):
        if "bidirectional" in options:
            raise row.error("this is a building map; name the graph that is generated from it")
        if not all(index in range(len(graph.points)) for index in _whole(start, end)):
            raise row.error(f"a lane must join two of the {len(graph.points)} vertices")
        limit = options["speed_limit"].number("speed_limit") if "speed_limit" in options else 0.0
        with row.blamed():
            graph.add_lane(int(start), int(end), limit=limit)
    return graph


def _whole(*numbers: float) -> list[int]:
    return [int(number) if number.is_integer() else -1 for number in numbers]


def _rows(floor: Node, key: str) -> Iterator[tuple[Node, float, float, dict[str, Node]]]:
    if (rows := _child(floor, key, "a level")) is None:
        raise floor.error(f"a level needs '{key}'")
    for row in rows.items(key):
        entries = row.items(f"each of the {key}")
        if len(entries) not in (2, 3):
            raise row.error(
                f"each of the {key} must be two numbers and its options. A building map, in "
                "pixels, will not do: name the graph that is generated from it"
            )
        options = {folded(k.value): v for e in entries[2:] for k, v in e.pairs("the options")}
        yield (
            row,
            entries[0].number(f"a value in {key}"),
            entries[1].number(f"a value in {key}"),
            options,
        )


def _child(node: Node, key: str, what: str) -> Node | None:
    return next((value for name, value in node.pairs(what) if folded(name.value) == key), None)
