"""What every open page is shown. Each part is encoded once, however many pages there are."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Callable
from typing import Any


class Board:
    """Any thread may post. A page that is behind gets only the newest of each part."""

    def __init__(self) -> None:
        self.on_change: Callable[[], object] = lambda: None
        self.seen_at = -1.0  # When a page was last sent anything.
        self._parts: dict[str, str] = {}
        self._heard_at: float | None = None
        self._lock = threading.Lock()

    def post(self, **parts: Any) -> None:
        texts = {name: json.dumps(part, separators=(",", ":")) for name, part in parts.items()}
        with self._lock:
            changed = {name: t for name, t in texts.items() if t != self._parts.get(name)}
            self._parts = self._parts | changed
        if changed:
            self.on_change()

    def post_status(self, **parts: Any) -> None:
        """The same, for what the dispatcher has just said."""
        self._heard_at = time.monotonic()
        self.post(**parts)

    def news(self, known: dict[str, str]) -> str:
        """A JSON object of the parts that are not `known`, which they then are."""
        now, heard_at = time.monotonic(), self._heard_at
        parts = {name: text for name, text in self._parts.items() if known.get(name) is not text}
        known |= parts
        parts["sent"] = f"{now:.3f}"
        parts["silence"] = "null" if heard_at is None else f"{max(0.0, now - heard_at):.1f}"
        return "{" + ",".join(f'"{name}":{text}' for name, text in parts.items()) + "}"
