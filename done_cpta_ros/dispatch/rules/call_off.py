"""Taking released stops back. The robot may have done them already, so it is asked."""

from __future__ import annotations

from collections.abc import Iterable

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import Hold
from done_cpta_ros.dispatch.records import OPEN, RELEASED, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.pose import apart
from done_cpta_ros.model.routes import CHARGE, DELIVER, PARK, PICK

_MOST_UNANSWERED = 64  # a robot, for robots that never answer
_IN_DOUBT = 6  # robot timeouts of silence, after which a vehicle is given up
_UNSEEN = 1.0  # seconds that it may have driven since its latest pose


def stops(books: Books, robot: RobotRecord, taken: Iterable[StopRecord]) -> None:
    """Take these stops back, with any delivery that they leave with nothing to unload."""
    for stop in list(taken):
        _take_back(books, robot, stop)
    drop_empty_deliveries(books, robot)


def from_stop(books: Books, robot: RobotRecord, first: StopRecord) -> None:
    """Take back `first` and all after it, which may have counted on it."""
    stops(books, robot, robot.stops[robot.stops.index(first) :])


def drop_empty_deliveries(books: Books, robot: RobotRecord) -> None:
    hold = Hold(robot)
    for stop in list(robot.stops):
        if hold.visit(stop) == 0 and stop.kind == DELIVER:
            _take_back(books, robot, stop)


def check_room(books: Books, robot: RobotRecord) -> None:
    """Take back the released picks that no longer fit on board."""
    hold = Hold(robot)
    too_much = []
    for stop in robot.stops:
        if stop.goods is not None and not hold.fits(stop.goods.order, stop.goods.demand):
            too_much.append(stop)
        else:
            hold.visit(stop)
    if too_much:
        stops(books, robot, too_much)


def is_awaited(books: Books, robot: RobotRecord, stop: StopRecord) -> bool:
    """Whether the answer for a called-off stop is still worth waiting for."""
    if stop.called_off_at is None or stop.kind not in (PICK, DELIVER):
        return False
    asked_at = max(stop.called_off_at, robot.contact.since)
    return not robot.online or books.now < asked_at + books.settings.call_off_timeout


def hold_begun_picks(books: Books, robot: RobotRecord) -> None:
    """A VDA 5050 vehicle that stood at its pick may have it by now, so others wait for its word."""
    until = robot.contact.heard_at + _IN_DOUBT * books.settings.robot_timeout
    for stop in robot.called_off if robot.spec.vda5050 else ():
        pick = books.pick_of(stop.goods) if stop.goods else None
        reach = _UNSEEN * robot.speed + 1.0
        near = robot.pose is None or apart(robot.pose, stop.pose) <= reach
        if pick is not None and pick.state == OPEN and near:
            pick.available_at = max(pick.available_at, until)


def _take_back(books: Books, robot: RobotRecord, stop: StopRecord) -> None:
    robot.stops.remove(stop)
    stop.called_off_at = books.now
    if not robot.spec.arrival_tolerance:
        robot.called_off.append(stop)
        del robot.called_off[:-_MOST_UNANSWERED]
    if stop.kind == CHARGE:
        robot.charger = ""
    elif stop.kind == PARK:
        robot.parking = ""
    pick = books.pick_of(stop.goods) if stop.goods else None
    if pick is not None and pick.state == RELEASED and pick.robot == robot.name:
        books.move(pick, OPEN)
        if robot.online:  # until it has heard, it may still be driving there
            pick.available_at = books.now + books.settings.call_off_timeout
    books.touch_robot(robot)
