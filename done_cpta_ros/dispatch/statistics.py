"""Counts and waits of the orders that this run has seen."""

from __future__ import annotations

from collections import Counter, deque
from typing import NamedTuple

import numpy as np

from done_cpta_ros.dispatch.records import DELIVERED, OrderRecord

_WINDOW = 3600.0


class Throughput(NamedTuple):
    """Over the deliveries of the last hour."""

    orders_per_hour: float
    mean_wait: float
    p95_wait: float


class Statistics:
    """`counts` has accepted, rejected, each outcome, and plans."""

    def __init__(self, now: float) -> None:
        self.counts: Counter[str] = Counter()
        self.planning_seconds = 0.0
        self._started_at = now
        self._times: deque[float] = deque()
        self._waits: deque[float] = deque()

    def finish(self, order: OrderRecord) -> None:
        self.counts[order.outcome] += 1
        if order.outcome == DELIVERED:
            self._times.append(order.finished_at)
            self._waits.append(order.finished_at - order.accepted_at)
            self._forget(order.finished_at)

    def throughput(self, now: float) -> Throughput:
        self._forget(now)
        if not self._waits:
            return Throughput(0.0, 0.0, 0.0)
        waits = np.array(self._waits)
        span = min(max(now - self._started_at, 1.0), _WINDOW)
        return Throughput(
            len(waits) * 3600 / span, float(waits.mean()), float(np.percentile(waits, 95))
        )

    def _forget(self, now: float) -> None:
        while self._times and self._times[0] < now - _WINDOW:
            self._times.popleft()
            self._waits.popleft()
