"""Whether it is known where a robot is. One whose place is not known gets no work."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.learning import stopwatch
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.localiser import is_usable
from done_cpta_ros.model.pose import Pose

_BAD_SPELL = 2.0  # seconds of unusable readings that are not yet a fault
_OFF_MAP = 2.0  # metres


def odometry(books: Books, robot: RobotRecord, frame: str, reading: Pose, stamp: float) -> bool:
    """Take a reading. True if the robot now has a pose that is fit to act on."""
    localiser, sight, now = robot.localiser, robot.sight, books.now
    first = localiser.pose is None
    if not localiser.odometry(frame, reading, stamp, now):
        sight.bad_since = min(sight.bad_since, now)
        sight.bad = "keeps jumping" if is_usable(reading) else "is not a number, or out of range"
        return False
    sight.posed_at, sight.bad_since = now, math.inf
    if first:
        robot.seen = True
        check(books, robot)
        books.touch_robot(robot)
        books.replan_soon()
    if localiser.pose is None or not localiser.steady:
        return False
    sight.trail.extend(localiser.pose.point, now, localiser.speed, localiser.doubt.text)
    stopwatch.watch(robot, localiser.pose.point, now)
    return True


def check(books: Books, robot: RobotRecord) -> None:
    sight, doubt = robot.sight, robot.localiser.doubt.text
    if doubt != sight.told:
        sight.told = doubt
        books.touch_robot(robot)  # for its bearings
        if doubt and not robot.localiser.lost:
            books.warn(f"robot {robot.name}: {doubt}")
    if (blind := _blindness(books, robot)) != sight.blind:
        sight.blind = blind
        if blind:
            books.warn(f"robot {robot.name} gets no work: {blind}")
        else:
            books.inform(f"robot {robot.name} has a pose again")
        books.reroute(robot)
        books.replan_soon()
    unseen = books.now - sight.posed_at > books.settings.robot_timeout
    if blind and robot.stops and (unseen or robot.localiser.lost):
        call_off.stops(books, robot, robot.stops)


def locate(books: Books, name: str, pose: Pose) -> None:
    """An operator says where the robot is, which also ends its rest for being elsewhere."""
    robot = books.robot(name)
    _check_given(books, pose)
    robot.localiser.place(pose)
    robot.trouble.contradiction, robot.trouble.contradictions = "", 0
    robot.trouble.picks_at = -math.inf
    books.inform(f"robot {name} is at ({pose.x:g}, {pose.y:g}), says an operator")
    books.touch_robot(robot)
    books.replan_soon()


def start(books: Books, robot: RobotRecord, pose: Pose) -> None:
    """A robot that has joined says where its odometry counts from."""
    _check_given(books, pose)
    if not robot.listed and pose != robot.localiser.start:
        robot.localiser.start_at(pose)
        books.touch_robot(robot)
        books.replan_soon()


def _check_given(books: Books, pose: Pose) -> None:
    if not is_usable(pose):
        raise InputError(f"the pose ({pose.x:g}, {pose.y:g}, {pose.yaw:g}) must be three numbers")
    if _is_off_the_map(books, pose):
        raise InputError(f"({pose.x:g}, {pose.y:g}) is off the map")


def _blindness(books: Books, robot: RobotRecord) -> str:
    sight, localiser, timeout = robot.sight, robot.localiser, books.settings.robot_timeout
    if books.now - sight.bad_since > _BAD_SPELL:
        return f"its odometry on {robot.odometry_topic} {sight.bad}"
    if localiser.pose is None:
        return ""
    if localiser.lost:
        return localiser.doubt.text
    # A robot that falls silent altogether goes offline a moment later, and that is its reason.
    if robot.contact.heard_at - sight.posed_at > timeout:
        return f"no odometry has come on {robot.odometry_topic} for {timeout:g} s"
    if not localiser.drift and localiser.steady and _is_off_the_map(books, localiser.pose):
        return "its pose is off the map; correct its start, or tell it where it is"
    return ""


def _is_off_the_map(books: Books, pose: Pose) -> bool:
    if (floor := books.site.floor) is None:
        return False
    margin = _OFF_MAP / floor.resolution
    cell = floor.to_grid(pose.x, pose.y)
    return not all(-margin <= cell[axis] <= floor.free.shape[axis] + margin for axis in (0, 1))
