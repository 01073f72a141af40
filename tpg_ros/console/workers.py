"""Threads for slow work, so that the server's own thread is always free to answer."""

from __future__ import annotations

import asyncio
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from tpg_ros.errors import BusyError

_Result = TypeVar("_Result")


class Workers:
    """Work beyond `threads` waits, and beyond `most` it is refused at once."""

    def __init__(self, what: str, threads: int, most: int, niceness: int = 0) -> None:
        niceness *= sys.platform == "linux"  # Elsewhere it would slow the whole process.
        self._pool = ThreadPoolExecutor(threads, what, lambda: niceness and os.nice(niceness))
        self._what, self._most, self.under_way = what, most, 0

    async def run(self, function: Callable[..., _Result], *arguments: Any) -> _Result:
        if self.under_way >= self._most:
            raise BusyError(f"{self._most} {self._what} are under way already; try again soon")
        self.under_way += 1
        try:
            return await asyncio.wrap_future(self._pool.submit(function, *arguments))
        finally:
            self.under_way -= 1

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
