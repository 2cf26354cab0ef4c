"""A robot's unreleased stops. Whatever a plan wished, they fit the books as they are now."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from done_cpta_ros.dispatch.arrival_queue import end_point
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import LOOSE, Hold
from done_cpta_ros.dispatch.records import OPEN, Goods, PickRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import stations
from done_cpta_ros.model.routes import DELIVER, PICK


class Wish(NamedTuple):
    """A pick, or else a delivery: at `station` for goods that may go anywhere."""

    pick: PickRecord | None = None
    station: str = ""
    wait: float = 0.0


def refresh(books: Books, robot: RobotRecord) -> None:
    """Drop what has gone from the forecast, and add the deliveries that it now needs."""
    wishes = [Wish(stop.pick, stop.target, stop.wait) for stop in robot.outlook.forecast]
    robot.outlook.forecast = _Builder(books, robot).build(wishes)


def replace(books: Books, robot: RobotRecord, wishes: list[Wish]) -> None:
    """Follow a new plan. A pick that the plan has already moved elsewhere is not touched."""
    before = robot.outlook.forecast
    if _follows(robot, wishes):  # as most robots of a large fleet do
        for stop, wish in zip(before, wishes, strict=True):
            stop.wait = wish.wait
        return
    for stop in before:
        if stop.pick is not None and _is_ours(stop.pick, robot):
            stop.pick.robot = ""
    for wish in wishes:
        if wish.pick is not None and wish.pick.state == OPEN:
            wish.pick.robot = robot.name
    robot.outlook.forecast = _Builder(books, robot).build(wishes)
    if [stop.id for stop in before] != [stop.id for stop in robot.outlook.forecast]:
        books.reroute(robot)


def _follows(robot: RobotRecord, wishes: list[Wish]) -> bool:
    if len(wishes) != len(robot.outlook.forecast):
        return False
    for stop, (pick, station, _) in zip(robot.outlook.forecast, wishes, strict=True):
        if pick is not stop.pick or not (_is_ours(pick, robot) if pick else station == stop.target):
            return False
    return True


def _is_ours(pick: PickRecord, robot: RobotRecord) -> bool:
    return pick.state == OPEN and pick.robot == robot.name


class _Builder:
    """Walks through the wishes with the robot's load. Stops that stay keep their ids."""

    def __init__(self, books: Books, robot: RobotRecord) -> None:
        self._books = books
        self._robot = robot
        self._hold = Hold.after_released(robot)
        self._known = {
            stop.pick or (stop.target, stop.orders): stop for stop in robot.outlook.forecast
        }
        self._reached = stations.reached_by(books, robot)
        self._stops: list[StopRecord] = []

    def build(self, wishes: Iterable[Wish]) -> list[StopRecord]:
        takes_picks = self._robot.takes_picks
        for pick, station, wait in wishes:
            if pick is None:
                self._deliver(station, wait)
            elif _is_ours(pick, self._robot) and not (takes_picks and self._collect(pick)):
                pick.robot = ""
                self._books.replan_in_turn()
        self._deliver()
        return self._stops

    def _collect(self, pick: PickRecord) -> bool:
        books, order = self._books, pick.order
        if not stations.can_deliver(books, order) or self._robot.name in pick.out_of_range_for:
            return False
        if order.station and order.station not in self._reached:
            return False  # a smaller robot has bound the order to a station behind a narrow door
        if pick.cut_off_by or not pick.needs <= self._robot.spec.tags:
            return False
        if not self._hold.fits(order.id, pick.demand):
            self._deliver()
            if not self._hold.fits(order.id, pick.demand):
                return False
        stop = self._known.get(pick)
        if stop is None:
            goods = Goods(order.id, pick.index, pick.demand)
            location = order.request.picks[pick.index].location
            stop = StopRecord(
                books.new_id(), PICK, pick.id, pick.pose, (order.id,), goods, location, pick=pick
            )
        self._add(stop)
        return True

    def _deliver(self, wished: str = "", wait: float = 0.0) -> None:
        if not self._hold.orders:
            return
        books = self._books
        here = self._stops[-1].pose.point if self._stops else end_point(self._robot)
        for station, carried in stations.deliveries(
            books, self._robot, self._hold.orders, here, wished
        ):
            orders = tuple(order for order in carried if order != LOOSE)
            stop = self._known.pop((station, orders), None) or StopRecord(
                books.new_id(), DELIVER, station, books.site.stations[station].pose, orders
            )
            stop.wait = wait if station == wished else 0.0
            self._add(stop)

    def _add(self, stop: StopRecord) -> None:
        self._hold.visit(stop)
        self._stops.append(stop)
