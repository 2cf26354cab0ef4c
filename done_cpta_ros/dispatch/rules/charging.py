"""A low robot delivers what it holds, goes to a free charger, and comes back."""

from __future__ import annotations

from done_cpta_ros.dispatch import release
from done_cpta_ros.dispatch.arrival_queue import distance, position, work
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.model.routes import CHARGE

_LONGEST_CHARGE = 4 * 3600.0  # seconds, for a robot whose site entry gives no charge time


def level(robot: RobotRecord, percentage: float) -> None:
    """Take a reading. NaN, or a value outside 0 to 1, says nothing."""
    if 0 <= percentage <= 1.01:
        robot.battery = min(percentage, 1.0)


def check(books: Books, robot: RobotRecord) -> None:
    """Take the robot out of work when it is low, and back when it is charged."""
    if not robot.charge_to:
        if robot.battery is None or robot.battery >= books.settings.battery_low:
            return
        robot.charge_to = books.settings.battery_resume
        advice = "" if books.site.chargers else "; the site has no charger, so charge it by hand"
        books.inform(f"robot {robot.name} is low ({robot.battery:.0%}){advice}")
    elif _is_charged(books, robot):
        robot.charge_to = 0.0
        call_off.stops(books, robot, [stop for stop in robot.stops if stop.kind == CHARGE])
    else:
        return
    books.touch_robot(robot)
    books.replan_soon()


def send(books: Books, robot: RobotRecord) -> None:
    """Release the nearest free charger to a low robot with no work. The lowest goes first."""
    if not _is_waiting(books, robot):
        return
    taken = {other.charger for other in books.robots.values()}
    free = [name for name in books.site.chargers if name not in taken]
    lower = sum(
        _is_waiting(books, other) and (other.battery or 0.0) < (robot.battery or 0.0)
        for other in books.robots.values()
    )
    if lower >= len(free):
        return
    here, chargers = position(robot), books.site.chargers
    name = min(
        free,
        key=lambda one: (
            one == robot.trouble.failed_at,
            distance(books, here, chargers[one].point),
        ),
    )
    release.errand(books, robot, CHARGE, name, chargers[name])
    robot.charger = name


def is_wanted(books: Books) -> bool:
    """Whether some robot is waiting for a charger."""
    return any(_is_waiting(books, robot) for robot in books.robots.values())


def _is_waiting(books: Books, robot: RobotRecord) -> bool:
    unplaced = bool(robot.charge_to) and not (robot.charger or work(robot))
    return unplaced and release.is_ready(books, robot)


def _is_charged(books: Books, robot: RobotRecord) -> bool:
    if robot.battery is not None and robot.battery >= robot.charge_to:
        return True
    # A worn battery may never reach its mark, and a sensor may fall silent.
    longest = 2 * robot.spec.battery.charge_time if robot.spec.battery else _LONGEST_CHARGE
    overdue = (
        bool(robot.charger) and not robot.stops and books.now - robot.outlook.busy_at > longest
    )
    return overdue and (robot.battery is None or robot.battery >= books.settings.battery_low)
