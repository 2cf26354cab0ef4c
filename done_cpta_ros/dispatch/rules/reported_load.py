"""Load that a robot reports and the books do not explain takes up room until it is gone."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import Hold
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off

_SCALE_ERROR = 0.02  # of the capacity
_SETTLE = 2.0  # seconds after a result in which a report may still show the load before it


def compare(books: Books, robot: RobotRecord) -> None:
    """Reports and results travel apart, so a load that a released stop explains is no news."""
    reported = robot.scale.reported
    if reported is None or books.now < robot.scale.cargo_changed_at + _SETTLE:
        return
    robot.scale.reported = None
    if any(call_off.is_awaited(books, robot, stop) for stop in robot.called_off):
        return
    error = _SCALE_ERROR * robot.capacity
    extra = robot.scale.loose + robot.scale.fixed
    hold = Hold(robot)
    expected = [robot.load]
    for stop in robot.stops:
        hold.visit(stop)
        expected.append(hold.load + robot.scale.fixed)
    if any(abs(reported - load) <= error for load in expected):
        return

    unexplained = reported - (robot.load - extra)
    if unexplained <= error:
        if not extra:
            return
        unexplained, robot.scale.unloaded_loose = 0.0, False
    # One delivery is tried. What stays on board through it is a tote or a tool.
    robot.scale.fixed = unexplained if robot.scale.unloaded_loose else 0.0
    robot.scale.loose = unexplained - robot.scale.fixed
    if unexplained and not extra:
        books.inform(f"robot {robot.name} reports {unexplained:g} kg that belong to no order")
    call_off.check_room(books, robot)
    books.reroute(robot)
    books.replan_in_turn()


def unloaded(robot: RobotRecord) -> None:
    """The robot has finished a delivery."""
    if robot.scale.loose:
        robot.scale.loose, robot.scale.unloaded_loose = 0.0, True
