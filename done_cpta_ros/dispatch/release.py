"""Releasing stops: as late as can be, so that plans stay free, yet before the robot runs dry."""

from __future__ import annotations

from done_cpta_ros.dispatch import arrival_queue, forecast
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.learning import stopwatch
from done_cpta_ros.dispatch.records import RELEASED, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import battery_range, berths, call_off, stations
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER, PARK

MOST_RELEASED = 24  # a robot, however short its stops are


def is_ready(books: Books, robot: RobotRecord) -> bool:
    """Whether the robot may be given a stop: it can drive, and its load is not in doubt."""
    in_doubt = any(call_off.is_awaited(books, robot, stop) for stop in robot.called_off)
    return robot.drives and books.now >= robot.trouble.rest_until and not in_doubt


def top_up(books: Books, robot: RobotRecord, free_in: float) -> None:
    """Release from the forecast until the robot has work for the whole horizon."""
    horizon = books.settings.release_horizon
    charging = robot.charger and robot.charge_to
    if free_in >= horizon or not robot.outlook.forecast or charging or not is_ready(books, robot):
        return
    if books.forecasts_as_of < robot.progress.freed_at:
        return  # its picks moved while it was held, and it would go and deliver half a load
    while free_in < horizon and len(robot.stops) < MOST_RELEASED:
        forecast.refresh(books, robot)
        if not robot.outlook.forecast or not battery_range.allows_next(books, robot):
            return
        stop = robot.outlook.forecast[0]
        for order in stop.orders:
            stations.fix(books, robot, order)
        if stop.kind == DELIVER:
            stop.pose = berths.choose(books, robot, stop)
        del robot.outlook.forecast[0]
        if stop.pick is not None:
            books.move(stop.pick, RELEASED, robot.name)
        _release(books, robot, stop)
        free_in = arrival_queue.free_in(books, robot)


def errand(books: Books, robot: RobotRecord, kind: str, target: str, pose: Pose) -> None:
    """Release a stop that moves no goods."""
    _release(books, robot, StopRecord(books.new_id(), kind, target, pose))


def _release(books: Books, robot: RobotRecord, stop: StopRecord) -> None:
    if robot.stops and robot.stops[0].kind == PARK:
        call_off.from_stop(books, robot, robot.stops[0])
    if not (robot.stops or robot.called_off):
        robot.sight.trail.cut()
    robot.turns += 1
    stop.turn, stop.pick, stop.released_at = robot.turns, None, books.now
    if stop.goods is not None:
        stop.goods.turn = stop.turn
    robot.stops.append(stop)
    if len(robot.stops) == 1:
        stopwatch.set_out(books, robot, arrival_queue.position(robot))
    robot.charger = robot.parking = ""
    robot.outlook.busy_at = books.now
    books.touch_robot(robot)
