"""The order in which the rules look at a robot, and how often."""

from __future__ import annotations

from done_cpta_ros.dispatch import arrival_queue, forecast, release
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import batteries, blame, poses, trial
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import (
    call_off,
    charging,
    contact,
    parking,
    progress,
    reported_load,
    results,
)

_CHECK_PERIOD = 0.25  # seconds; any news about a robot brings its check forward


def supervise(books: Books) -> None:
    due = [robot for robot in books.robots.values() if books.now >= robot.outlook.check_at]
    for robot in due:
        robot.outlook.check_at = books.now + _CHECK_PERIOD
        _check(books, robot)
    for robot in due:  # places are shared, so every robot's need is known first
        trial.send(books, robot)
        charging.send(books, robot)
        parking.send(books, robot)


def _check(books: Books, robot: RobotRecord) -> None:
    contact.check(books, robot)
    results.book_waiting(books, robot)
    call_off.hold_begun_picks(books, robot)
    if not robot.online:
        return
    reported_load.compare(books, robot)
    poses.check(books, robot)
    blame.recover(books, robot)
    batteries.check(books, robot)
    charging.check(books, robot)
    free_in = arrival_queue.free_in(books, robot)
    progress.check(books, robot, free_in)
    if robot.name in books.changed_routes and not robot.outlook.forecast:
        forecast.refresh(books, robot)  # goods on board need a delivery, with or without a plan
    release.top_up(books, robot, free_in)
