"""Robots that do not keep to their moves. A timeout makes them obstacles, and frees no floor."""

from __future__ import annotations

import itertools
import math

from done_cpta_ros.dispatch import release
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.traffic import aims
from done_cpta_ros.dispatch.traffic.passage import MOVING, RESTING, STUCK, UNCOORDINATED, WAITING
from done_cpta_ros.floor.lanes.geometry import between, off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import PARK
from done_cpta_ros.traffic.barriers import Obstacle
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.timing import overdue
from done_cpta_ros.traffic.tracks import Track

REFUGE = "refuge"  # the target of a park stop that is none of the site's places

_ASTRAY = 0.5  # metres beyond its deviation at which a robot has left its floor
_LAG = 1.5  # seconds that odometry may trail a report
_MOVED = 0.1  # metres
_FORESIGHT = 5.0  # seconds of an uncoordinated robot's way that the others keep off
_WIDE_BERTH = 0.15  # metres more round a robot that keeps to no moves


def check(books: Books, control: Control, robot: RobotRecord) -> None:
    passage, pose = robot.passage, robot.pose
    if pose and (passage.seen is None or math.dist(pose.point, passage.seen) > _MOVED):
        passage.seen, passage.moved_at = pose.point, books.now
    track = control.tracks.get(robot.name)
    astray = track is not None and _is_astray(books, robot, track)
    if track is not None and pose is not None and astray:
        passage.number = track.held[-1].number
        if books.now - passage.reported_at > books.settings.robot_timeout:
            control.remove(robot.name)  # it drives by other means
        elif not track.released and books.now - passage.moved_at > _LAG:
            books.warn(f"robot {robot.name} was moved to ({pose.x:.1f}, {pose.y:.1f})")
            put_down(books, control, robot, pose.point)
            astray = False
        track = control.tracks.get(robot.name)
    control.set_obstacle(robot.name, _obstacle(books, robot) if astray or not track else None)
    if track is None:
        passage.state, passage.waiting_for, passage.times = UNCOORDINATED, "", {}
        _send_off(books, control, robot)
        return
    track.body = aims.body_of(robot)
    stuck = astray or not robot.online or _is_overdue(books, track)
    if stuck and not track.stuck:
        cause = "it is off its lane" if astray else "it is overdue"
        books.warn(
            f"robot {robot.name} does not keep to its moves; the others are routed round it: "
            + (cause if robot.online else "it is out of contact")
        )
    control.set_stuck(track, stuck)
    describe(robot, track)


def put_down(books: Books, control: Control, robot: RobotRecord, point: Point) -> None:
    """Its moves get numbers that it has never had, even if the journal was lost."""
    number = max(robot.passage.number + 1, books.journal.epoch << 20)
    yaw = robot.pose.yaw if robot.pose else 0.0
    control.set_obstacle(robot.name, None)
    control.place(robot.name, aims.body_of(robot), point, yaw, number, aims.millis(books.now))
    robot.passage.strayed_at = math.inf
    books.reroute(robot)


def describe(robot: RobotRecord, track: Track) -> None:
    passage = robot.passage
    passage.waiting_for, passage.times = track.waiting_for or track.shut_in_by, aims.times(track)
    if track.stuck:
        passage.state = STUCK
    elif track.released or track.at_stop:
        passage.state = MOVING
    else:
        passage.state = WAITING if passage.waiting_for else RESTING


def is_wreck(books: Books, robot: RobotRecord, track: Track | None) -> bool:
    """Whether work behind it should not wait for it, as it would for one that is slow at a stop."""
    if track is not None:
        return track.stuck and not (robot.online and track.at_stop)
    idle = books.now - robot.passage.moved_at > books.settings.stall_timeout
    return not robot.online or (robot.pose is not None and idle and not robot.drives)


def _send_off(books: Books, control: Control, robot: RobotRecord) -> None:
    """An idle robot that takes no moves makes way by a park stop."""
    here, charging = robot.passage.seen, robot.charger and robot.charge_to
    if here is None or robot.stops or charging or not release.is_ready(books, robot):
        return
    if not any(other.passage.waiting_for == robot.name for other in books.robots.values()):
        return
    taken = [track.last.point for track in control.tracks.values()]
    taken += [obstacle.way[-1] for obstacle in control.barriers.obstacles.values()]
    apart = 2 * (robot.spec.radius + robot.spec.deviation)
    free = (
        one for one in control.planner.refuges if all(math.dist(one, at) > apart for at in taken)
    )
    if (refuge := min(free, key=lambda one: math.dist(one, here), default=None)) is not None:
        release.errand(books, robot, PARK, REFUGE, Pose(*refuge))


def _is_overdue(books: Books, track: Track) -> bool:
    settings = books.settings
    patience = 2 * settings.hold_timeout if track.released else settings.stall_timeout
    return overdue(track, aims.millis(books.now)) > aims.millis(patience)


def _is_astray(books: Books, robot: RobotRecord, track: Track) -> bool:
    passage, pose, most = robot.passage, robot.pose, track.body.deviation + _ASTRAY
    fresh = 1000 * robot.sight.posed_at >= track.since
    if not (pose and fresh) or any(off(pose.point, s.origin, s.point) <= most for s in track.held):
        passage.strayed_at = math.inf
    else:
        passage.strayed_at = min(passage.strayed_at, books.now)
    return robot.sight.posed_at >= passage.strayed_at + _LAG < math.inf


def _obstacle(books: Books, robot: RobotRecord) -> Obstacle | None:
    """A robot of the site file that has not been heard is taken to stand at its start."""
    passage, radius = robot.passage, robot.spec.radius + robot.spec.deviation
    if passage.seen is None:
        return Obstacle((robot.spec.start.point,), radius) if robot.listed else None
    goal = robot.stops[0].pose.point if robot.stops and robot.online else passage.seen
    if math.dist(goal, passage.seen) < radius or robot.progress.held:
        return Obstacle((passage.seen,), radius)
    way, left = [passage.seen], _FORESIGHT * robot.speed
    for start, end in itertools.pairwise(
        books.site.travel.path(passage.seen, goal) or [*way, goal]
    ):
        if left > 0 and (metres := math.dist(start, end)):
            way.append(between(start, end, min(left / metres, 1.0)))
            left -= metres
    return Obstacle(tuple(way), radius + _WIDE_BERTH)
