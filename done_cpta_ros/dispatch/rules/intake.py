"""Accepting orders: each is checked, known by its id, and on disk before it is acknowledged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.records import OrderRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import feasible
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.orders import OrderRequest, check_name, check_order

INVALID, CONFLICT, UNAVAILABLE = "invalid", "conflict", "unavailable"
MAX_OPEN_PICKS = 1_000_000


class Receipt(NamedTuple):
    """The answer to one order. It was accepted unless `refusal` is set."""

    id: str
    refusal: str = ""
    reason: str = ""
    repeated: bool = False


def submit(books: Books, requests: Sequence[OrderRequest]) -> list[Receipt]:
    """Take a burst of orders in one write. A bad one does not affect the others."""
    new: dict[str, OrderRecord] = {}
    robots = feasible.kinds_of_robot(books)
    receipts = [_admit(books, request, new, robots) for request in requests]
    if not new:
        return receipts
    try:
        books.save(*new.values())
    except JournalError as error:
        return [
            Receipt(receipt.id, UNAVAILABLE, str(error)) if receipt.id in new else receipt
            for receipt in receipts
        ]
    for order in new.values():
        books.add_order(order)
    books.statistics.counts["accepted"] += len(new)
    books.replan_soon()
    return receipts


def _admit(
    books: Books, request: OrderRequest, new: dict[str, OrderRecord], robots: list[RobotRecord]
) -> Receipt:
    request = _normalised(books, request)
    try:
        check_name("the order's id", request.id)
        known = new.get(request.id) or books.order(request.id)
        if known is not None:
            if known.request == request:
                return Receipt(request.id, repeated=True)
            return Receipt(request.id, CONFLICT, "an order with this id has other content")
        if full := _fullness(books, len(new)):
            return Receipt(request.id, UNAVAILABLE, full)
        order = OrderRecord(request, books.now, request.station)
        for pose in check_order(request, books.site):
            order.add_pick(pose)
        order.look_up_needs(books.site.needs)
        feasible.check(books, order, robots)
    except JournalError as error:
        return Receipt(request.id, UNAVAILABLE, str(error))
    except InputError as error:
        return Receipt(request.id, INVALID, str(error))
    new[request.id] = order
    return Receipt(request.id)


def _normalised(books: Books, request: OrderRequest) -> OrderRequest:
    """With an id, and without the positions that a location overrides."""
    if not request.id:
        request = replace(request, id=f"order-{books.new_id()}")
    if any(pick.location and (pick.x or pick.y) for pick in request.picks):
        picks = (replace(pick, x=0.0, y=0.0) if pick.location else pick for pick in request.picks)
        request = replace(request, picks=tuple(picks))
    return request


def _fullness(books: Books, arriving: int) -> str:
    limit = books.settings.max_open_orders
    if len(books.orders) + arriving >= limit:
        return f"{limit} orders are open, which is the limit max_open_orders; try again later"
    if len(books.open_picks) >= MAX_OPEN_PICKS:
        return f"{MAX_OPEN_PICKS} picks are open, which is the limit; try again later"
    return ""
