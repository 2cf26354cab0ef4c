"""An operator's pause: the robot finishes its released stops, and its other work moves."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError


def set_paused(books: Books, name: str, paused: bool, recall: bool) -> None:
    """With `recall`, its released stops are taken back too."""
    robot = books.robots.get(name)
    if robot is None:
        raise InputError(f"unknown robot {name!r}")
    robot.paused = paused
    books.inform(f"robot {name} is {'paused' if paused else 'resumed'}")
    if recall:
        call_off.stops(books, robot, robot.stops)
    books.touch_robot(robot)
    books.replan_soon()
