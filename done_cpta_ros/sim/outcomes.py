"""What became of each order of a shift, gathered from its statuses."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.records import CANCELLED, DELIVERED, FAILED, ON_BOARD
from done_cpta_ros.dispatch.reports.order_status import QUEUED, REJECTED, OrderStatus
from done_cpta_ros.formats.safe_csv import write_csv
from done_cpta_ros.model.orders import OrderRequest

_FINAL = (DELIVERED, CANCELLED, FAILED, REJECTED)


@dataclass(slots=True)
class Outcome:
    """Times are seconds of the shift, and None for what has not happened."""

    order: str
    state: str
    accepted_at: float | None
    forecast_at: float | None = None  # the first delivery time that its status gave
    finished_at: float | None = None
    reason: str = ""
    late: bool = False
    picked: int = 0


class Outcomes:
    """Submits orders and follows them. `moved_at` is when one last came, was picked or ended."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self.all: list[Outcome] = []
        self.open: dict[str, Outcome] = {}
        self.moved_at = dispatcher.books.now
        self._dispatcher = dispatcher
        self._unforecast: set[str] = set()  # on a robot, and yet without a delivery time

    def submit(self, orders: Sequence[OrderRequest]) -> None:
        now = self.moved_at = self._dispatcher.books.now
        for receipt in self._dispatcher.submit(orders):
            if receipt.refusal:
                self.all.append(Outcome(receipt.id, REJECTED, None, None, now, receipt.reason))
            else:
                self.all.append(self.open.setdefault(receipt.id, Outcome(receipt.id, QUEUED, now)))

    def note(self, statuses: Iterable[OrderStatus]) -> None:
        """Take the statuses of one step."""
        asked, self._unforecast = map(self._dispatcher.order_status, self._unforecast), set()
        for status in (*statuses, *filter(None, asked)):
            if status.id in self.open:
                self._update(self.open[status.id], status)

    def _update(self, outcome: Outcome, status: OrderStatus) -> None:
        now = self._dispatcher.books.now
        outcome.state, outcome.reason, outcome.late = status.state, status.reason, status.late
        picked = sum(pick.state in (ON_BOARD, DELIVERED) for pick in status.picks)
        if picked > outcome.picked:
            outcome.picked, self.moved_at = picked, now
        if status.state in _FINAL:
            outcome.finished_at = self.moved_at = now
            del self.open[status.id]
        elif outcome.forecast_at is None and math.isfinite(status.expected_delivery):
            outcome.forecast_at = status.expected_delivery
        elif outcome.forecast_at is None and status.state != QUEUED:
            self._unforecast.add(status.id)


def write_outcomes(path: Path, outcomes: Iterable[Outcome]) -> None:
    """A row for each order that came in, in that order."""
    header = ("order", "state", "accepted_at", "forecast_at", "finished_at")
    rows = (
        (one.order, one.state, *map(_rounded, (one.accepted_at, one.forecast_at, one.finished_at)))
        for one in outcomes
    )
    write_csv(path, header, rows)


def _rounded(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds, 3)
