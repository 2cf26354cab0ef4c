"""An operator's pause: the robot finishes its released stops, and its other work moves."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.rules import call_off


def set_paused(books: Books, name: str, paused: bool, recall: bool) -> None:
    """With `recall`, its released stops are taken back too."""
    robot = books.robot(name)
    robot.paused = paused
    if not paused:  # the operator has seen to it
        robot.trouble.rest_until = robot.trouble.picks_at = books.now
    books.inform(f"robot {name} is {'paused' if paused else 'resumed'}")
    if recall:
        call_off.stops(books, robot, robot.stops)
    books.touch_robot(robot)
    books.replan_soon()
