"""The move that takes out a few nearby runs of tasks, and puts each task back where it is best."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tpg_ros.compiled import Bools, Floats, Floats2D, Ints, inlined, require
from tpg_ros.solver.problem import HOME
from tpg_ros.solver.search.landscape import Landscape
from tpg_ros.solver.search.primitives import new_stack, pop, pop_any, push, random_below
from tpg_ros.solver.search.ring import (
    AT_STOPS,
    LENGTH,
    TASKS,
    UNPAID,
    UNSERVED,
    Ring,
    copy_row,
    link,
    list_unserved,
    measure,
    node_at,
    penalty_of,
    place_of,
    score_of,
    unpaid_between,
)

_MOST_REMOVED = 11
_MOST_NEWCOMERS = 3
_MOST_STEP_ENTRIES = 4 * (_MOST_REMOVED + _MOST_NEWCOMERS)
_LONGEST_RUN = 6
_CANDIDATES_TRIED = 7
_POOR_DETOUR = 0.3  # As a share of the trip from home and back.
_NOWHERE = -1


class Journal(NamedTuple):
    """Scratch space: what a rebuild has done, so that it can be undone."""

    waiting: Ints  # A stack of the tasks to put back.
    steps: Ints  # A stack of tasks, each with the node it was taken from after, or _NOWHERE.
    changed: Ints  # A stack of subtours.
    is_changed: Bools  # By subtour, like the next two.
    totals: Floats2D
    penalty: Floats


def new_journal(ring: Ring) -> Journal:
    return Journal(
        waiting=new_stack(_MOST_REMOVED),
        steps=new_stack(_MOST_STEP_ENTRIES),
        changed=new_stack(len(ring.totals)),
        is_changed=np.zeros(len(ring.totals), dtype=np.bool_),
        totals=np.zeros_like(ring.totals),
        penalty=np.zeros_like(ring.penalty),
    )


@inlined
def check_journal(ring: Ring, journal: Journal) -> None:
    subtours = len(ring.totals)
    require(
        _is_empty_stack(journal.waiting, _MOST_REMOVED)
        and _is_empty_stack(journal.steps, _MOST_STEP_ENTRIES)
        and _is_empty_stack(journal.changed, subtours),
        "the journal's stacks must be empty, with room for one rebuild",
    )
    require(
        len(journal.is_changed) == len(journal.totals) == len(journal.penalty) == subtours
        and journal.totals.shape[1] == ring.totals.shape[1],
        "the journal was made for another ring",
    )


@inlined
def _is_empty_stack(stack: Ints, capacity: int) -> bool:
    return len(stack) > capacity and stack[0] == 0


@inlined
def try_rebuild(land: Landscape, ring: Ring, journal: Journal, most_score: float) -> bool:
    """Ruin and recreate around one task, and keep the result if it scores under `most_score`."""
    centre = 1 + random_below(ring.generator, land.terminus - 1)
    forced = ring.unserved[0] > 0 and random_below(ring.generator, 3) == 0
    if forced:
        centre = _force_in_newcomers(land, ring, journal)
    _ruin(land, ring, journal, centre, forced)
    while journal.waiting[0]:
        task = pop_any(journal.waiting, ring.generator)
        before = _best_gap(land, ring, task, land.skip_fee)
        if before == _NOWHERE:
            push(ring.unserved, task)
        else:
            _insert(land, ring, journal, task, before)

    accepted = score_of(land, ring) < most_score
    if not accepted:
        _undo(land, ring, journal)
        if forced or ring.unserved[0]:
            list_unserved(land, ring)
    _close(land, ring, journal, accepted)
    return accepted


@inlined
def _force_in_newcomers(land: Landscape, ring: Ring, journal: Journal) -> int:
    """Insert a few unserved tasks at any price, and return a task to rebuild around.

    A task that fits only beside certain others would never be worth inserting first.
    """
    task = _NOWHERE
    for _ in range(1 + random_below(ring.generator, min(ring.unserved[0], _MOST_NEWCOMERS))):
        task = pop_any(ring.unserved, ring.generator)
        before = node_at(land, ring, HOME)
        if random_below(ring.generator, 2):
            gap = _best_gap(land, ring, task, np.inf)
            before = before if gap == _NOWHERE else gap  # Every price may have overflowed.
        _insert(land, ring, journal, task, before)
    return task


@inlined
def _ruin(land: Landscape, ring: Ring, journal: Journal, centre: int, spare_centre: bool) -> None:
    """Take out a run through `centre`, and runs through some of its candidates."""
    quota = 2 + random_below(ring.generator, _MOST_REMOVED - 1)
    task = HOME if spare_centre else centre
    for _ in range(land.successors.shape[1]):
        if HOME < task < land.terminus and ring.subtour[task] != UNSERVED:
            size = 1 + random_below(ring.generator, min(quota, _LONGEST_RUN))
            quota -= _remove_run(land, ring, journal, task, size)
            if quota == 0:
                return
        nearby = land.successors if random_below(ring.generator, 2) else land.predecessors
        task = nearby[centre, random_below(ring.generator, nearby.shape[1])]


@inlined
def _remove_run(land: Landscape, ring: Ring, journal: Journal, task: int, size: int) -> int:
    """Take out up to `size` tasks in a row, among them `task`, and return how many."""
    for _ in range(random_below(ring.generator, size)):
        if ring.before[task] < land.terminus:
            task = ring.before[task]
    before, subtour = ring.before[task], ring.subtour[task]
    _remember(ring, journal, subtour)
    totals = ring.totals[subtour]
    count = 0
    while count < size and task < land.terminus:
        push(journal.waiting, task)
        push(journal.steps, task)
        push(journal.steps, before)
        ring.subtour[task] = UNSERVED
        totals[LENGTH] -= ring.leg[task]
        _count_task(land, totals, task, -1.0)
        task = ring.after[task]
        count += 1
    _relink(land, ring, totals, before, task)
    ring.penalty[subtour] = penalty_of(land, ring, subtour, totals, 0.0, HOME)
    return count


@inlined
def _best_gap(land: Landscape, ring: Ring, task: int, most: float) -> int:
    """Return the node to put `task` after: beside a candidate, or at either end of a subtour."""
    best, least = _NOWHERE, most
    for rank in range(min(_CANDIDATES_TRIED, land.successors.shape[1])):
        # Node 0 is in no subtour, so a candidate that is home is passed over here.
        before, after = land.predecessors[task, rank], land.successors[task, rank]
        if ring.subtour[before] != UNSERVED:
            best, least = _better_gap(land, ring, task, before, best, least)
        if ring.subtour[after] != UNSERVED:
            best, least = _better_gap(land, ring, task, ring.before[after], best, least)
    # Home is at the end of every subtour, so it has more good legs than a list of candidates.
    round_trip = land.legs[task, HOME] + land.legs_into[task, HOME]
    if least > _POOR_DETOUR * round_trip or random_below(ring.generator, 4) == 0:
        for depot in range(land.terminus, len(ring.after)):
            best, least = _better_gap(land, ring, task, depot, best, least)
            best, least = _better_gap(land, ring, task, ring.before[depot], best, least)
    return best


@inlined
def _better_gap(
    land: Landscape, ring: Ring, task: int, before: int, best: int, least: float
) -> tuple[int, float]:
    after = ring.after[before]
    price = land.legs_into[task, place_of(land, before)] + land.legs[task, place_of(land, after)]
    price -= ring.leg[before]
    if price >= least:
        return best, least
    subtour = ring.subtour[before]
    detour = price + unpaid_between(land, task, after) - unpaid_between(land, before, after)
    price += penalty_of(land, ring, subtour, ring.totals[subtour], detour, task)
    price -= ring.penalty[subtour]
    if before > land.terminus and after >= land.terminus:
        price += land.subtour_fee
    return (before, price) if price < least else (best, least)


@inlined
def _insert(land: Landscape, ring: Ring, journal: Journal, task: int, before: int) -> None:
    subtour = ring.subtour[before]
    _remember(ring, journal, subtour)
    push(journal.steps, task)
    push(journal.steps, _NOWHERE)
    totals = ring.totals[subtour]
    ring.subtour[task] = subtour
    ring.leg[task] = 0.0
    _relink(land, ring, totals, task, ring.after[before])
    _relink(land, ring, totals, before, task)
    _count_task(land, totals, task, 1.0)
    ring.penalty[subtour] = penalty_of(land, ring, subtour, totals, 0.0, HOME)


@inlined
def _relink(land: Landscape, ring: Ring, totals: Floats, source: int, target: int) -> None:
    totals[LENGTH] -= ring.leg[source]
    link(land, ring, source, target)
    totals[LENGTH] += ring.leg[source]
    if target == land.terminus:
        totals[UNPAID] = unpaid_between(land, source, target)


@inlined
def _count_task(land: Landscape, totals: Floats, task: int, sign: float) -> None:
    totals[TASKS] += sign
    for resource in range(land.at_stop.shape[1]):
        totals[AT_STOPS + resource] += sign * land.at_stop[task, resource]


@inlined
def _remember(ring: Ring, journal: Journal, subtour: int) -> None:
    if not journal.is_changed[subtour]:
        journal.is_changed[subtour] = True
        push(journal.changed, subtour)
        copy_row(ring.totals, subtour, journal.totals, subtour)
        journal.penalty[subtour] = ring.penalty[subtour]


@inlined
def _undo(land: Landscape, ring: Ring, journal: Journal) -> None:
    """Take back every step, the latest first."""
    while journal.steps[0]:
        before = pop(journal.steps)
        task = pop(journal.steps)
        if before == _NOWHERE:
            link(land, ring, ring.before[task], ring.after[task])
            ring.subtour[task] = UNSERVED
        else:
            link(land, ring, task, ring.after[before])
            link(land, ring, before, task)
            ring.subtour[task] = ring.subtour[before]


@inlined
def _close(land: Landscape, ring: Ring, journal: Journal, accepted: bool) -> None:
    """Bring the totals up to date or back, and empty the journal."""
    journal.steps[0] = 0
    while journal.changed[0]:
        subtour = pop(journal.changed)
        journal.is_changed[subtour] = False
        if accepted:
            measure(land, ring, subtour)
        else:
            copy_row(journal.totals, subtour, ring.totals, subtour)
            ring.penalty[subtour] = journal.penalty[subtour]
