"""Numbers only: stops in time, with windows, loads and chargers. See docs/scheduler.md."""

from tpg_ros.scheduler.pipeline import Schedule, schedule, stranded
from tpg_ros.scheduler.problem import Charger, Job, Objective, Problem, Robot, Supply
from tpg_ros.scheduler.visits import Call, Timekeeper, Timetable, Visit

__all__ = [
    "Call",
    "Charger",
    "Job",
    "Objective",
    "Problem",
    "Robot",
    "Schedule",
    "Supply",
    "Timekeeper",
    "Timetable",
    "Visit",
    "schedule",
    "stranded",
]
