"""How much one client may ask. docs/console.md lists these."""

from __future__ import annotations

import time
from collections.abc import Callable

from tpg_ros.files.text import MAX_FILE_BYTES

BODY_BYTES = 2**20
UPLOAD_BYTES = MAX_FILE_BYTES
HEADER_BYTES = 16 * 2**10
SOCKET_MESSAGE_BYTES = 2**10
CONNECTIONS, CONNECTIONS_AN_ADDRESS, SOCKETS = 400, 200, 64
REQUESTS_A_SECOND, BURST = 50, 300
PLANS, CHECKS, READS = 4, 32, 64
PLAN_SECONDS = 60.0
EDITS = 1000
IDLE_SECONDS = 10.0  # For the headers to come, for the body, and for a page to take a message.

_MOST_ADDRESSES = 10_000


class RateLimit:
    """A bucket of requests for each address."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._buckets: dict[str, tuple[float, float]] = {}

    def admits(self, address: str) -> bool:
        now = self._clock()
        left, then = self._buckets.pop(address, (BURST, now))
        left = min(BURST, left + (now - then) * REQUESTS_A_SECOND)
        self._buckets[address] = (left - (left >= 1), now)
        if len(self._buckets) > _MOST_ADDRESSES:
            del self._buckets[next(iter(self._buckets))]
        return left >= 1
