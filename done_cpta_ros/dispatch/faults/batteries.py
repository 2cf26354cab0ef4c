"""What a robot says of its battery and its charging, against its pose and what it gains."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import blame
from done_cpta_ros.dispatch.observed import Charge
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import charging
from done_cpta_ros.dispatch.rules.charging import AT_CHARGER
from done_cpta_ros.model.pose import apart

_GAIN = 0.005
_LOSS = 0.02
_LEAP = 0.1  # a rise that no charger gives between two readings
_AWAY = 5.0  # seconds without gain, for a robot that is not at its charger
_LEAST_PATIENCE, _PATIENCE = 30.0, 300.0  # seconds without gain, with a known charge time or none
_LONGEST_CHARGE = 4 * 3600.0  # seconds, likewise with none


def check(books: Books, robot: RobotRecord) -> None:
    gauge, before = robot.gauge, robot.battery
    robot.battery = gauge.level(before, books.now)
    if gauge.is_stale(books.now):
        _reckon(robot)
    gauge.driven = robot.localiser.driven
    if (news := complaint(books, robot) or _scale(robot)) and news not in gauge.told:
        gauge.told += (news,)
        books.warn(f"robot {robot.name}: {news}")

    if not (robot.charge_to and robot.charger) or robot.stops:
        robot.charge = None
        if robot.charge_to and before is not None and (robot.battery or 0.0) > before + _LEAP:
            charging.end(books, robot)  # the low reading was wrong, or the battery was changed
    else:
        _watch(books, robot)


def complaint(books: Books, robot: RobotRecord) -> str:
    if robot.gauge.refused is not None:
        return "its battery's percentage is neither from 0 to 1 nor to 100, and is ignored"
    if robot.gauge.is_stale(books.now):
        return "its battery level has stopped coming"
    return ""


def _scale(robot: RobotRecord) -> str:
    said = "its battery's percentage counts to 100, not to 1, and is read so"
    return said if robot.gauge.percent else ""


def _reckon(robot: RobotRecord) -> None:
    """With no readings the level follows the metres driven, or else is not known."""
    if robot.battery is None or robot.spec.battery is None:
        robot.battery = None
    else:
        used = (robot.localiser.driven - robot.gauge.driven) / robot.spec.battery.range
        robot.battery = max(robot.battery - used, 0.0)


def _watch(books: Books, robot: RobotRecord) -> None:
    """A robot that gains nothing gives its charger up, and is sent again after a rest."""
    level, battery = robot.battery or 0.0, robot.spec.battery
    if robot.charge is None:
        robot.charge = Charge(level, books.now)
    charge = robot.charge
    if level >= charge.level + _GAIN:
        charge.level, charge.gained_at, charge.gained = level, books.now, True
        robot.trouble.uncharged = ""
    waited = books.now - charge.gained_at
    charger = books.site.chargers[robot.charger]
    metres = apart(robot.pose, charger) if robot.pose else math.inf
    if AT_CHARGER + robot.localiser.drift < metres < math.inf and waited > _AWAY:
        _give_up(books, robot, f"it is {metres:.0f} m from {robot.charger} and is not charging")
    elif robot.battery is None or robot.gauge.is_stale(books.now):
        if waited > (battery.charge_time if battery else _LONGEST_CHARGE):
            robot.battery = robot.charge_to if battery else None
            charging.end(books, robot)
    elif level < charge.level - _LOSS or waited > _patience(robot):
        if charge.gained and level > books.settings.battery_low + _LEAP:
            charging.end(books, robot)  # a worn battery may never reach its mark
        else:
            robot.gauge.gains_nothing()
            _give_up(books, robot, f"it gains nothing at {robot.charger}")


def _patience(robot: RobotRecord) -> float:
    battery = robot.spec.battery
    return max(0.05 * battery.charge_time, _LEAST_PATIENCE) if battery else _PATIENCE


def _give_up(books: Books, robot: RobotRecord, cause: str) -> None:
    books.warn(f"robot {robot.name} gives up its charger: {cause}")
    blame.rest(books, robot, robot.charger)
    robot.charger, robot.charge, robot.trouble.uncharged = "", None, cause
    books.touch_robot(robot)
