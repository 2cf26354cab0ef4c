"""The orders in the feed: every open one, and the latest of the others."""

from __future__ import annotations

import itertools

from done_cpta_ros.web.allocator import Allocator, Json
from done_cpta_ros.web.feed import ORDER, REJECTION, Feed

FINISHED_KEPT = 2000
REJECTIONS_KEPT = 200
_FINISHED_LISTED = 200
_PAGE = 250
_OVERLAP = 25  # orders that finish between two pages move the rest of the list up
_FINAL = {"delivered", "cancelled", "failed"}
_ON_THE_WAY = {"released", "on_board", "stranded"}


class OrderBook:
    """Follows order statuses, and catches up from the allocator's list after a gap."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._open: set[str] = set()
        self._finished: dict[str, None] = {}  # oldest first
        self._rejections = itertools.count()
        self._heard: set[str] | None = None  # ids that changed during a listing

    def note(self, order: Json) -> None:
        """Take a published status."""
        if order["state"] == "rejected":
            # Never filed under its id, which may be that of an accepted order.
            number = next(self._rejections)
            self._feed.put(REJECTION, str(number), order)
            if number >= REJECTIONS_KEPT:
                self._feed.expire(REJECTION, str(number - REJECTIONS_KEPT))
            return
        if self._heard is not None:
            self._heard.add(order["id"])
        self._file(order)

    async def catch_up(self, allocator: Allocator) -> None:
        """Agree with the allocator again. A status published meanwhile beats a listed one."""
        heard = self._heard = set()
        try:
            listed = await _list_all(allocator)
            for order_id in self._open - listed.keys():
                found = await allocator.get_order(order_id)
                if found and found["state"] != "rejected":
                    listed[order_id] = found
                elif order_id not in heard:
                    self._open.remove(order_id)
                    self._feed.retract(ORDER, order_id)
        finally:
            self._heard = None
        changed = [order for order in listed.values() if order["id"] not in heard]
        finished = [order for order in reversed(changed) if not _is_open(order)]
        for order in [*finished, *filter(_is_open, changed)]:
            self._file(order)

    def _file(self, order: Json) -> None:
        order_id = order["id"]
        self._feed.put(ORDER, order_id, order)
        self._finished.pop(order_id, None)
        if _is_open(order):
            self._open.add(order_id)
            return
        self._open.discard(order_id)
        self._finished[order_id] = None
        if len(self._finished) > FINISHED_KEPT:
            oldest = next(iter(self._finished))
            del self._finished[oldest]
            self._feed.expire(ORDER, oldest)


def _is_open(order: Json) -> bool:
    """A cancelled or failed order still matters while any of its goods are under way."""
    return order["state"] not in _FINAL or any(
        pick["state"] in _ON_THE_WAY for pick in order["picks"]
    )


async def _list_all(allocator: Allocator) -> dict[str, Json]:
    listed: dict[str, Json] = {}
    offset, more = 0, True
    while more:
        page, more = await allocator.list_orders(_FINISHED_LISTED, offset, _PAGE)
        listed.update((order["id"], order) for order in page)
        offset += max(len(page) - _OVERLAP, 1)
    return listed
