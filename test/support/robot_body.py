"""The stand-in robot's wheels and battery, and what they publish."""

import math
import time

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState

from tpg_ros.ros.clients.robot_state import LATCHED

TICK = 0.02
CHARGE_A_TICK = 0.05


class Body:
    def __init__(self, node):
        self.is_driving = False
        self._node = node
        self._pose = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
        self._odometry = node.create_publisher(Odometry, "odom", 100)
        self._truth = node.create_publisher(Odometry, "true_pose", 1)
        self._clock = self._battery = None
        self._sim_time, self._ticked = 1.0, time.monotonic()

    def reset(self, behaviour):
        self._behaviour = behaviour
        self.here = tuple(behaviour.get("start", behaviour["home"]))
        self.charge, self.is_docked = behaviour.get("charge", 1.0), bool(behaviour.get("docked"))
        self.metres = 0.0

    def follow(self, path, stop, speed=None):
        """Return why it ended early, if it did."""
        reach, speed = (
            self._behaviour.get("range", 1000),
            speed or self._behaviour.get("speed", 100),
        )
        for point in path:
            step = math.dist(self.here, point)
            if ending := stop():
                return ending
            if self.charge < step / reach:
                return "flat"
            self.take(step / speed)
            self.charge -= step / reach
            self.metres += step
            self.here = tuple(map(float, point))
        return None

    def take(self, seconds):
        if "clock_rate" not in self._behaviour:
            time.sleep(seconds)
            return
        time.sleep(seconds / self._behaviour["clock_rate"])
        while self._behaviour.get("paused") and not self._node.stopping:
            time.sleep(TICK)

    def tick(self):
        behaviour = self._behaviour
        if "clock_rate" in behaviour:
            self._simulate()
        if behaviour.get("paused"):
            return
        at_home = math.dist(self.here, behaviour["home"]) < 0.1 and not self.is_driving
        has_power = self.is_docked or (at_home and not behaviour.get("needs_dock"))
        at_charger = any(math.dist(self.here, c) < 0.1 for c in behaviour.get("chargers", ()))
        if (has_power or at_charger) and not behaviour.get("no_charger"):
            self.charge = min(1.0, self.charge + CHARGE_A_TICK)
        is_localised = self.metres <= behaviour.get("localiser_dies_after", math.inf)
        here = self.here
        for publisher in [self._pose] * is_localised + [self._odometry]:
            message = publisher.msg_type()
            position = message.pose.pose.position
            position.x, position.y = map(float, here)
            publisher.publish(message)
        if not behaviour.get("no_battery"):
            create = self._node.create_publisher
            self._battery = self._battery or create(BatteryState, "battery_state", 10)
            self._battery.publish(self._battery_state())

    def _simulate(self):
        behaviour, before, self._ticked = self._behaviour, self._ticked, time.monotonic()
        if not behaviour.get("paused"):
            self._sim_time += (self._ticked - before) * behaviour["clock_rate"]
        self._clock = self._clock or self._node.create_publisher(Clock, "/clock", 1)
        self._clock.publish(Clock(clock=Time(seconds=self._sim_time).to_msg()))
        truth, error = Odometry(), behaviour.get("localiser_error", 0.0)
        truth.pose.pose.position.x = float(self.here[0] + error)
        truth.pose.pose.position.y = float(self.here[1])
        self._truth.publish(truth)

    def _battery_state(self):
        status = "DISCHARGING"
        if self.is_docked:
            status = "FULL" if self.charge == 1 else "CHARGING"
        fields = {
            "percentage": float(self.charge),
            "power_supply_status": getattr(BatteryState, f"POWER_SUPPLY_STATUS_{status}"),
        }
        return BatteryState(**fields | self._behaviour.get("battery", {}))
