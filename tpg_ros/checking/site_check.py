"""Hold a site's places, docks and lanes against its map."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence

from tpg_ros.checking.finding import Finding, warnings_as_findings
from tpg_ros.checking.reach import reach_faults
from tpg_ros.checking.standing import approach_fault, as_docks_fault, standing_fault
from tpg_ros.maps import load_map
from tpg_ros.mission import Location, Mission, Site, Task
from tpg_ros.trips import MapTrips, Monitor, TripSource
from tpg_ros.trips.graph_trips import GraphTrips
from tpg_ros.trips.of_site import costmap_of, ground_of, trips_over


def check_site(
    site: Site,
    tasks: Sequence[Task] = (),
    monitor: Monitor | None = None,
    threads: int | None = None,
) -> list[Finding]:
    """Errors come first. The places of `tasks` are looked at too."""
    with warnings_as_findings() as of_files:
        occupancy = load_map(site.map) if site.map else None
        trips = trips_over(costmap_of(site, occupancy) if occupancy else None, site, threads)
    places, ground = places_of(site, tasks), ground_of(trips)
    faults = {}
    if occupancy and ground:
        faults = {place: standing_fault(place, occupancy, ground) for place in places}
    findings = [fault for fault in faults.values() if fault]
    blocked = {finding.location for finding in findings if finding.is_error}
    if bases := _bases(site):
        usable = [base for base in bases if base.home not in blocked]
        sound = [place for place in places if place not in blocked] if usable else []
        findings += reach_faults(sound, usable, trips, monitor or Monitor()) if sound else ()
    else:
        remedy = "Name the depot with 'home', so that the ways can be checked too"
        findings.append(Finding("home", "the site has no home", remedy, is_error=False))
    findings = [*_with_docks(site, findings, ground), *_closed_lanes(trips), *of_files]
    return sorted(findings, key=lambda finding: not finding.is_error)


def places_of(site: Site, tasks: Sequence[Task] = ()) -> list[Location]:
    """Each place that the site names or uses, once."""
    own = (place for robot in site.robots for place in (robot.home, robot.start))
    used = [site.home, site.start, *own, *(charger.location for charger in site.limits.chargers)]
    used += [*site.items.values(), *(end for task in tasks for end in (task.source, task.goal))]
    return list(dict.fromkeys(filter(None, [*map(site.place, site.places), *used])))


def _bases(site: Site) -> list[Mission]:
    if not (site.home or site.find_place("home") or any(robot.home for robot in site.robots)):
        return []
    mission = site.mission(())
    return list({(one.home, one.limits): one for one in mission.alone or [mission]}.values())


def _with_docks(site: Site, findings: list[Finding], ground: MapTrips | None) -> Iterator[Finding]:
    """A docking server needs its staging pose exactly, so any fault there is an error."""
    docks = {dock.staging: dock for dock in site.docks}
    for finding in findings:
        is_staging = finding.kind != "out_of_reach" and finding.location in docks
        dock = docks.pop(finding.location) if is_staging and finding.location else None
        yield as_docks_fault(dock, finding) if dock else finding
    yield from filter(None, (approach_fault(dock, ground) for dock in docks.values() if ground))


def _closed_lanes(trips: TripSource) -> Iterator[Finding]:
    if isinstance(trips, GraphTrips) and trips.closed.any():
        first = int(trips.closed.argmax())
        start, end = (Location(*ends[first].tolist()) for ends in trips.graph.ends)
        message = (
            f"{trips.closed.sum()} lanes cross a wall or a keep-out area and are not used, such as "
            f"that from {start} to {end}"
        )
        middle = dataclasses.replace(start, x=(start.x + end.x) / 2, y=(start.y + end.y) / 2)
        yield Finding("closed_lanes", message, "Move them, unless that is meant", middle, False)
