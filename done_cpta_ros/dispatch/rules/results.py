"""Booking what robots report about their stops: once each, and in the order they were done."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import witness
from done_cpta_ros.dispatch.learning import stopwatch
from done_cpta_ros.dispatch.records import DELIVERED, ON_BOARD, OPEN, RELEASED, Goods, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off, failures, reported_load
from done_cpta_ros.model.routes import DELIVER, PICK, StopReport


def receive(books: Books, robot: RobotRecord, report: StopReport) -> None:
    """A repeat, or a result for a stop that was never released to this robot, changes nothing."""
    for stop in (*robot.stops, *robot.called_off):
        if stop.id == report.stop_id and stop.report is None:
            stop.report, stop.reported_at = report, books.now
            book_waiting(books, robot)
            return


def arrive(books: Books, robot: RobotRecord) -> None:
    """Finish the stops that a robot which cannot report has come near enough to."""
    while robot.stops and robot.pose is not None:
        stop = robot.stops[0]
        if math.dist(robot.pose.point, stop.pose.point) > robot.spec.arrival_tolerance:
            return
        _book(books, robot, stop, StopReport(stop.id, True))


def book_waiting(books: Books, robot: RobotRecord) -> None:
    """Book each result that has no open question before it."""
    while True:
        for stop in (*robot.called_off, *robot.stops):
            if stop.report is not None and not _must_wait(books, robot, stop, stop.report):
                _book(books, robot, stop, stop.report)
                break
        else:
            return


def _must_wait(books: Books, robot: RobotRecord, stop: StopRecord, report: StopReport) -> bool:
    """Picks may be booked in any order, but what a delivery unloads depends on those before it."""
    if not report.done:
        return False
    if witness.is_early(books, robot, stop):
        return True
    unsettled = [
        *robot.stops,
        *(
            other
            for other in robot.called_off
            if other.report is not None or call_off.is_awaited(books, robot, other)
        ),
    ]
    return any(other.turn < stop.turn and DELIVER in (other.kind, stop.kind) for other in unsettled)


def _book(books: Books, robot: RobotRecord, stop: StopRecord, report: StopReport) -> None:
    was_called_off = stop.called_off_at is not None
    (robot.called_off if was_called_off else robot.stops).remove(stop)
    books.touch_robot(robot)
    books.replan_in_turn()
    if not report.done:
        if not was_called_off:
            failures.stop_failed(books, robot, stop, report.reason)
        elif stop.goods is not None:
            _free(books, stop.goods)
        return

    stopwatch.finish(books, robot, stop)
    witness.hear(books, robot, stop)
    if stop.goods is not None:
        _load(books, robot, stop.goods)
    elif stop.kind == DELIVER:
        _unload(books, robot, stop)
    if stop.kind in (PICK, DELIVER):
        robot.scale.cargo_changed_at, robot.scale.reported = books.now, None
    if was_called_off:
        call_off.check_room(books, robot)
        call_off.drop_empty_deliveries(books, robot)


def _free(books: Books, goods: Goods) -> None:
    """The robot has confirmed that it leaves these goods alone, so another may have them now."""
    pick = books.pick_of(goods)
    if pick is not None and pick.state == OPEN:
        pick.available_at = -math.inf
        books.replan_soon()


def _load(books: Books, robot: RobotRecord, goods: Goods) -> None:
    robot.cargo.append(goods)
    pick = books.pick_of(goods)
    if pick is None or pick.state in (ON_BOARD, DELIVERED):
        goods.surplus = True
        books.warn(f"robot {robot.name} picked goods of order {goods.order} a second time")
        return
    rival = books.robots[pick.robot] if pick.state == RELEASED else None
    books.move(pick, ON_BOARD, robot.name)
    if rival is not None:
        same = [
            stop
            for stop in rival.stops
            if stop.goods and (stop.goods.order, stop.goods.index) == (goods.order, goods.index)
        ]
        if same:
            books.inform(f"robot {robot.name} has pick {pick.id}, so {rival.name} is called off")
            call_off.stops(books, rival, same)


def _unload(books: Books, robot: RobotRecord, stop: StopRecord) -> None:
    reported_load.unloaded(robot)
    listed = set(stop.orders)
    kept = []
    for goods in robot.cargo:
        if goods.order not in listed or goods.turn > stop.turn:
            kept.append(goods)
        elif (pick := books.pick_of(goods)) is None:
            continue
        elif goods.surplus:
            pick.order.surplus += goods.demand
            books.touch_order(pick.order)
        else:
            if books.site.one_order_one_station and not pick.order.station:
                pick.order.station = stop.target
            books.move(pick, DELIVERED, robot.name)
            if pick.order.outcome == DELIVERED:
                stopwatch.delivered(books, pick.order)
    robot.cargo = kept
