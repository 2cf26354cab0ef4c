"""Which order statuses to publish: every change of fact at once, forecasts at a calmer pace."""

from __future__ import annotations

import math
from collections import deque

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.reports.order_status import REJECTED, OrderStatus, status_of
from done_cpta_ros.dispatch.rules.intake import CONFLICT, Receipt
from done_cpta_ros.model.orders import MAX_NAME_LENGTH

_SWEEP_PERIOD = 1.0  # seconds in which each order's forecast is looked at,
_SWEEP_RATE = 500.0  # unless that makes more orders a second than this
_EXPECTED_SLACK = 5.0  # seconds, or this share of the time left, whichever is more
_EXPECTED_SHARE = 0.2
_REJECTIONS_KEPT = 1000


class OrderFeed:
    """Remembers what it last said about each order under way, and the latest rejections."""

    def __init__(self, books: Books) -> None:
        self.rejections: dict[str, OrderStatus] = {}
        self._books = books
        self._unsent: list[OrderStatus] = []
        self._said: dict[str, OrderStatus] = {}
        self._round: deque[str] = deque()
        self._swept_at = books.now
        self._credit = 0.0

    def reject(self, receipt: Receipt) -> None:
        status = OrderStatus(receipt.id[:MAX_NAME_LENGTH], REJECTED, receipt.reason)
        self._unsent.append(status)
        self._books.statistics.counts[REJECTED] += 1
        if self.rejections.get(status.id) != status:
            self._books.warn(f"order {status.id!r} is rejected: {status.reason}")
        if receipt.refusal != CONFLICT:
            self.rejections[status.id] = status
            if len(self.rejections) > _REJECTIONS_KEPT:
                del self.rejections[next(iter(self.rejections))]

    def rejected(self) -> list[OrderStatus]:
        """Rejections need no journal, so they go out even when it cannot be written."""
        unsent, self._unsent = self._unsent, []
        return unsent

    def changed(self, sweep: bool) -> list[OrderStatus]:
        """Without `sweep`, changes that only a forecast brings are left out."""
        books = self._books
        orders, books.changed_orders = books.changed_orders, {}
        for order_id in self._next_in_round() if sweep else ():
            if order_id in books.orders:
                orders[order_id] = books.orders[order_id]
        news = []
        for order in orders.values():
            status = status_of(books, order)
            if self._is_news(status):
                news.append(status)
                self._said[order.id] = status
            if order.id not in books.orders:
                self._said.pop(order.id, None)
        return news

    def _next_in_round(self) -> list[str]:
        books = self._books
        if not self._round:
            self._round.extend(books.orders)
        rate = min(len(books.orders) / _SWEEP_PERIOD, _SWEEP_RATE)
        self._credit = min(self._credit + rate * (books.now - self._swept_at), _SWEEP_RATE)
        self._swept_at = books.now
        count = min(int(self._credit), len(self._round))
        self._credit -= count
        return [self._round.popleft() for _ in range(count)]

    def _is_news(self, status: OrderStatus) -> bool:
        said = self._said.get(status.id)
        if said is None:
            return True
        then, now = said.expected_delivery, status.expected_delivery
        if status._replace(waited=said.waited, expected_delivery=then) != said:
            return True
        if math.inf in (then, now):
            return then != now
        return abs(now - then) > max(_EXPECTED_SLACK, _EXPECTED_SHARE * (now - self._books.now))
