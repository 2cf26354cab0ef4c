"""No robot is sent on a trip that it cannot finish with enough left to reach a charger."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from done_cpta_ros.dispatch.arrival_queue import distance, position, work
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import PickRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import failures, stations
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import DELIVER

FULL = 0.98  # real batteries seldom report 1


def can_drive(books: Books, robot: RobotRecord, points: Iterable[Point], reserve: float) -> bool:
    """Whether it can do its released stops, then `points`, then reach any charger."""
    if robot.battery is None or robot.spec.battery is None:
        return True
    way = [position(robot), *(stop.pose.point for stop in work(robot)), *points]
    return _metres(books, robot, way) <= (robot.battery - reserve) * robot.spec.battery.range


def allows_next(books: Books, robot: RobotRecord) -> bool:
    """Whether the first stop of the forecast may be released. If not, see to the robot."""
    if robot.battery is None or robot.spec.battery is None:
        return True
    pick = robot.outlook.forecast[0].pick
    trip = _shortest_trip(robot)
    # The reserve is there so that goods on board can still be delivered.
    if can_drive(books, robot, trip, books.settings.battery_reserve if pick else 0.0):
        return True
    if pick is not None and _is_beyond(books, robot, trip):
        _rule_out(books, robot, pick)
    elif not robot.charge_to and (robot.battery < FULL or robot.cargo or work(robot)):
        resume = books.settings.battery_resume
        robot.charge_to = resume if robot.battery < resume - 0.05 else FULL
        books.touch_robot(robot)
        books.replan_soon()
    return False


def never_can(books: Books, robot: RobotRecord, pick: PickRecord) -> bool:
    """Whether a full battery is too little for the pick, whichever station it may go to."""
    if robot.battery is None or robot.spec.battery is None:
        return False
    names = [pick.order.station] if pick.order.station else stations.reached_by(books, robot)
    trips = [[pick.pose.point, books.site.stations[name].pose.point] for name in names]
    return bool(trips) and all(_outlasts_a_charge(books, robot, trip) for trip in trips)


def _shortest_trip(robot: RobotRecord) -> list[Point]:
    """The next stop, and from there straight to the deliveries that end its trip."""
    first, *rest = robot.outlook.forecast
    points = [first.pose.point]
    delivering = first.kind == DELIVER
    for stop in rest:
        if stop.kind == DELIVER:
            points.append(stop.pose.point)
            delivering = True
        elif delivering:
            break
    return points


def _metres(books: Books, robot: RobotRecord, way: list[Point]) -> float:
    """To the farthest charger at the end, since the nearer ones may be taken."""
    home = max((distance(robot, way[-1], at) for at in _chargers(books, robot)), default=0.0)
    return sum(distance(robot, start, goal) for start, goal in pairwise(way)) + home


def _chargers(books: Books, robot: RobotRecord) -> list[Point]:
    return [at.point for at in books.site.chargers.values() if robot.reaches(at.point)]


def _is_beyond(books: Books, robot: RobotRecord, trip: list[Point]) -> bool:
    """Whether charging would not help."""
    if robot.cargo or work(robot):
        return False
    return (robot.battery or 0.0) >= FULL or _outlasts_a_charge(books, robot, trip)


def _outlasts_a_charge(books: Books, robot: RobotRecord, trip: list[Point]) -> bool:
    assert robot.spec.battery is not None
    out = min((distance(robot, at, trip[0]) for at in _chargers(books, robot)), default=0.0)
    reach = (FULL - books.settings.battery_reserve) * robot.spec.battery.range
    return out + _metres(books, robot, trip) > reach


def _rule_out(books: Books, robot: RobotRecord, pick: PickRecord) -> None:
    pick.out_of_range_for |= {robot.name}
    books.reroute(robot)
    books.replan_soon()
    if not any(other.can_take(pick) for other in books.robots.values()):
        failures.give_up(books, pick, f"pick {pick.id} is beyond every robot's battery range")
