"""Opens the books where the journal left them, if the site file still agrees with it."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.rows import Row, restore_robot
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.model.routes import DELIVER
from done_cpta_ros.model.site import RobotSpec


def resume(books: Books) -> None:
    """Fill empty books from the site file and the journal. Writes nothing."""
    site, journal = books.site, books.journal
    for name, spec in site.robots.items():
        books.add_robot(name, spec)
    for order in journal.orders_under_way():
        books.add_order(order)
    books.times.restore(journal.learned())
    books.closed = journal.closed_stations & set(site.stations)

    gone = [name for row in journal.robot_rows() if (name := _resume_robot(books, row))]
    needed = {order.station for order in books.orders.values() if order.station}
    for robot in books.robots.values():
        needed.update(stop.target for stop in robot.stops if stop.kind == DELIVER)
    missing = [f"robot {name!r}" for name in gone]
    missing += [f"station {name!r}" for name in sorted(needed - set(site.stations))]
    if missing:
        raise JournalError(
            f"journal {journal.path} has unfinished work for {', '.join(missing)}, which the site "
            "file no longer lists; the journal is left as it is: list them until that work is "
            "done, or give another --journal"
        )

    for robot in books.robots.values():
        robot.contact.since = books.now
        call_off.check_room(books, robot)
        if robot.charger not in site.chargers:
            robot.charger = ""
    if books.orders:
        books.inform(f"resumed {len(books.orders)} orders from {journal.path}")
        books.replan_soon()


def _resume_robot(books: Books, row: Row) -> str:
    """Return the robot's name if it has work but has left the site file."""
    name: str = row["name"]
    busy = any(not goods["surplus"] for goods in row["cargo"]) or any(
        stop["orders"] for stop in row["stops"]
    )
    robot = books.robots.get(name)
    if robot is None and row["listed"]:
        if not busy:
            books.warn(f"robot {name} is in the journal but not in the site file; it had no work")
        return name if busy else ""
    if robot is None:
        robot = books.add_robot(name, RobotSpec(row["capacity"], row["speed"]))
    restore_robot(robot, row)
    return ""
