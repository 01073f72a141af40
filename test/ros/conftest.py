"""Node tests run over real DDS, with each node in a process of its own."""

import contextlib
import importlib.util
import itertools
import os
from pathlib import Path

import pytest

from support.stage import Stage

HAS_ROS = all(importlib.util.find_spec(name) for name in ("rclpy", "tpg_ros.srv"))
collect_ignore_glob = [] if HAS_ROS else ["*test_*.py"]

_numbers = itertools.count()


def pytest_collection_modifyitems(config, items):
    """Now and then Fast DDS never matches a new process, or a busy computer holds a node up."""
    if config.pluginmanager.hasplugin("rerunfailures"):
        for item in items:
            if Path(__file__).parent in item.path.parents:
                item.add_marker(pytest.mark.flaky(reruns=1))


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    """Show what the processes of a failed test have logged."""
    report = (yield).get_result()
    for value in getattr(item, "funcargs", {}).values() if report.failed else ():
        if isinstance(stage := getattr(value, "stage", value), Stage):
            logs = stage.folder.glob("*.log")
            report.sections += [(log.name, log.read_text()[-3000:]) for log in logs]


@pytest.fixture(scope="session")
def ros():
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.shutdown()


@pytest.fixture(scope="session")
def new_stage(ros, tmp_path_factory):
    from support.client import Client

    @contextlib.contextmanager
    def open_stage():
        namespace = f"/test_{os.getpid()}_{next(_numbers)}"
        with contextlib.closing(Client(namespace)) as client, contextlib.ExitStack() as processes:
            yield Stage(namespace, tmp_path_factory.mktemp("stage"), client, processes)

    return open_stage


@pytest.fixture
def stage(new_stage):
    with new_stage() as stage:
        yield stage


@pytest.fixture(scope="module")
def shared_stage(new_stage):
    with new_stage() as stage:
        yield stage


@pytest.fixture(scope="module")
def office(new_stage):
    from support.office import Office

    with new_stage() as stage:
        yield Office(stage)
