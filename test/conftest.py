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
from support.browser import HOW_TO_INSTALL, Operator, chromium, find_browser  # noqa: E402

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


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="run 'pip install playwright'; ./dev test does")
    if not find_browser():
        pytest.skip(HOW_TO_INSTALL)
    with chromium() as started:
        yield started


@pytest.fixture
def operator(browser):
    """Open a console's page. A script's error or a breach of the content policy fails the test."""
    opened = []
    yield lambda url, **options: opened.append(Operator(browser, url, **options)) or opened[-1]
    for one in opened:
        one.close()
    assert [fault for one in opened for fault in one.faults] == []
