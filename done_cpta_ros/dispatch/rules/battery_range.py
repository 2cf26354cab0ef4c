"""No robot is sent on a trip that it cannot finish with enough left to reach a charger."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from done_cpta_ros.dispatch.arrival_queue import distance, position, work
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import PickRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import failures
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import DELIVER

FULL = 0.98  # real batteries seldom report 1


def can_drive(books: Books, robot: RobotRecord, points: Iterable[Point], reserve: float) -> bool:
    """Whether it can do its released stops, then `points`, then reach any charger."""
    if robot.battery is None or robot.spec.battery is None:
        return True
    way = [position(robot), *(stop.pose.point for stop in work(robot)), *points]
    return _metres(books, way) <= (robot.battery - reserve) * robot.spec.battery.range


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


def _metres(books: Books, way: list[Point]) -> float:
    """To the farthest charger at the end, since the nearer ones may be taken."""
    chargers = books.site.chargers.values()
    home = max((distance(books, way[-1], charger.point) for charger in chargers), default=0.0)
    return sum(distance(books, start, goal) for start, goal in pairwise(way)) + home


def _is_beyond(books: Books, robot: RobotRecord, trip: list[Point]) -> bool:
    """Whether charging would not help."""
    assert robot.spec.battery is not None and robot.battery is not None
    if robot.cargo or work(robot):
        return False
    chargers = books.site.chargers.values()
    out = min((distance(books, charger.point, trip[0]) for charger in chargers), default=0.0)
    reach = (FULL - books.settings.battery_reserve) * robot.spec.battery.range
    return robot.battery >= FULL or out + _metres(books, trip) > reach


def _rule_out(books: Books, robot: RobotRecord, pick: PickRecord) -> None:
    pick.out_of_range_for |= {robot.name}
    books.reroute(robot)
    books.replan_soon()
    able = {other.name for other in books.robots.values() if other.capacity >= pick.demand}
    if able <= pick.out_of_range_for:
        failures.give_up(books, pick, f"pick {pick.id} is beyond every robot's battery range")
