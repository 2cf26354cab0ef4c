"""The arrival queue from live state: when and where each robot is free, and with what load."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import DELIVER, PARK, PICK

AT_STOP = 0.5  # metres within which a robot that stands still is taken to be handling goods


def distance(robot: RobotRecord, start: Point, goal: Point) -> float:
    """On the robot's own floor; the straight one from a pose that the map has no way out of."""
    metres = robot.travel.distance(start, goal)
    return metres if metres < math.inf else math.dist(start, goal)


def position(robot: RobotRecord) -> Point:
    return (robot.pose or robot.localiser.start).point


def work(robot: RobotRecord) -> list[StopRecord]:
    """Its released stops. Parking is none of them, since any work calls it off."""
    return [] if robot.stops and robot.stops[0].kind == PARK else robot.stops


def end_point(robot: RobotRecord) -> Point:
    """Where it is once its released work is done."""
    stops = work(robot)
    return stops[-1].pose.point if stops else position(robot)


def handling_time(books: Books, robot: RobotRecord, stop: StopRecord) -> float:
    if stop.kind == PICK:
        return books.times.pick_time(robot.name)
    return books.times.dock(stop.target).unload_time if stop.kind == DELIVER else 0.0


def timetable(
    books: Books, robot: RobotRecord, stops: Iterable[StopRecord]
) -> Iterator[tuple[float, float]]:
    """Seconds from now until the robot reaches and leaves each stop, from its latest odometry."""
    here, time = position(robot), 0.0
    progress, leg, motion = robot.progress, robot.leg, books.times.motion(robot)
    pick_time = books.times.pick_time(robot.name)
    for stop in stops:
        goal = stop.pose.point
        if (planned := robot.passage.times.get(stop.id)) is not None:  # queues and all
            arrival, leaves = (max(moment - books.now, time) for moment in planned)
            here, time = goal, leaves
            yield arrival, time
            continue
        metres = distance(robot, here, goal)
        drive, stay = motion.seconds(metres), pick_time if stop.kind == PICK else 0.0
        if stop.kind == DELIVER:
            dock = books.times.dock(stop.target)
            stay = dock.unload_time + stop.wait + dock.queueing
        if stop.id == leg.stop_id and metres < leg.metres:  # it has set out already
            drive = motion.seconds(leg.metres) * metres / leg.metres
        if stop.id == progress.stop_id and metres <= AT_STOP:
            if stop.kind == DELIVER and dock.changeover:  # a body at the dock has no queue left
                stay = dock.unload_time
            stay = max(stay - (books.now - progress.moved_at), 0.0)
        arrival = time + drive
        here, time = goal, arrival + stay
        yield arrival, time


def free_in(books: Books, robot: RobotRecord) -> float:
    """The robot's slot: seconds until it has finished its released stops."""
    stops = work(robot)
    return [*timetable(books, robot, stops)][-1][1] if stops else 0.0
