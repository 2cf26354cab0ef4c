"""Keeps the feed in step with the allocator, through its silences and restarts."""

from __future__ import annotations

import asyncio
import contextlib
from collections import Counter
from collections.abc import Iterator, Set

from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.web.allocator import Allocator, Json, UnavailableError
from done_cpta_ros.web.feed import ALLOCATOR, DOMAINS, FLEET, LANES, ROUTE, SITE, TRAFFIC, Feed
from done_cpta_ros.web.order_book import OrderBook
from done_cpta_ros.web.route_lines import RouteLines

SILENCE = 3.0  # seconds without a fleet state after which the allocator counts as gone
PATIENCE = 2.0  # seconds that a request waits for an absent allocator, which covers discovery
_LISTING_GAP = 1.0
_TRACING_GAP = 0.2


class Mirror:
    """The allocator's `Listener`."""

    def __init__(self, allocator: Allocator, travel: Travel) -> None:
        self.feed = Feed()
        self.fleet: Json | None = None  # None while the allocator is gone
        self._allocator = allocator
        self._orders = OrderBook(self.feed)
        self._lines = RouteLines(travel)
        self._untraced: dict[str, Json] = {}  # by robot
        self._readers: Counter[str] = Counter()
        self._silence: asyncio.TimerHandle | None = None
        self._online = asyncio.Event()
        self._orders_stale = asyncio.Event()
        self._routes_stale = asyncio.Event()
        self._on_silence()
        allocator.listen(self)

    async def run(self) -> None:
        """Follow the allocator until cancelled."""
        await asyncio.gather(self._list_orders(), self._trace_routes())

    async def present_fleet(self) -> Json:
        """The latest fleet state. Raises UnavailableError if the allocator is gone."""
        if self.fleet is None:
            with contextlib.suppress(asyncio.TimeoutError):
                await asyncio.wait_for(self._online.wait(), PATIENCE)
        if self.fleet is None:
            raise UnavailableError("the allocator is not running, or cannot be reached")
        return self.fleet

    @contextlib.contextmanager
    def reading(self, kinds: Set[str]) -> Iterator[None]:
        """Keep these kinds of event coming."""
        self._readers += Counter(kinds)
        self._allocator.want(set(self._readers))
        try:
            yield
        finally:
            self._readers -= Counter(kinds)
            self._allocator.want(set(self._readers))

    def use(self, travel: Travel) -> None:
        """The site has been read again."""
        self._lines = RouteLines(travel)
        self.feed.put(SITE, "", {})

    def on_fleet(self, fleet: Json) -> None:
        if self.fleet is None or self.fleet["instance"] != fleet["instance"]:
            self.feed.put(ALLOCATOR, "", {"online": True, "instance": fleet["instance"]})
            self._orders_stale.set()
        self.fleet = fleet
        self._online.set()
        self.feed.put(FLEET, "", fleet)
        if self._silence:
            self._silence.cancel()
        self._silence = asyncio.get_running_loop().call_later(SILENCE, self._on_silence)

    def on_order(self, order: Json) -> None:
        self._orders.note(order)

    def on_route(self, route: Json) -> None:
        self._untraced[route["robot"]] = route
        self._routes_stale.set()

    def on_domains(self, domains: Json) -> None:
        self.feed.put(DOMAINS, "", domains)

    def on_lanes(self, lanes: Json) -> None:
        self.feed.put(LANES, "", lanes)

    def on_traffic(self, traffic: Json) -> None:
        self.feed.put(TRAFFIC, "", traffic)

    def _on_silence(self) -> None:
        self.fleet = None
        self._online.clear()
        self.feed.put(ALLOCATOR, "", {"online": False, "instance": None})

    async def _list_orders(self) -> None:
        while await self._orders_stale.wait():
            await self._online.wait()
            self._orders_stale.clear()
            try:
                await self._orders.catch_up(self._allocator)
            except UnavailableError:
                self._orders_stale.set()
            await asyncio.sleep(_LISTING_GAP)

    async def _trace_routes(self) -> None:
        while await self._routes_stale.wait():
            self._routes_stale.clear()
            for name in list(self._untraced):
                robots = self.fleet["robots"] if self.fleet else []
                pose = next((robot["pose"] for robot in robots if robot["name"] == name), None)
                route = self._untraced.pop(name)
                self.feed.put(ROUTE, name, await asyncio.to_thread(self._lines.add_to, route, pose))
            await asyncio.sleep(_TRACING_GAP)
