"""Settings for all tests: seeded Hypothesis, loopback-only ROS, and the optional data."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

HERE = Path(__file__).resolve().parent

# The source folder would hide the generated msg, srv and action modules of a colcon install.
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != HERE.parent]
if PathFinder.find_spec("tpg_ros") is None:
    sys.path.append(str(HERE.parent))
sys.path.insert(0, str(HERE))

from support import data, processes  # noqa: E402

processes.isolate()
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture
def shared_data():
    if not data.DATA.is_dir():
        pytest.skip(f"the public data is not in {data.DATA}; set TPG_DATA")
    return data.DATA


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a new file, and return its path."""

    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file
