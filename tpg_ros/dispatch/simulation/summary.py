"""What a simulated day came to. Times are seconds."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from tpg_ros.dispatch.job import JobState
from tpg_ros.dispatch.simulation.day import Day


@dataclass(frozen=True)
class Spread:
    mean: float
    median: float
    p95: float
    worst: float

    @classmethod
    def of(cls, values: list[float]) -> Spread:
        values = values or [0.0]
        return cls(float(np.mean(values)), *map(float, np.percentile(values, [50, 95, 100])))


@dataclass(frozen=True)
class RobotsDay:
    name: str
    jobs: int
    distance: float
    busy: float  # The share of the day in which it had a job.
    charging_time: float
    charged: float  # Wh.


@dataclass(frozen=True)
class Summary:
    duration: float
    jobs: int
    completed: int
    waiting: Spread  # From the request until a robot sets out for it.
    delivery: Spread  # From the request until it is complete.
    late: int
    lateness: float  # The sum, over the jobs that were completed.
    distance: float
    robots: list[RobotsDay]
    not_done: dict[str, str]  # By id, why.


def summarise(day: Day) -> Summary:
    jobs, duration = list(day.ledger.all_jobs()), day.now - day.began
    done = [job for job in jobs if job.state is JobState.COMPLETED]
    counts = Counter(job.robot for job in done)
    delays = [day.worked_at[job.id] - job.latest for job in done if job.latest]
    robots = [
        RobotsDay(
            name,
            counts[name],
            body.metres,
            body.seconds["busy"] / max(duration, 1e-9),
            body.seconds["charging"],
            body.charged,
        )
        for name, body in day.bodies.items()
    ]
    return Summary(
        duration=duration,
        jobs=len(jobs),
        completed=len(done),
        waiting=Spread.of([(job.begun or 0.0) - job.submitted for job in done]),
        delivery=Spread.of([(job.ended or 0.0) - job.submitted for job in done]),
        late=sum(delay > 0.5 for delay in delays),
        lateness=sum(delay for delay in delays if delay > 0.5),
        distance=sum(robot.distance for robot in robots),
        robots=robots,
        not_done={
            job.id: day.dispatcher.causes.get(job.id) or job.message or job.state.value
            for job in jobs
            if job.state is not JobState.COMPLETED
        },
    )
