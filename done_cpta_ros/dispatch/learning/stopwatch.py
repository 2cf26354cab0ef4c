"""Times each leg and each stay at a stop, from a robot's poses and results."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.arrival_queue import AT_STOP, distance
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.learning.times import (
    CHANGEOVER,
    LEG,
    PICKING,
    QUEUEING,
    SLIP,
    UNLOADING,
)
from done_cpta_ros.dispatch.observed import Leg
from done_cpta_ros.dispatch.records import OrderRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import DELIVER, PICK

_JITTER = 0.1  # seconds, beyond the time between two poses, that say nothing
_SHORTEST = 1.0  # metres of a leg worth timing
_LONGEST_GAP = 2.0  # seconds between poses
_QUEUE = 5.0  # metres from a dock within which a robot waits for it


def set_out(books: Books, robot: RobotRecord, start: Point) -> None:
    """The robot is free to drive to its first stop."""
    stop = robot.stops[0]
    metres = distance(robot, start, stop.pose.point)
    robot.leg = Leg(stop.id, metres, books.now, books.now, books.now + metres / robot.speed)


def watch(robot: RobotRecord, here: Point, now: float) -> None:
    """The arrival lies between two poses, so it is reckoned from the last one on the way."""
    leg = robot.leg
    if not robot.stops or robot.stops[0].id != leg.stop_id:
        return
    leg.gap, leg.seen_at = max(leg.gap, now - leg.seen_at), now
    metres = math.dist(here, robot.stops[0].pose.point)
    if metres <= _QUEUE:
        leg.near_at = min(leg.near_at, now)
    if metres > AT_STOP and leg.arrived_at == math.inf:
        leg.due_at = now + metres / robot.speed
    else:
        leg.arrived_at = leg.due_at


def finish(books: Books, robot: RobotRecord, stop: StopRecord) -> None:
    """`stop` is done and has left the robot's released stops."""
    leg, place = robot.leg, stop.pose.point
    timed = leg.stop_id == stop.id and leg.arrived_at < math.inf and leg.gap <= _LONGEST_GAP
    freed_at = books.docks_freed_at.get(place, -math.inf)
    if timed and not robot.localiser.doubt.text:
        _learn(books, robot, stop, freed_at)
    if stop.kind == DELIVER:
        books.docks_freed_at[place] = books.now
    if robot.stops:
        set_out(books, robot, place)


def delivered(books: Books, order: OrderRecord) -> None:
    """Compare an order's first forecast with what came of it."""
    firm_at, expected = order.first_forecast
    if expected - firm_at > 2 * _LONGEST_GAP:
        slip = (books.now - firm_at) / (expected - firm_at)
        books.times.add(SLIP, "", 1.0 if abs(books.now - expected) <= _LONGEST_GAP else slip)


def _learn(books: Books, robot: RobotRecord, stop: StopRecord, freed_at: float) -> None:
    leg, times, site = robot.leg, books.times, books.site

    def measured(seconds: float, nominal: float) -> float:
        """What poses this far apart cannot tell from the site file's time, is that time."""
        return nominal if abs(seconds - nominal) <= leg.gap + _JITTER else max(seconds, 0.0)

    nominal = robot.spec.motion._replace(speed=robot.speed).seconds(leg.metres)
    driven, stood = leg.arrived_at - leg.began_at, books.now - leg.arrived_at
    expected, knows_legs = times.line(robot.name).at(nominal), times.knows_legs
    queued = stop.kind == DELIVER and freed_at > min(leg.near_at, leg.began_at + expected)
    if leg.metres >= _SHORTEST and not queued:
        times.add(LEG, robot.name, nominal, measured(driven, nominal))
    if stop.kind == PICK:
        times.add(PICKING, robot.name, measured(stood, site.pick_time))
    elif stop.kind == DELIVER:
        dock = times.dock(stop.target)
        alone = freed_at <= leg.arrived_at - leg.gap  # or it stood there while another unloaded
        if knows_legs:  # or it would take their error for a queue
            lost = driven - expected - stop.wait + (0.0 if alone else stood - dock.unload_time)
            times.add(QUEUEING, stop.target, lost if abs(lost) > 2 * leg.gap + _JITTER else 0.0)
        if alone:
            unload_time = site.stations[stop.target].unload_time
            times.add(UNLOADING, stop.target, measured(stood, unload_time))
            if dock.changeover and queued and leg.began_at + expected < freed_at + dock.changeover:
                times.add(CHANGEOVER, stop.target, leg.arrived_at - freed_at)
