"""Robots that fall behind: drift calls for a replan, and a held robot takes no more picks."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.arrival_queue import AT_STOP, handling_time
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off, pause
from done_cpta_ros.dispatch.traffic.passage import WAITING
from done_cpta_ros.model.routes import DELIVER

_MOVED = 0.2  # metres, above the jitter of a robot that stands still
_PATIENCE = 3.0  # times the forecast, for a robot that moves but does not arrive
_QUEUE = 5.0  # metres from a station within which standing still may be waiting for a dock


def check(books: Books, robot: RobotRecord, free_in: float) -> None:
    """Domains ignore arrival times, so a held robot has to leave the plan to lose its picks."""
    progress, settings, now = robot.progress, books.settings, books.now
    before = (progress.held, progress.stalled)
    pose = robot.pose
    if not robot.stops or pose is None:
        progress.stop_id, progress.held, progress.stalled = "", False, False
    else:
        robot.outlook.busy_at = now
        stop = robot.stops[0]
        if stop.id != progress.stop_id:
            progress.stop_id, progress.anchor = stop.id, None
            progress.deadline = now + _PATIENCE * free_in if free_in else math.inf
        if progress.anchor is None or math.dist(pose.point, progress.anchor.point) > _MOVED:
            progress.anchor, progress.moved_at = pose, now
        if robot.passage.state == WAITING:  # for traffic, which is not its fault
            progress.moved_at = now
            progress.deadline = max(progress.deadline, now + _PATIENCE * free_in)
        excused = _excused(books, robot, stop, math.dist(pose.point, stop.pose.point))
        idle = now - progress.moved_at - excused
        progress.held = idle > settings.hold_timeout
        progress.stalled = max(idle, now - progress.deadline - excused) > settings.stall_timeout

    if progress.stalled and not before[1]:
        progress.stalled_at = now
        books.warn(f"robot {robot.name} is stalled on its way to {robot.stops[0].target}")
    if progress.stalled and 0 < settings.recall_timeout < now - progress.stalled_at:
        books.warn(f"robot {robot.name} has been stalled too long; resume it once it can drive")
        pause.set_paused(books, robot.name, paused=True, recall=True)
    elif progress.stalled and robot.paused_itself and robot.contact.condition:
        call_off.stops(books, robot, robot.stops)  # it has said that it cannot finish them
    if (progress.held, progress.stalled) != before:
        if not (progress.held or progress.stalled):
            progress.freed_at = now
        books.reroute(robot)
        books.replan_soon()
    elif free_in and abs(now + free_in - progress.free_at) > settings.drift_tolerance:
        books.reroute(robot)
        books.replan_in_turn()


def _excused(books: Books, robot: RobotRecord, stop: StopRecord, metres: float) -> float:
    """Seconds that a robot this near to the stop may well stand still."""
    if stop.kind == DELIVER and metres <= _QUEUE:
        dock = books.times.dock(stop.target)
        if dock.docks:
            bound_here = sum(
                bool(other.stops) and other.stops[0].target == stop.target
                for other in books.robots.values()
            )
            return (dock.unload_time + dock.changeover) * math.ceil(bound_here / dock.docks)
    return handling_time(books, robot, stop) if metres <= AT_STOP else 0.0
