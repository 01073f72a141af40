import math
import time

import pytest
from sensor_msgs.msg import BatteryState

from tpg_ros.errors import RobotStateError

TURTLEBOT_3 = {"battery_full": 100, "battery_empty": 28}
VOLTAGES = {"battery_empty_voltage": 11.0, "battery_full_voltage": 12.3}


def send(client, state, stamp=0, **fields):
    message = BatteryState(**fields)
    message.header.stamp.sec = int(stamp)
    publisher = client.create_publisher(BatteryState, "battery_state", 1)
    client.until(lambda: publisher.publish(message) or state.battery.reading_number)
    return publisher, message


@pytest.mark.parametrize(
    ("parameters", "fields", "charge"),
    [
        ({}, {"percentage": 0.5}, 0.5),
        (TURTLEBOT_3, {"percentage": 27.0}, 0.0),
        (TURTLEBOT_3, {"percentage": 64.0}, 0.5),
        (TURTLEBOT_3 | {"battery_empty": 0.28}, {"percentage": 64.0}, 0.5),
        ({"battery_full": 100}, {"percentage": 1.0, "charge": 0.03, "capacity": 3.0}, 0.01),
        ({}, {"percentage": 0.9, "capacity": 3.0}, 0.9),
        ({}, {"percentage": math.nan, "charge": 1.5, "capacity": 3.0}, 0.5),
        (VOLTAGES, {"percentage": math.nan, "voltage": 11.65}, 0.5),
    ],
)
def test_the_charge_is_what_the_robot_can_use(stage, robot_state, parameters, fields, charge):
    state = robot_state(**parameters)
    send(stage.client, state, **fields)
    assert state.charge() == pytest.approx(charge, abs=1e-5)


@pytest.mark.parametrize(
    ("parameters", "fields", "remedy"),
    [
        ({}, {"percentage": 1.0, "charge": 0.03, "capacity": 3.0}, "100%.* 1% of.*battery_full"),
        ({}, {"percentage": math.nan, "voltage": 12.0}, "battery_full_voltage.*use_battery"),
        ({"battery_empty": 28}, {"percentage": 0.5}, "battery_empty below battery_full"),
        (VOLTAGES, {"voltage": 24.0}, "voltage of 24"),
        ({"battery_full_voltage": 12.3}, {"voltage": 12.0}, "battery_empty_voltage"),
    ],
)
def test_an_unusable_reading_is_refused_with_a_remedy(
    stage, robot_state, parameters, fields, remedy
):
    state = robot_state(**parameters)
    send(stage.client, state, **fields)
    with pytest.raises(RobotStateError, match=remedy):
        state.charge()


@pytest.mark.parametrize(
    "stamp", [12, time.time() - 60, time.time() + 3600], ids=["sim time", "behind", "ahead"]
)
def test_a_reading_is_fresh_by_its_arrival_whatever_its_clock(stage, robot_state, stamp):
    state = robot_state()
    send(stage.client, state, stamp, percentage=0.5)
    assert state.charge() == 0.5


def test_a_driver_that_repeats_one_old_reading_is_stale(stage, robot_state):
    client, state = stage.client, robot_state(battery_timeout=0.1)
    publisher, message = send(client, state, 12, percentage=0.5)
    client.until(lambda: publisher.publish(message) or not state.battery.is_fresh, timeout=10)
    with pytest.raises(RobotStateError, match="stale"):
        state.charge()
