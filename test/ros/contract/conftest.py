"""What we rely on from Nav2. Each test runs unchanged on the stand-ins and on the real servers.

Where the two differ, the stand-in is wrong.
"""

import pytest

SIDES = ["stand-in", "real"]


def _side(name, stage):
    from support.nav2_sides import RealNav2, StandIns, missing_packages

    if name == "stand-in":
        return StandIns(stage)
    if missing := missing_packages():
        pytest.skip(f"Nav2 is not installed: {len(missing)} packages, such as {missing[0]}")
    return RealNav2(stage)


@pytest.fixture(params=SIDES)
def fresh(request, stage):
    """For a test that spoils it."""
    return _side(request.param, stage)


@pytest.fixture(scope="module", params=SIDES)
def side(request, new_stage):
    with new_stage() as stage:
        yield _side(request.param, stage)


@pytest.fixture(scope="module")
def started(side):
    side.start_robot()
    return side
