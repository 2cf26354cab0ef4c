"""Goods on a robot that will not deliver them: written off, or picked again."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import OPEN, WRITTEN_OFF
from done_cpta_ros.errors import InputError

WRITE_OFF, REPICK = "write_off", "repick"


def resolve(books: Books, robot_name: str, order_id: str, action: str) -> None:
    """The goods stay on the robot's books as surplus: if it comes back, it must unload them."""
    if action not in (WRITE_OFF, REPICK):
        raise InputError(f"unknown action {action!r}; give {WRITE_OFF} or {REPICK}")
    if not (robot_name or order_id):
        raise InputError("name a robot, an order or both")
    found = [
        (robot, goods)
        for robot in books.robots.values()
        if robot_name in ("", robot.name) and not robot.drives
        for goods in robot.cargo
        if order_id in ("", goods.order) and not goods.surplus
    ]
    if not found:
        raise InputError("no such goods are on board a robot that is offline or paused")
    for robot, goods in found:
        goods.surplus = True
        books.touch_robot(robot)
        if (pick := books.pick_of(goods)) is not None:
            again = action == REPICK and not pick.order.outcome
            books.move(pick, OPEN if again else WRITTEN_OFF)
            fate = "is picked again" if again else "is written off"
            books.inform(f"pick {pick.id}, stranded on robot {robot.name}, {fate}")
