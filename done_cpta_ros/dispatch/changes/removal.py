"""Forgetting a robot."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.learning.times import LEG, PICKING
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.dispatch.traffic.desk import Desk
from done_cpta_ros.errors import InputError


def remove_joined(books: Books, desk: Desk | None, name: str) -> None:
    robot = books.robot(name)
    if robot.listed:
        raise InputError(f"robot {name} is in the site file; take it out there, and reload")
    if cause := objection(books, desk, robot):
        raise InputError(cause)
    remove(books, robot)


def objection(books: Books, desk: Desk | None, robot: RobotRecord) -> str:
    """What would be stranded without the robot."""
    name, kilograms = robot.name, sum(goods.demand for goods in robot.cargo if not goods.surplus)
    if kilograms:
        return f"robot {name} has {kilograms:g} kg on board; let it deliver, or resolve the goods"
    in_doubt = robot.online and any(call_off.is_awaited(books, robot, s) for s in robot.called_off)
    if in_doubt or any(stop.orders for stop in robot.stops):
        return f"robot {name} has released stops; pause it, and let it finish or recall them"
    if desk is not None and name in desk.control.tracks:
        return f"robot {name} holds floor; take it off the floor first"
    return ""


def remove(books: Books, robot: RobotRecord) -> None:
    for pick in books.open_picks.values():
        if pick.robot == robot.name:
            pick.robot = ""
    books.times.forget(robot.name, LEG, PICKING)
    books.drop_robot(robot)
    books.inform(f"robot {robot.name} is removed")
    books.replan_soon()
