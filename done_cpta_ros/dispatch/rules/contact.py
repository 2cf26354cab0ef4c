"""Who is in the fleet and in contact: joining, going silent and coming back."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.observed import Progress
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.routes import CapacityReport
from done_cpta_ros.model.site import RobotSpec

MAX_ROBOTS = 2000
_SLOWEST = 1e-3  # metres a second
_NOTICEABLE = 0.05  # change of speed that is worth a replan


def heard(books: Books, robot: RobotRecord) -> None:
    robot.contact.heard_at = books.now
    if not robot.online:
        robot.contact.online, robot.contact.since, robot.progress = True, books.now, Progress()
        books.inform(f"robot {robot.name} is online")
        books.reroute(robot)
        books.replan_soon()


def excuse_absence(books: Books, seconds: float) -> None:
    """Robots are not to blame for a silence in which the dispatcher itself was not listening."""
    if seconds > books.settings.robot_timeout / 2:
        for robot in books.robots.values():
            robot.contact.heard_at += seconds
            robot.sight.posed_at += seconds


def check(books: Books, robot: RobotRecord) -> None:
    """A robot silent past the timeout loses its stops. Its goods stay on the books."""
    timeout = books.settings.robot_timeout
    if not robot.online or books.now - robot.contact.heard_at <= timeout:
        return
    robot.contact.online = False
    stranded = f"; {robot.load:g} kg are stranded on it" if robot.cargo else ""
    books.warn(f"robot {robot.name} is offline: nothing heard for {timeout:g} s{stranded}")
    call_off.stops(books, robot, robot.stops)
    books.reroute(robot)
    books.replan_soon()


def capacity(books: Books, name: str, report: CapacityReport) -> None:
    """Take a capacity report, by which an unknown robot joins."""
    for field in ("max_load", "load", "speed"):
        if not 0 <= (value := getattr(report, field)) < math.inf:
            raise InputError(f"{field} is {value:g}; it must be a number, zero or more")
    robot = books.robots.get(name) or _join(books, name, report)
    heard(books, robot)
    max_load = report.max_load or robot.capacity
    speed = max(report.speed or robot.speed, _SLOWEST)
    if (
        max_load != robot.capacity
        or report.paused != robot.paused_itself
        or abs(speed - robot.speed) > _NOTICEABLE * robot.speed
    ):
        robot.capacity, robot.speed, robot.paused_itself = max_load, speed, report.paused
        robot.localiser.speed = max(speed, robot.spec.speed)
        call_off.check_room(books, robot)
        books.touch_robot(robot)
        books.replan_soon()
    robot.scale.reported = report.load


def _join(books: Books, name: str, report: CapacityReport) -> RobotRecord:
    if books.now - books.removed_at.get(name, -math.inf) < books.settings.robot_timeout:
        raise InputError("the robot has just been removed")  # its last reports may be on their way
    if not (report.max_load and report.speed):
        raise InputError("a robot that is not in the site file must give max_load and speed")
    if len(books.robots) >= MAX_ROBOTS:
        raise InputError(f"the fleet has {MAX_ROBOTS} robots, which is the limit")
    robot = books.add_robot(name, RobotSpec(report.max_load, max(report.speed, _SLOWEST)))
    books.inform(f"robot {name} has joined: {report.max_load:g} kg at {report.speed:g} m/s")
    books.touch_robot(robot)
    return robot
