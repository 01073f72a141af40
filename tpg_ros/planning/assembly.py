"""Turn an itinerary into a tour, with headings, times and what is left at each stop."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping

from tpg_ros.mission import Mission, Pose
from tpg_ros.planning.accounts import Account, account_of
from tpg_ros.planning.engines import AnyItinerary
from tpg_ros.planning.explain import Explainer
from tpg_ros.planning.leg_table import LegTable, legs_between
from tpg_ros.planning.tour import Action, Tour, Waypoint
from tpg_ros.trips import Leg, Trip
from tpg_ros.trips.source import corners


def assemble(
    itinerary: AnyItinerary,
    explainer: Explainer,
    trips: Mapping[Leg, Trip],
    posed: Callable[[Pose], Pose] = lambda pose: pose,
) -> Tour:
    """Lengths come from the explainer's table. `trips` only adds paths and headings.

    `posed` gives a pose with the heading at which its legs were measured, if that matters.
    """
    mission, solution, table = itinerary.mission, itinerary.solution, explainer.table
    account = account_of(itinerary, explainer)
    waypoints = list(_waypoints(itinerary, table, account, trips, posed))
    driven = len(itinerary.driven_stops) or 1
    way_home = sum((waypoint.leg_length for waypoint in waypoints[driven:]), 0.0)
    waypoints = waypoints[:driven]
    is_idle = mission.start is None and len(account.skipped) == len(mission.tasks)
    if len(waypoints) == 1 or is_idle:
        waypoints = []
    subtours = itertools.groupby(waypoints, key=lambda waypoint: waypoint.subtour)
    length = sum((waypoint.leg_length for waypoint in waypoints), 0.0)
    return Tour(
        waypoints=tuple(waypoints),
        length=length,
        subtour_lengths=tuple(sum(w.leg_length for w in subtour) for _, subtour in subtours),
        way_home=way_home,
        skipped=account.skipped,
        team=itinerary.team(table),
        winner=solution.winner,
        optimal=solution.optimal,
        lower_bound=min(length, account.lower_bound),
        finish_time=waypoints[-1].arrival_time if waypoints else 0.0,
    )


def only_length_counts(mission: Mission, tour: Tour) -> bool:
    """Whether no tour can be better than this one but by being shorter."""
    is_punctual = not any(waypoint.lateness for waypoint in tour.waypoints)
    return mission.limits.objective in (None, "distance") and is_punctual and not tour.skipped


def _waypoints(
    itinerary: AnyItinerary,
    table: LegTable,
    account: Account,
    trips: Mapping[Leg, Trip],
    posed: Callable[[Pose], Pose],
) -> Iterator[Waypoint]:
    stops = itinerary.stops
    lengths = table.along(itinerary.mission.origin, stops)
    arrivals = [Trip(0.0)] + [trips.get(leg, Trip(0.0)) for leg in legs_between(stops)]
    # The heading at the start is unknown unless it is given, so it is that of the first leg.
    yaw = stops[0].location.pose.bearing_to(stops[min(1, len(stops) - 1)].location.pose)
    subtour, previous = 0, stops[0].location
    for stop, length, arrival, entry in zip(stops, lengths, arrivals, account.entries, strict=True):
        location, task = stop.location, stop.task
        headings = (posed(location.pose).yaw, arrival.arrival_heading, yaw)
        yaw = next(known for known in headings if known is not None)
        yield Waypoint(
            x=location.x,
            y=location.y,
            yaw=yaw,
            action=stop.action,
            task_id=task.id if task else "",
            item=task.item if task else "",
            place=location.name,
            leg_length=length,
            subtour=subtour,
            path=arrival.path,
            via=corners(arrival.nodes),
            delay=table.delay(previous, location, itinerary.mission.limits.speed),
            **entry,
        )
        subtour, previous = subtour + (stop.action is Action.DEPOT), location
