"""Simulated days: beside the rule that most sites begin with, and under faults."""

import dataclasses
from collections import Counter

from benchmarks.measuring import Rows, verdict
from support.data import recorded
from support.fleet_faults import fault_day
from tpg_ros.dispatch import JobState
from tpg_ros.dispatch.briefing import Briefing
from tpg_ros.dispatch.simulation.day import Day
from tpg_ros.dispatch.simulation.demand import random_jobs
from tpg_ros.dispatch.simulation.summary import summarise
from tpg_ros.mission import Limits, Location, Robot, Site
from tpg_ros.planning import Action, FleetPlan, Tour, Waypoint
from tpg_ros.trips import Monitor
from tpg_ros.trips.of_site import site_trips

_HOURS = 8
# By the seconds of work for each, the jobs with which the simple rule keeps five robots 80% busy.
_JOBS = {60: 620, 10: 850}
_FAULT_DAYS = range(1000, 3000)


def hospital(robots: int, slots: int = 1, work: float = 60) -> Site:
    record = recorded("aws_hospital")
    places = [Location(*place, name=f"p{n}") for n, place in enumerate(record["places"][:35])]
    return Site(
        map=record["map"],
        places={place.name: place for place in places},
        robots=[Robot(f"r{n}", home=places[n % 5]) for n in range(robots)],
        limits=Limits(speed=0.5, service_time=work, carry_slots=slots),
    )


class NearestFree(Day):
    """The oldest job goes to the nearest robot that has none. All else is the same."""

    def plan(self, briefing: Briefing) -> FleetPlan:
        jobs, tours = self.dispatcher.queue.open, []
        busy = {job.robot for job in jobs.values() if job.state is JobState.RUNNING}
        free = [robot for robot in briefing.mission.robots if robot.name not in busy]
        for job in (job for job in jobs.values() if job.state is not JobState.RUNNING):
            if not free:
                break
            poses = [job.task.source.pose, *(robot.start.pose for robot in free)]
            robot = free.pop(int(self._trips.lengths(poses, Monitor())[1:, 0].argmin()))
            actions = (Action.START, Action.PICK_UP, Action.DROP_OFF)
            stops = (Waypoint(x=0, y=0, yaw=0, action=a, task_id=job.id) for a in actions)
            tours.append(Tour(waypoints=tuple(stops), robot=robot.name))
        return FleetPlan(tours=tuple(tours))


def day(seed: int = 0, hours: float = _HOURS) -> Rows:
    yield [
        "Work, s",
        "Policy",
        "Slots",
        "Busy",
        "Mean, s",
        "95%, s",
        "Below the rule",
        "Target: 30%",
    ]
    for work in _JOBS:
        yield from ([str(work), *row] for row in _policies(work, seed, hours))


def _policies(work: int, seed: int, hours: float) -> Rows:
    rule = None
    for kind, slots in ((NearestFree, 1), (Day, 1), (Day, 3)):
        site = hospital(5, slots, work)
        jobs = random_jobs(site, round(_JOBS[work] * hours / _HOURS), hours, seed)
        played = kind(site.mission(jobs), site_trips(site, threads=1))
        played.play()
        summary = summarise(played)
        assert not summary.not_done, summary.not_done
        rule = rule or summary
        gain = 1 - summary.delivery.mean / rule.delivery.mean
        busy = sum(robot.busy for robot in summary.robots) / len(summary.robots)
        mean, _, p95, _ = dataclasses.astuple(summary.delivery)
        figures = [str(slots), f"{busy:.0%}", f"{mean:.0f}", f"{p95:.0f}"]
        if summary is rule:
            yield ["nearest free robot", *figures, "", ""]
        else:
            yield ["dispatcher", *figures, f"{gain:.0%}", verdict(gain >= 0.3)]


def faults() -> Rows:
    """A day in which a job is lost, doubled or wrongly booked raises an error."""
    counts: Counter[str] = Counter()
    for seed in _FAULT_DAYS:
        played = fault_day(seed)
        counts += played.faults + Counter(job.state.value for job in played.ledger.all_jobs())
    yield [f"In {len(_FAULT_DAYS)} days", "Times"]
    yield from ([name, str(count)] for name, count in counts.most_common())
