"""A mission and its trips in, a tour out."""

from tpg_ros.planning.check import check_fleet_plan, check_tour
from tpg_ros.planning.confirming import ConfirmingPlanner
from tpg_ros.planning.plan import plan_fleet, plan_tour, warm_up
from tpg_ros.planning.settings import Settings
from tpg_ros.planning.tour import Action, FleetPlan, SkippedTask, Tour, Waypoint

__all__ = [
    "Action",
    "ConfirmingPlanner",
    "FleetPlan",
    "Settings",
    "SkippedTask",
    "Tour",
    "Waypoint",
    "check_fleet_plan",
    "check_tour",
    "plan_fleet",
    "plan_tour",
    "warm_up",
]
