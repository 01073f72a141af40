"""One thing that is wrong with a site."""

from __future__ import annotations

import contextlib
import logging
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tpg_ros.mission import Location


@dataclass(frozen=True)
class Finding:
    # off_map, in_wall, kept_out, near_wall, cut_off, out_of_reach, dock, closed_lanes, home or file
    kind: str
    message: str
    remedy: str = ""
    location: Location | None = None
    is_error: bool = True  # Otherwise the robot will manage, though perhaps badly.

    def as_json(self) -> dict[str, Any]:
        level, place = "error" if self.is_error else "warning", self.location
        where = {"place": place.name, "x": place.x, "y": place.y} if place else {}
        said = {"message": self.message, "remedy": self.remedy}
        return {"level": level, "kind": self.kind, **said, **where}

    def __str__(self) -> str:
        return f"{self.message}. {self.remedy}." if self.remedy else f"{self.message}."


@contextlib.contextmanager
def warnings_as_findings() -> Iterator[list[Finding]]:
    """Collect what the readers of files warn of on this thread, instead of logging it."""
    findings: list[Finding] = []
    logger, thread = logging.getLogger("tpg_ros"), threading.get_ident()

    def divert(record: logging.LogRecord) -> bool:
        finding = Finding("file", record.getMessage(), is_error=False)
        if record.thread == thread and finding not in findings:
            findings.append(finding)
        return record.thread != thread

    logger.addFilter(divert)
    try:
        yield findings
    finally:
        logger.removeFilter(divert)
