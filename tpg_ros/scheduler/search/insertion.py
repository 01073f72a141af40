"""Put a job where it costs least, with any docks that it then needs."""

from __future__ import annotations

from tpg_ros.compiled import Bools, Ints, all_within, inlined, kernel, require
from tpg_ros.scheduler.model import FAR, LAST, NOBODY, Model
from tpg_ros.scheduler.search.docks import mend, prune
from tpg_ros.scheduler.search.offers import KINDS, PLAIN, Offers, gather_offers
from tpg_ros.scheduler.search.plan import (
    Plan,
    check_plan,
    copy_route,
    cost_of,
    open_plan,
    put_after,
    refresh,
    take_stock,
)

_MOST_ROUNDS = 3  # Of offers, where those of the last round turned out not to fit.


@kernel
def fill(model: Model, plan: Plan, offers: Offers, order: Ints) -> bool:
    """Insert these jobs in turn, as far as they fit. Say whether the plan fitted to begin with."""
    check_plan(model, plan)
    check_offers(plan, offers)
    require(all_within(order, 0, len(plan.robot_of)), "the order names no job")
    fits = open_plan(model, plan)
    if fits:
        for job in order:
            if plan.robot_of[job] == NOBODY and not lacks_predecessor(model, plan, job):
                insert(model, plan, offers, job)
        for robot in range(len(plan.routes)):
            prune(model, plan, robot)
    return fits


@kernel
def mend_all(model: Model, plan: Plan, fits: Bools) -> None:
    """Give each route the docks that it needs, and note whether it then fits."""
    check_plan(model, plan)
    require(len(fits) == len(plan.routes), "fits needs an entry for each robot")
    for robot in range(len(plan.routes)):
        fits[robot] = mend(model, plan, robot, plan.routes[robot])


@inlined
def check_offers(plan: Plan, offers: Offers) -> None:
    whole = len(offers.price) == len(offers.robot) == len(offers.first) == len(offers.last) == KINDS
    whole &= (
        len(offers.refused) == len(plan.routes)
        and len(offers.insertion) == len(offers.last_finish) == 1
    )
    require(whole and offers.refused.shape[1] == plan.routes.shape[1], "offers suit no such plan")


@inlined
def lacks_predecessor(model: Model, plan: Plan, job: int) -> bool:
    earlier = model.jobs.earlier
    lacks = False
    for index in range(earlier.begin[job], earlier.begin[job + 1]):
        lacks |= plan.robot_of[earlier.jobs[index]] == NOBODY
    return lacks


@inlined
def insert(model: Model, plan: Plan, offers: Offers, job: int) -> bool:
    offers.insertion[0] += 1
    for _ in range(_MOST_ROUNDS):
        gather_offers(model, plan, offers, job)
        if offers.price[_cheapest(offers)] >= FAR:
            return False
        if _take_best_offer(model, plan, offers, job):
            return True
    return False


@inlined
def _cheapest(offers: Offers) -> int:
    best = PLAIN
    for kind in range(KINDS):
        best = kind if offers.price[kind] < offers.price[best] else best
    return best


@inlined
def _take_best_offer(model: Model, plan: Plan, offers: Offers, job: int) -> bool:
    """Drive the offers, cheapest first, until the next cannot beat the best true price."""
    before, least, chosen = cost_of(model, plan), FAR, NOBODY
    driven, is_choice_driven = NOBODY, False  # Whose times are those of a draft.
    kind = _cheapest(offers)
    while offers.price[kind] < least:
        robot = offers.robot[kind]
        if driven not in (NOBODY, robot):
            refresh(model, plan, driven)
        fits = _draft(model, plan, offers, kind, job)
        price = cost_of(model, plan) - before
        driven, is_choice_driven = robot, fits and price < least
        if is_choice_driven:
            least, chosen = price, robot
            copy_route(plan.draft, plan.choice)
        elif not fits:
            offers.refused[robot, offers.first[kind]] = offers.insertion[0]
        offers.price[kind] = FAR
        kind = _cheapest(offers)
    if chosen != NOBODY:
        copy_route(plan.choice, plan.routes[chosen])
    if is_choice_driven:
        take_stock(model, plan, chosen)
    else:
        refresh(model, plan, driven)
        if chosen not in (NOBODY, driven):
            refresh(model, plan, chosen)
    return chosen != NOBODY


@inlined
def _draft(model: Model, plan: Plan, offers: Offers, kind: int, job: int) -> bool:
    robot, draft = offers.robot[kind], plan.draft
    copy_route(plan.routes[robot], draft)
    if draft[LAST] + 2 >= len(draft):
        return False
    put_after(draft, offers.last[kind], model.jobs.last[job])
    if model.jobs.first[job] != model.jobs.last[job]:
        put_after(draft, offers.first[kind], model.jobs.first[job])
    return mend(model, plan, robot, draft)
