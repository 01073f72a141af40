"""Turn an itinerary into a tour, with headings, times and what is left at each stop."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence

from tpg_ros.mission import Mission, Pose
from tpg_ros.mission.limits import REMAINING_KEYS
from tpg_ros.planning.budget import Budget, budgets
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.itinerary import Itinerary
from tpg_ros.planning.leg_table import legs_between
from tpg_ros.planning.stop import Stop
from tpg_ros.planning.tour import Action, Tour, Waypoint
from tpg_ros.trips import Leg, Trip


def assemble(
    itinerary: Itinerary,
    explainer: Explainer,
    trips: Mapping[Leg, Trip],
    posed: Callable[[Pose], Pose] = lambda pose: pose,
) -> Tour:
    """Lengths come from the explainer's table. `trips` only adds paths and headings.

    `posed` gives a pose with the heading at which its legs were measured, if that matters.
    """
    mission, solution, table = itinerary.mission, itinerary.solution, explainer.table
    skipped = itinerary.skipped
    keeps_item = mission.held_task in skipped
    waypoints = list(_waypoints(itinerary, explainer, trips, posed, keeps_item))
    way_home = 0.0
    if not mission.return_home and len(waypoints) > 1:
        way_home = waypoints.pop().leg_length
    if len(waypoints) == 1 or (mission.start is None and len(skipped) == len(mission.tasks)):
        waypoints = []
    subtours = itertools.groupby(waypoints, key=lambda waypoint: waypoint.subtour)
    length = sum((waypoint.leg_length for waypoint in waypoints), 0.0)
    opening = itinerary.formulation.opening_length(table)
    return Tour(
        waypoints=tuple(waypoints),
        length=length,
        subtour_lengths=tuple(sum(w.leg_length for w in subtour) for _, subtour in subtours),
        way_home=way_home,
        skipped=tuple(explainer.skipped(task, keeps_item) for task in skipped),
        team={rule: opening + rest for rule, rest in solution.team.items()},
        winner=solution.winner,
        optimal=solution.optimal,
        lower_bound=length if solution.optimal else min(length, opening + solution.lower_bound),
    )


def _waypoints(
    itinerary: Itinerary,
    explainer: Explainer,
    trips: Mapping[Leg, Trip],
    posed: Callable[[Pose], Pose],
    keeps_item: bool,
) -> Iterator[Waypoint]:
    mission, stops = itinerary.mission, itinerary.stops
    lengths = explainer.table.along(mission.origin, stops)
    accounts = budgets(mission.limits, mission.remaining)
    left = {
        key: list(_what_is_left(budget, stops, lengths, mission))
        for key, budget in zip(REMAINING_KEYS, accounts, strict=True)
    }
    times = list(_arrival_times(accounts[1], stops, lengths, mission))
    arrivals = [Trip(0.0)] + [trips.get(leg, Trip(0.0)) for leg in legs_between(stops)]
    subtours = _split_at_depots(stops)
    # The heading at the start is unknown unless it is given, so it is that of the first leg.
    yaw = stops[0].location.pose.bearing_to(stops[min(1, len(stops) - 1)].location.pose)
    subtour = 0
    for index, (stop, arrival) in enumerate(zip(stops, arrivals, strict=True)):
        location, task = stop.location, stop.task
        headings = (posed(location.pose).yaw, arrival.arrival_heading, yaw)
        yaw = next(known for known in headings if known is not None)
        at_depot = stop.action is Action.DEPOT
        holding = keeps_item or (subtour == 0 and mission.held_task is not None)
        yield Waypoint(
            x=location.x,
            y=location.y,
            yaw=yaw,
            action=stop.action,
            task_id=task.id if task else "",
            item=task.item if task else "",
            place=location.name,
            leg_length=lengths[index],
            subtour=subtour,
            arrival_time=times[index],
            remaining_range=left["remaining_range"][index],
            remaining_duration=left["remaining_duration"][index],
            remaining_energy=left["remaining_energy"][index],
            remaining_load=left["remaining_load"][index],
            reason=explainer.depot_reason(subtours, subtour, holding) if at_depot else "",
            path=arrival.path,
        )
        subtour += at_depot


def _split_at_depots(stops: Sequence[Stop]) -> list[Sequence[Stop]]:
    ends = [index + 1 for index, stop in enumerate(stops) if stop.action is Action.DEPOT]
    return [stops[begin:end] for begin, end in itertools.pairwise([0, *ends])]


def _what_is_left(
    budget: Budget, stops: Sequence[Stop], lengths: Sequence[float], mission: Mission
) -> Iterator[float]:
    for left in budget.left_along(stops, lengths, mission.held_task is not None, budget.first):
        yield max(0.0, left + budget.reserve)  # Rounding must not make an exact fit negative.


def _arrival_times(
    duration: Budget, stops: Sequence[Stop], lengths: Sequence[float], mission: Mission
) -> Iterator[float]:
    clock = 0.0
    for stop, length in zip(stops, lengths, strict=True):
        clock += length * duration.per_metre
        yield clock
        clock += mission.limits.depot_time if stop.action is Action.DEPOT else duration.work(stop)
