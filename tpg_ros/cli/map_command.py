"""tpg map"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

from rich.console import Console

from tpg_ros.cli.terminal import plain
from tpg_ros.maps import load_map
from tpg_ros.mission import load_site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("map", type=Path, help="a map_server YAML file")
    add("--json", action="store_true", help="print JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the map (PNG, SVG or PDF)")
    add("--site", type=Path, help="also draw this site's places")


def run(arguments: argparse.Namespace, console: Console) -> int:
    occupancy = load_map(arguments.map)
    places = load_site(arguments.site).places if arguments.site else {}
    size = {"width": occupancy.width, "height": occupancy.height}
    counts = occupancy.counts()
    if arguments.json:
        position = {"resolution": occupancy.resolution, "origin": occupancy.origin}
        print(json.dumps(size | counts | position, indent=2))
    else:
        left, right, bottom, top = occupancy.extent
        console.print(f"{occupancy.width} x {occupancy.height} cells of {occupancy.resolution:g} m")
        console.print(f"x from {left:g} to {right:g} m, y from {bottom:g} to {top:g} m")
        console.print(plain(", ".join(f"{count} {kind}" for kind, count in counts.items())))
        if not arguments.plot:
            console.print("Add --plot map.png to draw it.")
    if arguments.plot:
        from tpg_ros.cli import picture  # Matplotlib takes a second to import.

        picture.draw_map(occupancy, places, arguments.plot)
    return 0
