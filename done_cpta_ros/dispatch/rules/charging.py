"""A low robot delivers what it holds, goes to a free charger, and comes back."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch import release
from done_cpta_ros.dispatch.arrival_queue import distance, position, work
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.model.routes import CHARGE

AT_CHARGER = 1.5  # metres


def check(books: Books, robot: RobotRecord) -> None:
    """Take the robot out of work when it is low, and back when it is charged."""
    if robot.battery is None:
        return
    if robot.charge_to:
        if robot.battery >= robot.charge_to:
            end(books, robot)
    elif robot.battery < books.settings.battery_low:
        robot.charge_to = books.settings.battery_resume
        advice = "" if books.site.chargers else "; the site has no charger, so charge it by hand"
        books.inform(f"robot {robot.name} is low ({robot.battery:.0%}){advice}")
        books.touch_robot(robot)
        books.replan_soon()


def end(books: Books, robot: RobotRecord) -> None:
    robot.charge_to, robot.trouble.uncharged = 0.0, ""
    call_off.stops(books, robot, [stop for stop in robot.stops if stop.kind == CHARGE])
    books.touch_robot(robot)
    books.replan_soon()


def send(books: Books, robot: RobotRecord) -> None:
    """Release the nearest free charger to a low robot with no work. The lowest goes first."""
    if not _is_waiting(books, robot):
        return
    taken = {other.charger for other in books.robots.values()}
    chargers = books.site.chargers
    taken |= {name for name in chargers if chargers[name].point in books.out_of_reach}
    free = [name for name in chargers if name not in taken and robot.reaches(chargers[name].point)]
    lower = sum(
        _is_waiting(books, other)
        and (other.battery or 0.0) < (robot.battery or 0.0)
        and any(other.reaches(chargers[name].point) for name in free)
        for other in books.robots.values()
    )
    if lower >= len(free):
        return
    here, failed = position(robot), robot.trouble.failed_at
    name = min(free, key=lambda one: (one == failed, distance(robot, here, chargers[one].point)))
    release.errand(books, robot, CHARGE, name, chargers[name])
    robot.charger = name


def is_in_the_way(books: Books, robot: RobotRecord) -> bool:
    """Whether the robot stands on a charger that another needs."""
    if robot.charger:
        return any(_is_waiting(books, other) for other in books.robots.values())
    if not robot.trouble.uncharged:
        return False
    claimed = (books.site.chargers.get(other.charger) for other in books.robots.values())
    return any(at and math.dist(at.point, position(robot)) < AT_CHARGER for at in claimed)


def _is_waiting(books: Books, robot: RobotRecord) -> bool:
    unplaced = bool(robot.charge_to) and not (robot.charger or work(robot))
    return unplaced and release.is_ready(books, robot)
