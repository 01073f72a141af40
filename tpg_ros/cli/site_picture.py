"""Draw a site with what `tpg check` has found there."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from tpg_ros.checking import Finding
from tpg_ros.checking.site_check import places_of
from tpg_ros.cli import picture
from tpg_ros.maps import load_map
from tpg_ros.mission import Site

_MOST_NAMES = 80


def draw_site(site: Site, findings: Sequence[Finding], file: Path) -> None:
    figure, axes = picture.canvas(load_map(site.map) if site.map else None)
    picture.draw_overlays(axes, site)
    places, numbers = places_of(site), {f.location: n for n, f in enumerate(findings, 1)}
    fine = [place for place in places if place not in numbers]
    axes.plot([p.x for p in fine], [p.y for p in fine], "o", color="tab:green", label="place")
    for dock in site.docks:
        axes.plot(*zip(dock.staging.pose[:2], dock.location.pose[:2], strict=True), "k-", lw=3)
    for is_error, mark, colour in ((True, "X", "tab:red"), (False, "^", "tab:orange")):
        spots = [f.location for f in findings if f.location and f.is_error == is_error]
        name = "error" if is_error else "warning"
        axes.plot([s.x for s in spots], [s.y for s in spots], mark, ms=11, color=colour, label=name)
    for place in [*filter(None, numbers), *fine][:_MOST_NAMES]:
        number = f"{numbers[place]}. " if place in numbers else ""
        picture.label(axes, number + place.name, place.x, place.y)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    for place in filter(None, numbers):  # One that is off the map must be seen too.
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        axes.set_xlim(min(left, place.x - 0.5), max(right, place.x + 0.5))
        axes.set_ylim(min(bottom, place.y - 0.5), max(top, place.y + 0.5))
    picture.save(figure, file)
