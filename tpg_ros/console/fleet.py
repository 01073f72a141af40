"""What the console needs of a dispatcher. The node gives it one over ROS."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any, Protocol

from tpg_ros.errors import TpgError

ANSWER_SECONDS = 5.0


class DispatcherAbsentError(TpgError):
    """The dispatcher cannot be found, or has not answered."""


class Fleet(Protocol):
    """Any thread may call it, and no call blocks."""

    def ask(self, service: str, fields: Mapping[str, Any]) -> Future[dict[str, Any]]:
        """Call one of the dispatcher's services. It ends within `ANSWER_SECONDS`."""

    def answer(self, prompt_id: str, is_done: bool) -> Future[dict[str, Any]]:
        """Say that the work of a prompt has been done, or cannot be."""
