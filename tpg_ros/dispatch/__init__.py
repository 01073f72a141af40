"""A standing queue for a fleet: its ledger, and who gets what. There is no ROS in here."""

from tpg_ros.dispatch.dispatcher import Dispatcher
from tpg_ros.dispatch.job import Job, JobState
from tpg_ros.dispatch.ledger import Ledger
from tpg_ros.dispatch.rules import Rules

__all__ = ["Dispatcher", "Job", "JobState", "Ledger", "Rules"]
