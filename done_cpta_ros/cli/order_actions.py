"""What `done-cpta order` asks of the allocator, what it prints, and its exit code."""

from __future__ import annotations

import json
import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.nodes.client.orders import OrderClient
from done_cpta_ros.web.allocator import Json

REFUSED, UNAVAILABLE, STILL_OPEN = 1, 3, 4

_FINAL = ("delivered", "cancelled", "failed", "rejected", "unknown")
_PATIENCE = 10.0  # seconds
_POLL = 0.2  # seconds


class OrderActions:
    """Gathers one report for each order. Of several exit codes, the highest holds."""

    def __init__(self, client: OrderClient, timeout: float, as_json: bool) -> None:
        self.exit_code = 0
        self._client = client
        self._as_json = as_json
        self._reports: dict[str, Json] = {}
        self._doubt = ""  # what a missing answer would leave open
        client.deadline = time.monotonic() + timeout
        client.patience = _PATIENCE if timeout == math.inf else timeout

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Whatever ends the block, the user learns what has been done so far."""
        try:
            yield
        except TimeoutError as error:
            self._complain(UNAVAILABLE, f"{error}{self._doubt}")
        finally:
            if self._as_json:
                print(json.dumps({"orders": list(self._reports.values())}))

    def submit(self, orders: Sequence[OrderRequest], wait: bool) -> None:
        accepted = []
        for index, order in enumerate(orders):
            self._doubt = (
                f"; {len(orders) - index} of {len(orders)} orders are not confirmed, from "
                f"{order.id!r} on, and submitting the same ids again is safe"
            )
            receipt = self._client.submit(order) | {"id": order.id}
            if receipt["accepted"]:
                accepted.append(order.id)
                self._report(receipt, "accepted before" if receipt["repeated"] else "accepted")
            else:
                self._report(receipt, "refused")
                code = UNAVAILABLE if receipt["refusal"] == "unavailable" else REFUSED
                self._complain(code, f"order {order.id!r} was refused: {receipt['reason']}")
        self._doubt = ""
        if wait and accepted:
            self.wait(accepted)

    def cancel(self, ids: Sequence[str]) -> None:
        for order_id in ids:
            answer = self._client.cancel(order_id)
            self._report(answer, "cancelled" if answer["accepted"] else "refused")
            if not answer["accepted"]:
                self._complain(REFUSED, f"order {order_id!r} is not cancelled: {answer['reason']}")

    def show(self, ids: Sequence[str], finished: int) -> None:
        statuses = [self._status(name) for name in ids] or self._client.statuses(finished)
        self._reports = {status["id"]: status for status in statuses}
        if not self._as_json:
            print(_table(statuses))

    def wait(self, ids: Sequence[str]) -> None:
        """All must end, so it is enough to keep asking for the first that has not."""
        ids = ids or [status["id"] for status in self._client.statuses(0)]
        deadline, timed_out = self._client.deadline, False
        for order_id in dict.fromkeys(ids):
            status = self._status(order_id)
            # The allocator is there. From now on, outlast its restarts.
            self._client.patience, self._client.deadline = math.inf, deadline + _PATIENCE
            while status["state"] not in _FINAL and time.monotonic() < deadline:
                time.sleep(_POLL)
                status = self._status(order_id)
            self._report(status, status["state"])
            if status["state"] not in _FINAL:
                timed_out = True
            elif status["state"] not in ("delivered", "unknown"):
                reason = f": {status['reason']}" if status["reason"] else ""
                self._complain(REFUSED, f"order {order_id!r} ended as {status['state']}{reason}")
        if timed_out:
            self._complain(STILL_OPEN, "orders are still open at the timeout; they carry on")

    def _status(self, order_id: str) -> Json:
        if (status := self._client.status(order_id)) is None:
            self._complain(REFUSED, f"the allocator knows no order {order_id!r}")
            return {"id": order_id, "state": "unknown"}
        return status

    def _report(self, report: Json, word: str) -> None:
        self._reports[report["id"]] = self._reports.get(report["id"], {}) | report
        if not self._as_json:
            print(f"{printable(report['id'])}\t{word}", flush=True)

    def _complain(self, code: int, text: str) -> None:
        self.exit_code = max(self.exit_code, code)
        print(f"done-cpta: {printable(text)}", file=sys.stderr)


def _table(statuses: Sequence[Json]) -> str:
    rows = [["ORDER", "STATE", "DELIVERED", "STATION", "PRIORITY", "WAITED", "EXPECTED", "NOTE"]]
    rows += [[printable(cell) for cell in _row(status)] for status in statuses if "picks" in status]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _row(status: Json) -> list[str]:
    delivered = sum(pick["state"] == "delivered" for pick in status["picks"])
    expected = status["expected_delivery"]
    notes = ["late" if status["late"] else "", status["reason"]]
    return [
        status["id"],
        status["state"],
        f"{delivered}/{len(status['picks'])}",
        status["station"] or "-",
        str(status["priority"]),
        f"{status['waited']:.0f} s",
        f"in {max(expected - status['stamp'], 0):.0f} s" if expected else "-",
        "; ".join(filter(None, notes)),
    ]


def printable(text: str) -> str:
    """A robot's reason must not be able to steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
