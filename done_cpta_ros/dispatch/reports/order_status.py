"""Where one order stands, in the words of `OrderStatus.msg`."""

from __future__ import annotations

import math
from typing import NamedTuple

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import (
    DELIVERED,
    ON_BOARD,
    OPEN,
    UNDER_WAY,
    OrderRecord,
    PickRecord,
)
from done_cpta_ros.dispatch.reports.robot_state import describe
from done_cpta_ros.dispatch.rules import stations
from done_cpta_ros.floor.travel import Point

QUEUED, ASSIGNED, PICKING, REJECTED = "queued", "assigned", "picking", "rejected"
STRANDED = "stranded"


class PickStatus(NamedTuple):
    """Mirrors `PickStatus.msg`."""

    id: str
    state: str
    robot: str
    position: Point
    demand: float


class OrderStatus(NamedTuple):
    """Mirrors `OrderStatus.msg`. Times are the dispatcher's, and inf where there is none."""

    id: str
    state: str
    reason: str = ""
    station: str = ""
    priority: int = 0
    waited: float = 0.0
    expected_delivery: float = math.inf
    due: float = math.inf
    late: bool = False
    stranded: float = 0.0
    surplus: float = 0.0
    picks: tuple[PickStatus, ...] = ()


def status_of(books: Books, order: OrderRecord) -> OrderStatus:
    picks = tuple(
        PickStatus(pick.id, _pick_state(books, pick), pick.robot, pick.pose.point, pick.demand)
        for pick in order.picks
    )
    until = order.finished_at if order.outcome else books.now
    expected = math.inf if order.outcome else _expected_delivery(books, order)
    ends = expected if expected < math.inf else until
    return OrderStatus(
        order.id,
        order.outcome or _state(order),
        order.reason or _hold_up(books, order) or order.warning,
        order.station,
        order.request.priority,
        until - order.accepted_at,
        expected,
        order.due_at,
        order.outcome in ("", DELIVERED) and ends > order.due_at,
        sum((pick.demand for pick in picks if pick.state == STRANDED), 0.0),
        order.surplus,
        picks,
    )


def _pick_state(books: Books, pick: PickRecord) -> str:
    stranded = pick.state == ON_BOARD and not books.robots[pick.robot].online
    return STRANDED if stranded else pick.state


def _state(order: OrderRecord) -> str:
    if any(pick.state in (ON_BOARD, DELIVERED) for pick in order.picks):
        return PICKING
    return ASSIGNED if any(pick.robot for pick in order.picks) else QUEUED


def _expected_delivery(books: Books, order: OrderRecord) -> float:
    latest = books.now
    for pick in order.picks:
        if pick.state in UNDER_WAY:
            robot = books.robots.get(pick.robot)
            if robot is None or not robot.drives:
                return math.inf
            latest = max(latest, robot.outlook.expected.get(order.id, math.inf))
    return latest


def _hold_up(books: Books, order: OrderRecord) -> str:
    reasons = (_pick_hold_up(books, pick) for pick in order.picks if pick.state in UNDER_WAY)
    return next(filter(None, reasons), "")


def _pick_hold_up(books: Books, pick: PickRecord) -> str:
    order = pick.order
    robot = books.robots.get(pick.robot)
    if robot is not None and pick.state != OPEN:
        if not robot.online:
            return f"goods are stranded on robot {robot.name}, which is offline"
        if robot.sight.blind:
            return f"robot {robot.name} has no pose: {robot.sight.blind}"
        if robot.progress.stalled:
            return f"robot {robot.name} is stalled"
        if (robot.paused or robot.paused_itself) and not robot.stops:
            return f"goods are on robot {robot.name}, which is paused"
        if robot.trouble.uncharged and not robot.stops:
            return f"goods are on robot {robot.name}, which is low: {robot.trouble.uncharged}"
        if robot.trouble.failures and pick.state == ON_BOARD:
            return f"robot {robot.name} failed at {robot.trouble.failed_at} and will try again"
    if not stations.can_deliver(books, order):
        return f"station {order.station} is closed" if order.station else "every station is closed"
    if pick.cut_off_by and pick.state == OPEN:
        return f"pick {pick.id} is cut off by {pick.cut_off_by}"
    if robot is not None:
        return "" if pick.state == ON_BOARD else pick.failure
    return _why_unassigned(books, pick)


def _why_unassigned(books: Books, pick: PickRecord) -> str:
    """A plan sees only the robots at work, so its reason holds only if one of them is able."""
    robots = books.robots.values()
    if any(robot.takes_picks and robot.can_take(pick) for robot in robots):
        unplanned = pick.unplanned_because and f"pick {pick.id}: {pick.unplanned_because}"
        return pick.failure or unplanned
    if all(robot.pose is None for robot in robots):
        return "no robot is available"
    if able := [robot for robot in robots if robot.can_take(pick)]:
        return f"no robot is available for pick {pick.id}: {describe(books, able)}"
    if not any(pick.needs <= robot.spec.tags for robot in robots):
        needs = ", ".join(sorted(pick.needs))
        return f"pick {pick.id}: no robot has the tags that its location needs ({needs})"
    return f"pick {pick.id}: {pick.demand:g} kg is more than any robot can take there now"
