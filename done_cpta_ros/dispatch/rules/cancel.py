"""Ending an order early: unpicked goods leave the routes, and picked ones still get delivered."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import CANCELLED, OPEN, RELEASED, OrderRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.routes import PICK


def cancel(books: Books, order_id: str) -> None:
    """Cancelling twice is no error."""
    order = books.order(order_id)
    if order is None:
        raise InputError(f"unknown order {order_id!r}")
    if not order.outcome:
        end(books, order, CANCELLED, "")
    elif order.outcome != CANCELLED:
        raise InputError(f"the order is {order.outcome} already")


def end(books: Books, order: OrderRecord, outcome: str, reason: str) -> None:
    books.finish(order, outcome, reason)
    holders = dict.fromkeys(pick.robot for pick in order.picks if pick.state == RELEASED)
    for pick in order.picks:
        if pick.state in (OPEN, RELEASED):
            books.move(pick, CANCELLED)
    for name in holders:
        robot = books.robots[name]
        ours = [stop for stop in robot.stops if stop.kind == PICK and order.id in stop.orders]
        call_off.stops(books, robot, ours)
    books.replan_in_turn()
