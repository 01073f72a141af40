"""Where the project and the optional public data are."""

import json
import os
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("TPG_DATA") or ROOT.parent / "shared" / "data").resolve()
OFFICE = ROOT / "tpg_ros" / "cli" / "demo"


def recorded(name, folder="nav2-lengths"):
    """The lengths that Nav2's planner server returned on a map."""
    record = json.loads((DATA / folder / f"{name}.json").read_text())
    return record | {"map": DATA / record["map"]}


def released(part):
    """What the first release offered, which every later one must too."""
    return yaml.safe_load((ROOT / "test" / "released" / f"{part}.yaml").read_text())
