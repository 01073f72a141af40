"""Seeded days in which robots and the dispatcher die, come back and are cut off from each other."""

import dataclasses
import json
import random
from collections import Counter

from tpg_ros.dispatch import Dispatcher, JobState, Rules
from tpg_ros.dispatch.simulation.day import Day
from tpg_ros.execution import Outcome, Policy, Result, State, progress_file
from tpg_ros.execution.duty import Duty
from tpg_ros.mission import Limits, Location, Mission, Robot, Task, TaskType
from tpg_ros.planning import Action
from tpg_ros.trips import StraightTrips

STORM = 400  # Seconds, after which nothing more goes wrong.


class Memory:
    """A progress file that needs no disk."""

    path, text = "memory", None

    def save(self, record):
        self.text = json.dumps(progress_file._encode(record))

    def load(self):
        return self.text and progress_file._decode(json.loads(self.text))


class StormyDay(Day):
    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        super().__init__(_mission(chance), StraightTrips(), Rules(robot_timeout=25))
        self.files = {name: Memory() for name in self.bodies}
        self.duties = {name: Duty(file, Policy()) for name, file in self.files.items()}
        self.faults, self.done = Counter(), Counter()
        self.carrier, self.acknowledged = {}, set()  # By task id, the robot that has its item.
        self._until = Counter()  # When each fault is over.
        self._in_flight = []
        for name, body in self.bodies.items():
            body.end = lambda name=name, end=body.end: self._end_step(name, end)

    def has(self, *fault):
        return self._until[fault] > self.now

    def happens(self, fault, share):
        has_struck = self.now < self.began + STORM and self.chance.random() < share
        self.faults[fault] += has_struck
        return has_struck

    def advance(self):
        super().advance()
        if not self.has("dispatcher") and self.happens("dispatcher dies", 0.03):
            self._until["dispatcher",] = self.now + self.chance.uniform(0, 60)
            self._needs_restart = True
        if self._needs_restart and not self.has("dispatcher"):
            self.dispatcher = Dispatcher(self.site, self.ledger, lambda: self.now, self.rules)
            self._needs_restart = False
        for name in self.bodies:
            for way in self.chance.choice([["up"], ["down"], ["up", "down"]]):
                if self.happens("cut off", 0.02):
                    self._until[way, name] = self.now + self.chance.uniform(5, 150)
            if self.happens("robot dies", 0.015):
                self._kill(name)
        if not self.has("dispatcher"):
            self._operate()

    _needs_restart = False

    def submit(self, tasks):
        """A client sends its jobs until it has had a reply."""
        if not self.has("dispatcher"):
            super().submit(tasks)
        if self.has("dispatcher") or self.happens("reply lost", 0.2):
            self.arrivals.appendleft((self.now - self.began + 5, tasks))
        else:
            self.acknowledged |= {task.id for task in tasks}

    def think(self):
        return not self.has("dispatcher") and super().think()

    def exchange(self, name):
        if not self.has("dead", name):
            self._send("up", name, self.duties[name].report(self.bodies[name].observe()))
        while due := [entry for entry in self._in_flight if entry[0] <= self.now]:
            self._in_flight = [entry for entry in self._in_flight if entry[0] > self.now]
            for _, way, robot, message in due:
                if way == "up" and not self.has("dispatcher"):
                    self._send("down", robot, self.dispatcher.hear(robot, message))
                elif way == "down" and not self.has("dead", robot):
                    self.duties[robot].hear(message, self.now)

    def work(self, name):
        if not self.has("dead", name):
            super().work(name)

    def _send(self, way, name, message):
        if not self.has(way, name) and not self.happens("message lost", 0.05):
            delays = [0] if not self.happens("overtaken", 0.08) else [self.chance.uniform(1, 20)]
            delays += [self.chance.uniform(1, 20)] * self.happens("repeated", 0.05)
            self._in_flight += [(self.now + delay, way, name, message) for delay in delays]

    def _kill(self, name):
        body = self.bodies[name]
        if body.step and body.step.state is State.HANDLING and self.chance.random() < 0.5:
            body.due = self.now  # The handler finishes, and nobody hears of it.
        if body.step:
            body.end()
        if self.happens("file lost", 0.15):
            self.files[name].text = None
        self.duties[name] = Duty(self.files[name], Policy())
        self._until["dead", name] = self.now + self.chance.uniform(1, 200)

    def _end_step(self, name, end):
        step = self.bodies[name].step
        may_fail = step.state in (State.DRIVING, State.HANDLING, State.DOCKING)
        if may_fail and self.happens("step fails", 0.06):
            self.bodies[name].due = self.now + 1
            end()
            return Outcome(Result.FAILED, "it went wrong")
        outcome = end()
        if step.state is State.HANDLING and outcome.result is Result.DONE:
            self._change_hands(name, step)
        return outcome

    def _change_hands(self, name, step):
        (task,) = step.tasks
        assert not self.done[task.id], f"{task.id} is worked on after it was done"
        if step.waypoint.action is Action.PICK_UP:
            assert self.carrier.setdefault(task.id, name) == name, "the item is on another robot"
            return
        if task.type is TaskType.BRING:
            assert self.carrier.pop(task.id, None) == name, "it does not have the item"
        if not step.returning:
            assert all(self.done[other] for other in self.ledger.find(task.id).task.after)
            self.done[task.id] += 1

    def _operate(self):
        """An operator tells the truth, and looks only at a robot that has stopped doing the job."""
        for job in list(self.dispatcher.queue.open.values()):
            if job.state is JobState.UNCERTAIN and self._has_let_go(job):
                self.carrier.pop(job.id, None)
                self.dispatcher.settle(job.id, "completed" if self.done[job.id] else "again")
                self.faults["settled"] += 1
            elif job.state is JobState.RUNNING and job.id not in self.carrier:
                member = self.dispatcher.members[job.robot]
                if not member.has_on_board(job) and self.happens("recalled", 0.01):
                    self.dispatcher.cancel([job.id])

    def _has_let_go(self, job):
        if self.has("dead", job.robot):
            return not any(entry[2] == job.robot for entry in self._in_flight)
        record = self.duties[job.robot].record
        is_lost = record and record.badge.life != job.life
        return is_lost or (record and job.id in {e.task_id for e in record.badge.endings})


def fault_day(seed):
    """Assert that each job has ended in one state that is true, and return the day."""
    day = StormyDay(seed)
    day.play()
    jobs = list(day.ledger.all_jobs())
    assert sorted(job.id for job in jobs) == sorted(day.acknowledged), "a job is lost or doubled"
    for job in jobs:
        endings = [e for e in day.ledger.history(job.id) if e.state.name in _ENDS]
        assert len(endings) == 1, f"{job.id} is {job.state.value}: {job.message}"
        assert day.done[job.id] == (job.state is JobState.COMPLETED), f"{job.id} is {job.state}"
    assert not day.carrier, "an item is left on a robot"
    return day


_ENDS = ("COMPLETED", "FAILED", "CANCELLED")


def _mission(chance):
    def place():
        return Location(chance.uniform(0, 20), chance.uniform(0, 20))

    tasks = []
    for number in range(6):
        kind = chance.choice([TaskType.BRING, *TaskType])
        task = Task(kind, place(), source=place() if kind is TaskType.BRING else None)
        after = [chance.choice(tasks).id] if tasks and chance.random() < 0.15 else []
        arrival = chance.choice([0, chance.uniform(0, 200)])
        tasks.append(dataclasses.replace(task, id=f"j{number}", after=after, earliest=arrival))
    limits = Limits(speed=0.6, service_time=12, carry_slots=chance.randint(1, 3))
    robots = [Robot(f"r{number}", home=place()) for number in range(chance.randint(1, 3))]
    return Mission(robots[0].home, tasks, limits=limits, robots=robots)
