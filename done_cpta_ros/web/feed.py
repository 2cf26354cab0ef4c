"""The newest event about each thing, in the order of their last change.

A reader holds only a cursor. One that falls behind skips to the newest state of each thing, so
there is no queue for a slow reader to fill.
"""

from __future__ import annotations

import asyncio
import json
import secrets
from collections import OrderedDict
from collections.abc import Set
from typing import NamedTuple

from done_cpta_ros.web.allocator import Json

ALLOCATOR, FLEET, ORDER, REJECTION = "allocator", "fleet", "order", "rejection"
ROUTE, DOMAINS, LANES, TRAFFIC = "route", "domains", "lanes", "traffic"
SITE = "site"
KINDS = (ALLOCATOR, FLEET, ORDER, REJECTION, ROUTE, DOMAINS, LANES, TRAFFIC, SITE)

_RESET = b"event: reset\ndata: {}\n\n"


class _Event(NamedTuple):
    number: int
    text: bytes  # in the form of a server-sent event


class Feed:
    """Events by kind and key. A cursor is the number of the last event that a reader has had."""

    def __init__(self) -> None:
        self.cursor = 0
        self._epoch = secrets.token_hex(4)  # tells this process's event ids from another's
        self._events: OrderedDict[tuple[str, str], _Event] = OrderedDict()
        self._horizons = dict.fromkeys(KINDS, 0)  # a cursor before this has missed something
        self._changed = asyncio.Event()

    def __len__(self) -> int:
        return len(self._events)

    def put(self, kind: str, key: str, data: Json) -> None:
        """Replace the event about one thing."""
        self.wake()
        body = json.dumps(data, separators=(",", ":"), allow_nan=False)
        text = f"id: {self._epoch}-{self.cursor}\nevent: {kind}\ndata: {body}\n\n"
        self._events[kind, key] = _Event(self.cursor, text.encode())
        self._events.move_to_end((kind, key))

    def expire(self, kind: str, key: str) -> None:
        """Drop an old event. Readers who have not had it start again."""
        event = self._events.pop((kind, key))
        self._horizons[kind] = max(self._horizons[kind], event.number)

    def retract(self, kind: str, key: str) -> None:
        """Drop an event that is no longer true. Every reader of its kind starts again."""
        del self._events[kind, key]
        self.wake()
        self._horizons[kind] = self.cursor

    def cursor_of(self, event_id: str) -> int | None:
        """The cursor that a `Last-Event-ID` stands for, if this feed gave it out."""
        epoch, _, number = event_id.partition("-")
        if epoch == self._epoch and number.isdecimal() and len(number) < 20:
            return int(number) if int(number) <= self.cursor else None
        return None

    def since(self, cursor: int | None, kinds: Set[str]) -> list[bytes]:
        """What a reader lacks: the changes after `cursor`, or else a reset and everything."""
        if cursor is None or any(cursor < self._horizons[kind] for kind in kinds):
            return [_RESET, *self._after(0, kinds)]
        return self._after(cursor, kinds)

    async def wait_past(self, cursor: int) -> None:
        """Return once there is a change after `cursor`."""
        if self.cursor == cursor:
            await self._changed.wait()

    def wake(self) -> None:
        """Move the cursor on, which wakes every waiting reader."""
        self.cursor += 1
        self._changed.set()
        self._changed = asyncio.Event()

    def _after(self, cursor: int, kinds: Set[str]) -> list[bytes]:
        texts = []
        for (kind, _), event in reversed(self._events.items()):
            if event.number <= cursor:
                break
            if kind in kinds:
                texts.append(event.text)
        return texts[::-1]
