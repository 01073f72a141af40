"""A robot's side of working for a dispatcher: which jobs it holds, and when it sets out."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
import uuid

from tpg_ros.errors import HandlerError, RobotTakenError, SavedRunError, TpgError
from tpg_ros.execution import orders as words
from tpg_ros.execution.orders import JobNews, Orders, Report, Ticket
from tpg_ros.execution.policy import Policy
from tpg_ros.execution.progress_file import ProgressFile
from tpg_ros.execution.record import Badge, FailedTask, RunRecord
from tpg_ros.execution.runner import UNPAUSABLE
from tpg_ros.execution.spell import Spell, with_way_to_charger
from tpg_ros.execution.start import fresh_record
from tpg_ros.execution.steps import Observation, Outcome, Result, State, Step
from tpg_ros.mission import Pose, Task
from tpg_ros.mission.times import Calendar

_LONGEST_REST = 600.0  # Seconds after a fault. Each in a row doubles the rest, up to this.
_LOYALTY = 10.0  # Seconds for which one dispatcher must be silent, before another is obeyed.


class Duty:
    """It does no input or output but to its file, and takes no lock.

    While `wants_spell`: `begin`, then `next_step`, do it, and `finish`, until there is no step.
    """

    def __init__(self, file: ProgressFile, policy: Policy) -> None:
        self.policy = policy
        self.is_held = False  # By someone at the robot, until they resume it.
        self.answered = 0  # The newest of its reports that orders have answered.
        self.record: RunRecord | None = None
        self._file = file
        self._orders: Orders | None = None
        self._heard_at = -math.inf
        self._spell: Spell | None = None  # The last one, which still knows what is left.
        self._is_working = self._is_settled = False
        self._step: Step | None = None
        self._step_began = 0.0
        self._reports = self._faults = 0
        self.fault, self._rest_until = "", -math.inf

    def step_aside(self) -> None:
        """Someone else is about to use the robot and its file."""
        self.record = self._spell = self._orders = None
        self._is_settled = False

    def hear(self, orders: Orders, clock: float) -> None:
        if not self._serves(orders, clock):
            return
        assert self.record is not None
        if self._orders and orders.resumes > self._orders.resumes:
            self.resume()
        self._orders, self._heard_at = orders, clock
        if orders.life != self.record.badge.life:
            return
        before = self._papers()
        self._drop_void_tickets(orders)
        if not (self._is_working or self.record.pending):
            self._take_base(orders, clock)
        for ticket in sorted(orders.tickets, key=lambda ticket: ticket.number):
            self._take(ticket, clock)
        if not self._is_working and not self._may_work(clock):
            self._give_back()
        if self._papers() != before:
            self.save()
        self.answered = max(self.answered, orders.answers)

    def report(self, observation: Observation) -> Report:
        self._reports += 1
        step, record, clock = self._step, self.record, observation.clock
        report = Report(
            number=self._reports,
            state=self._state(clock),
            message=self.fault,
            location=observation.location,
            charge=observation.charge,
        )
        if record is None:
            return report
        outlook = None
        if self._spell and not self.fault and self._may_work(clock):
            outlook = self._spell.when_free(step, clock - self._step_began, observation)
        is_between_jobs = step is None or not record.pending
        has_next = any(not task.on_board for task in record.pending.values())
        is_at_stop = step is not None and step.state in (State.DRIVING, State.HANDLING)
        return dataclasses.replace(
            report,
            ledger=record.badge.ledger,
            life=record.badge.life,
            last_ticket=record.badge.last_ticket,
            jobs=self._news(record),
            goal=Pose(step.waypoint.x, step.waypoint.y) if step and is_at_stop else None,
            task_id=step.waypoint.task_id if step and is_at_stop else "",
            wants_work=bool(outlook) and is_between_jobs and not has_next,
            outlook=outlook,
        )

    def resume(self) -> None:
        self.is_held, self._rest_until = False, -math.inf

    def wants_spell(self, observation: Observation) -> bool:
        """Only with orders that are meant for it, since they may void what the file holds."""
        record, orders = self.record, self._orders
        if not (record and orders and orders.life == record.badge.life):
            return False
        is_low = bool(self._spell and self._spell.wants_top_up(observation))
        is_low &= observation.clock > self._step_began + _LONGEST_REST
        has_cause = bool(record.pending) or not self._is_settled or is_low
        return has_cause and self._may_work(observation.clock) and not self._is_working

    def begin(self) -> None:
        assert self.record is not None
        self._spell = Spell(self.record, self.policy)
        self._is_working, self._is_settled, self.fault = True, False, ""

    def next_step(self, observation: Observation) -> Step | None:
        assert self._spell is not None
        spell, step = self._spell, None
        if self._may_work(observation.clock) or spell.error:
            step = spell.next_step(observation)
            self._is_settled = step is None and not spell.error
        self._step, self._step_began = step, observation.clock
        if spell.error or (step is None and spell.agenda.is_abandoned):
            self.halt(
                spell.error or TpgError("no slot is free; settle its uncertain job"),
                observation.clock,
            )
            return None
        if step is None:
            self._is_working = False
            self._give_back()
        self.save()
        return step

    def must_end(self, observation: Observation) -> bool:
        """Ask this often during a step."""
        step, spell = self._step, self._spell
        assert step is not None
        assert spell is not None
        if step.state not in UNPAUSABLE and not self._may_work(observation.clock):
            return True
        return step.state is State.DRIVING and (spell.watch(observation) or spell.has_new_errand)

    def finish(self, outcome: Outcome) -> bool:
        """Return whether a stop is behind it, so that it is time to ask for more."""
        step, spell, self._step = self._step, self._spell, None
        assert step is not None
        assert spell is not None
        spell.report(step, outcome)
        if step.state is State.HANDLING and outcome.result is Result.DONE:
            self._faults = 0
        self.save()
        return step.state is State.HANDLING

    def halt(self, error: TpgError, clock: float) -> None:
        """Give back what is not begun. Try again later, unless a person must look first."""
        was_at_work = self._is_working
        self._is_working = self._is_settled = False
        self._step, self.fault = None, str(error)
        self.is_held |= was_at_work and isinstance(error, RobotTakenError | HandlerError)
        rest = max(self.policy.retry_delay, 1.0) * 2 ** min(self._faults, 10)
        self._faults, self._rest_until = self._faults + 1, clock + min(rest, _LONGEST_REST)
        is_unsaved = isinstance(error, SavedRunError)
        if self.record and not is_unsaved:
            self.record.settle_interrupted_handler()
            self._give_back()
            try:
                self.save()
            except SavedRunError:
                is_unsaved = True
        if is_unsaved:  # What is not on disk must not be acted on.
            self.step_aside()

    def save(self) -> None:
        if self.record:
            _collect_endings(self.record)
            self._file.save(self.record)

    def _serves(self, orders: Orders, clock: float) -> bool:
        if self.record is None:
            if clock < self._rest_until:
                return False
            self.record = self._load(orders)
        badge = self.record.badge
        if badge.ledger == orders.ledger:
            return True
        is_bound = badge.ledger and clock < self._heard_at + _LOYALTY
        if is_bound or self._is_working:
            return False
        self._give_back()
        if self.record.pending or self.record.stuck:
            self.fault = "it holds items of another ledger's jobs; resume or discard its saved run"
            return False
        self.record.badge = Badge(orders.ledger, uuid.uuid4().hex)
        self.save()
        return True

    def _load(self, orders: Orders) -> RunRecord:
        saved = self._file.load()
        if saved is None:
            return fresh_record(orders.base, self._file)
        saved.settle_interrupted_handler()
        if not set(saved.badge.tickets).issuperset([*saved.pending, *saved.stuck]):
            raise SavedRunError(
                f"{self._file.path} holds a run that is not finished; send the executor a goal "
                "that resumes or discards it"
            )
        _collect_endings(saved)
        return saved

    def _take_base(self, orders: Orders, clock: float) -> None:
        """Time begins anew, as nothing is left that counts from the old beginning."""
        record, limits = self.record, with_way_to_charger(orders.base.limits, orders.base.home)
        assert record is not None
        start = limits.start_time if isinstance(limits.start_time, dt.datetime) else None
        if orders.base.home != record.home:
            record.may_be_docked |= record.docked
            record.home, record.docked, self._is_settled = orders.base.home, False, False
        record.limits = dataclasses.replace(limits, start_time=start, latest_return=None)
        record.epoch, record.elapsed, record.is_shift, record.return_home = clock, 0.0, True, True

    def _take(self, ticket: Ticket, clock: float) -> None:
        record, task = self.record, ticket.task
        assert record is not None
        if ticket.number > record.badge.last_ticket and task.id not in record.badge.tickets:
            record.badge.last_ticket = record.badge.tickets[task.id] = ticket.number
            self._add(_counted_from(task, record.seconds_at(clock)))
        is_held = record.badge.tickets.get(task.id) == ticket.number
        if ticket.is_recalled and is_held and self._is_unbegun(task.id):
            self._withdraw([task.id])

    def _add(self, task: Task) -> None:
        assert self.record is not None
        if self._is_working and self._spell:
            self._spell.add_tasks([task])
        else:
            self.record.add([task])

    def _withdraw(self, task_ids: list[str]) -> None:
        assert self.record is not None
        if self._is_working and self._spell:
            self._spell.add_tasks([], task_ids)
        else:
            self.record.withdraw(task_ids)

    def _drop_void_tickets(self, orders: Orders) -> None:
        record, listed = self.record, {ticket.number for ticket in orders.tickets}
        assert record is not None
        badge = record.badge
        for task_id, number in list(badge.tickets.items()):
            if (
                number <= orders.last_ticket
                and number not in listed
                and not self._is_in_hand(task_id)
            ):
                was_open = task_id in record.pending or task_id in record.stuck
                record.forget(task_id)
                del badge.tickets[task_id]
                badge.endings = [entry for entry in badge.endings if entry.task_id != task_id]
                if was_open:
                    self._withdraw([])  # The route is out of date.
                    self._rest_until = -math.inf

    def _is_in_hand(self, task_id: str) -> bool:
        step = self._step
        return step is not None and any(task.id == task_id for task in step.tasks)

    def _is_unbegun(self, task_id: str) -> bool:
        task = self.record and self.record.pending.get(task_id)
        return bool(task and not task.on_board and not self._is_in_hand(task_id))

    def _give_back(self) -> None:
        assert self.record is not None
        self._withdraw([task_id for task_id in self.record.pending if self._is_unbegun(task_id)])

    def _may_work(self, clock: float) -> bool:
        return not (self._is_paused or self.is_held) and clock >= self._rest_until

    @property
    def _is_paused(self) -> bool:
        return bool(self._orders and self._orders.is_paused)

    def _state(self, clock: float) -> str:
        if self._step:
            return self._step.state.value
        if self.fault:
            return words.STOPPED
        if not self._may_work(clock):
            return words.PAUSED
        return words.IDLE if self._spell else words.STARTING

    def _news(self, record: RunRecord) -> tuple[JobNews, ...]:
        endings = {entry.task_id: entry for entry in record.badge.endings}

        def news(task_id: str, number: int) -> JobNews:
            if task := record.pending.get(task_id):
                return JobNews(number, words.ON_BOARD if task.on_board else words.TAKEN)
            lost = FailedTask(task_id, words.UNCERTAIN, "the robot's saved run was discarded")
            ending = endings.get(task_id, lost)
            return JobNews(number, ending.reason or words.COMPLETED, ending.message)

        return tuple(news(*entry) for entry in record.badge.tickets.items())

    def _papers(self) -> object:
        record = self.record
        return record and (record.badge.last_ticket, [*record.badge.tickets], [*record.pending])


def _collect_endings(record: RunRecord) -> None:
    """They wait in the badge until the ledger has them, so the record itself never grows."""
    badge, stuck = record.badge, record.stuck
    endings = [*(FailedTask(task_id, "", "") for task_id in record.completed), *record.failed]
    badge.endings += [
        dataclasses.replace(entry, reason=words.UNCERTAIN) if entry.task_id in stuck else entry
        for entry in endings
        if entry.task_id in badge.tickets
    ]
    record.completed, record.failed = [], []
    record.tight = [task_id for task_id in record.tight if task_id in record.pending]
    record.times_put_off = {k: n for k, n in record.times_put_off.items() if k in record.pending}


def _counted_from(task: Task, since: float) -> Task:
    opens, due = Calendar().window(task.earliest, task.latest)
    earliest, latest = (time + since if math.isfinite(time) else None for time in (opens, due))
    return dataclasses.replace(task, earliest=earliest, latest=latest)
