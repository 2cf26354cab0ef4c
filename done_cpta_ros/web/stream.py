"""`GET /api/events`: the feed as server-sent events."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import Set

from aiohttp import web

from done_cpta_ros.web.feed import ALLOCATOR, FLEET, KINDS, ORDER, REJECTION
from done_cpta_ros.web.mirror import Mirror
from done_cpta_ros.web.refusal import Refusal

MAX_READERS = 64
STALL = 30.0  # seconds that a reader may leave its socket full before it is cut off
HEARTBEAT = 5.0
_GATHER = 0.05  # lets a burst of changes leave as one write
_EVENTS_A_WRITE = 64
_DEFAULT_KINDS = ",".join([ALLOCATOR, FLEET, ORDER, REJECTION])


class EventStream:
    """Serves each reader at its own pace."""

    def __init__(self, mirror: Mirror) -> None:
        self.readers: set[asyncio.Transport] = set()
        self._mirror = mirror

    async def serve(self, request: web.Request) -> web.StreamResponse:
        kinds = set(request.query.get("events", _DEFAULT_KINDS).split(","))
        if unknown := kinds.difference(KINDS):
            raise Refusal(400, f"unknown event {min(unknown)!r}; choose from {', '.join(KINDS)}")
        if len(self.readers) >= MAX_READERS:
            raise Refusal(503, f"{MAX_READERS} event streams are open already; close one")
        if (transport := request.transport) is None:
            raise Refusal(400, "the connection has closed")

        response = web.StreamResponse(
            headers={"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
        )
        self.readers.add(transport)
        try:
            with (
                self._mirror.reading(kinds),
                contextlib.suppress(ConnectionError, asyncio.TimeoutError),
            ):
                await response.prepare(request)
                await self._follow(request, response, kinds)
        finally:
            self.readers.remove(transport)
            transport.abort()  # `close` would wait for a stalled reader to take the rest
        return response

    async def close(self, _: web.Application) -> None:
        """End every stream, which would otherwise hold up the server's shutdown."""
        for transport in self.readers:
            transport.abort()
        self._mirror.feed.wake()

    async def _follow(
        self, request: web.Request, response: web.StreamResponse, kinds: Set[str]
    ) -> None:
        feed = self._mirror.feed
        clock = asyncio.get_running_loop().time
        cursor = feed.cursor_of(request.headers.get("Last-Event-ID", ""))
        texts, written = [b"retry: 1000\n\n"], clock()
        while request.transport and not request.transport.is_closing():
            texts += feed.since(cursor, kinds)
            cursor = feed.cursor
            if not texts and clock() - written >= HEARTBEAT:
                texts = [b": alive\n\n"]
            for first in range(0, len(texts), _EVENTS_A_WRITE):
                chunk = b"".join(texts[first : first + _EVENTS_A_WRITE])
                await asyncio.wait_for(response.write(chunk), STALL)
                written = clock()
            texts = []
            with contextlib.suppress(asyncio.TimeoutError):
                await asyncio.wait_for(feed.wait_past(cursor), written + HEARTBEAT - clock())
            await asyncio.sleep(_GATHER)
