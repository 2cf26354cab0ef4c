"""A finished stop against the robot's poses. The result is booked either way, since the goods
have moved, but one that the poses do not bear out leaves a warning on its orders."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import blame
from done_cpta_ros.dispatch.faults.trail import Visit
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.routes import DELIVER

_THERE = 1.0  # metres from a stop within which a robot may well have done it
_MOST_DRIFT = 1.0  # metres more, for odometry that nothing corrects
_WORTH_SHIFTING = 0.5  # metres; less is a driver's tolerance, not drift
_PATIENCE = 1.5  # seconds that poses may lag behind a result


def was_there(robot: RobotRecord, stop: StopRecord) -> bool:
    return _visit(robot, stop).metres <= _tolerance(robot)


def is_early(books: Books, robot: RobotRecord, stop: StopRecord) -> bool:
    """Whether the poses that would bear the result out may still be on their way."""
    return books.now < stop.reported_at + _PATIENCE and not was_there(robot, stop)


def hear(books: Books, robot: RobotRecord, stop: StopRecord) -> None:
    """Take a stop that is reported done."""
    localiser, visit = robot.localiser, _visit(robot, stop)
    warning = f"reported {stop.kind} at {stop.target}, but "
    seen = visit.metres <= _tolerance(robot)
    if seen:
        leave(robot, stop, visit)
        doubt = localiser.misgiving or visit.doubt
        warning = warning + doubt if doubt and stop.orders else ""
        if not doubt:
            robot.trouble.contradiction, robot.trouble.contradictions = "", 0
    elif robot.sight.trail.is_broken(books.now) or stop.called_off_at is not None:
        warning = warning + "was not seen there" if stop.orders else ""
    else:
        warning += f"was {visit.metres:.1f} m from it"
        explained = visit.metres <= _THERE + localiser.drift
        blame.contradicted(books, robot, f"it {warning}", rest=not explained)
    blame.succeeded(books, robot, stop, seen)
    if warning:
        _warn(books, stop, f"robot {robot.name} {warning}")
    if stop.kind == DELIVER:
        localiser.settle()


def leave(robot: RobotRecord, stop: StopRecord, visit: Visit | None = None) -> None:
    """The robot was at the stop: the next is looked for from there on, and drift counts afresh."""
    if any(other.turn < stop.turn for other in robot.stops):
        return
    robot.sight.trail.cut((visit or _visit(robot, stop)).mark)
    drifted = visit and visit.metres > _WORTH_SHIFTING and robot.localiser.drift
    if visit and drifted and not robot.spec.arrival_tolerance:
        robot.localiser.shift(stop.pose.x - visit.point[0], stop.pose.y - visit.point[1])


def _tolerance(robot: RobotRecord) -> float:
    return _THERE + robot.spec.arrival_tolerance + min(robot.localiser.drift, _MOST_DRIFT)


def _visit(robot: RobotRecord, stop: StopRecord) -> Visit:
    if robot.pose is None:
        return Visit(math.inf)
    place, tolerance = stop.pose.point, _tolerance(robot)
    visit = robot.sight.trail.visit(place, tolerance, stop.released_at)
    here = math.dist(robot.pose.point, place)
    # With no later stop to leave for, a robot that is far away by now has only driven past.
    passed = robot.turns == stop.turn and here > 3 * tolerance
    if passed or (here < visit.metres and visit.metres > tolerance):
        return Visit(here, -1, robot.pose.point)
    return visit


def _warn(books: Books, stop: StopRecord, warning: str) -> None:
    books.warn(warning)
    for order in filter(None, map(books.order, stop.orders)):
        order.warning = warning
        books.touch_order(order)
