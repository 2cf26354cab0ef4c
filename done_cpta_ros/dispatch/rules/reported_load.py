"""Load that a robot reports and the books do not explain takes up room until it is gone."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import Hold
from done_cpta_ros.dispatch.records import RobotRecord
from done_cpta_ros.dispatch.rules import call_off

_SCALE_ERROR = 0.02  # of the capacity
_SETTLE = 2.0  # seconds after a result in which a report may still show the load before it


def compare(books: Books, robot: RobotRecord) -> None:
    """Reports and results travel apart, so a load that a released stop explains is no news."""
    reported = robot.reported_load
    if reported is None or books.now < robot.cargo_changed_at + _SETTLE:
        return
    robot.reported_load = None
    if any(call_off.is_awaited(books, robot, stop) for stop in robot.called_off):
        return
    error = _SCALE_ERROR * robot.capacity
    extra = robot.loose_load + robot.fixed_load
    hold = Hold(robot)
    expected = [robot.load]
    for stop in robot.stops:
        hold.visit(stop)
        expected.append(hold.load + robot.fixed_load)
    if any(abs(reported - load) <= error for load in expected):
        return

    unexplained = reported - (robot.load - extra)
    if unexplained <= error:
        if not extra:
            return
        unexplained, robot.unloaded_loose = 0.0, False
    # One delivery is tried. What stays on board through it is a tote or a tool.
    robot.fixed_load = unexplained if robot.unloaded_loose else 0.0
    robot.loose_load = unexplained - robot.fixed_load
    if unexplained and not extra:
        books.inform(f"robot {robot.name} reports {unexplained:g} kg that belong to no order")
    call_off.check_room(books, robot)
    books.reroute(robot)
    books.replan_in_turn()


def unloaded(robot: RobotRecord) -> None:
    """The robot has finished a delivery."""
    if robot.loose_load:
        robot.loose_load, robot.unloaded_loose = 0.0, True
