"""Whose fault a failed stop is. Failures at unrelated stops point to the robot, which then rests.
Only failures that the robot's other work does not explain are evidence about an order."""

from __future__ import annotations

import math
from collections.abc import Iterable

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.observed import Miss
from done_cpta_ros.dispatch.records import OPEN, PickRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.pose import apart
from done_cpta_ros.model.routes import NO_ROOM, NOT_CONFIRMED, ORDER_FAULT, ROBOT_FAULT

# What a failure weighs against its robot, which is at fault from 1 on: two unrelated failures on
# the way, three at the shelves, or five that it lays on the orders.
_ON_THE_WAY, _AT_THE_SHELF, _LAID_ON_ORDER = 1 / 2, 1 / 3, 1 / 5
_SAME_PLACE = 0.5  # metres
_VOUCHED = 2  # of the misses before a success; more were likely a fault that has been put right
_MOST_MISSES = 64
_LONGEST_REST = 8  # retry delays
_CONTRADICTED_REST, _LONGEST_CONTRADICTED_REST = 30.0, 600.0  # seconds


def is_robots(reason: str) -> bool:
    return reason.startswith((ROBOT_FAULT, NO_ROOM, NOT_CONFIRMED))


def note(
    books: Books,
    robot: RobotRecord,
    stop: StopRecord,
    pick: PickRecord | None,
    reason: str,
    there: bool,
) -> None:
    """Weigh a failure against the robot, and take the robot out of work if it is at fault."""
    trouble = robot.trouble
    weight = _AT_THE_SHELF if there else _ON_THE_WAY
    if there:
        _has_driven(robot)
    if is_robots(reason) or (pick is not None and pick.proof):
        weight = 0.0
    elif reason.startswith(ORDER_FAULT):
        weight = _LAID_ON_ORDER
    others = [miss for miss in trouble.misses if (miss.pick, miss.pose) != (pick, stop.pose)]
    trouble.misses = [*others, Miss(pick, stop.pose, stop.turn, weight)][-_MOST_MISSES:]
    if is_robots(reason):
        fault = reason.removeprefix(ROBOT_FAULT)
    elif _is_at_fault(trouble.misses):
        fault = f"it keeps failing, last to {stop.kind} at {stop.target}: {reason}"
    else:
        fault = ""
    if fault and not trouble.fault:
        books.warn(f"robot {robot.name} is taken out of work, and will be tried again: {fault}")
        for miss in trouble.misses:
            if miss.pick is not None and robot.name in miss.pick.failed_by and not miss.pick.proof:
                miss.pick.failed_by = tuple(one for one in miss.pick.failed_by if one != robot.name)
                books.touch_order(miss.pick.order)
    trouble.fault = fault


def rest(books: Books, robot: RobotRecord, target: str) -> None:
    """Longer after each failure in a row."""
    trouble = robot.trouble
    trouble.failures += 1
    trouble.failed_at, trouble.resting = target, True
    delays = min(trouble.failures, _LONGEST_REST)
    trouble.rest_until = books.now + books.settings.retry_delay * delays
    books.replan_soon()


def contradicted(books: Books, robot: RobotRecord, what: str, rest: bool) -> None:
    """A robot that is not where it says spoils each order that it takes, so it rests for long."""
    trouble = robot.trouble
    trouble.contradiction = what
    if rest:
        seconds = _CONTRADICTED_REST * 2 ** min(trouble.contradictions, 10)
        trouble.contradictions += 1
        trouble.picks_at = books.now + min(seconds, _LONGEST_CONTRADICTED_REST)
        trouble.resting = True
        books.replan_soon()


def succeeded(books: Books, robot: RobotRecord, stop: StopRecord, seen: bool) -> None:
    """A pick shows the whole robot to be sound. Any other stop shows only that it can drive."""
    trouble = robot.trouble
    if stop.goods is not None:
        earlier = [miss for miss in trouble.misses if miss.turn < stop.turn]
        missed = [miss.pick for miss in earlier if miss.weight and miss.pick is not None]
        for pick in missed[:_VOUCHED] if seen else ():
            pick.proof += 1
        del trouble.misses[: len(earlier)]
    else:
        _has_driven(robot)
        trouble.drove = seen
    trouble.failures = 0
    if not _is_at_fault(trouble.misses):
        if trouble.fault:
            books.inform(f"robot {robot.name} works again")
        trouble.fault = ""


def recover(books: Books, robot: RobotRecord) -> None:
    """A robot takes picks again once it has rested and has no delivery left to retry."""
    trouble = robot.trouble
    if not trouble.resting or books.now < trouble.rest_until:
        return
    if trouble.failures and (robot.cargo or robot.scale.loose):
        return
    if books.now < trouble.picks_at and any(map(_is_sound, books.robots.values())):
        return
    trouble.resting, trouble.picks_at = False, -math.inf
    books.replan_soon()


def _is_sound(robot: RobotRecord) -> bool:
    return robot.may_return and not (robot.trouble.fault or robot.trouble.contradictions)


def shunned(robot: RobotRecord, waiting: list[PickRecord]) -> set[PickRecord]:
    """The picks that the robot leaves until it has tried another, to show where the fault is."""
    misses = robot.trouble.misses
    missed = [miss.pick for miss in misses if miss.pick is not None and miss.pick.state == OPEN]
    if not missed:
        return set()
    if has_other_work(robot, waiting):
        return {pick for pick in waiting if _is_related(pick, misses)}
    return set(missed[1:])  # all in turn, the longest ago first


def has_other_work(robot: RobotRecord, waiting: Iterable[PickRecord]) -> bool:
    return any(
        robot.can_take(pick)
        and not pick.unplanned_because
        and not _is_related(pick, robot.trouble.misses)
        for pick in waiting
    )


def _is_related(pick: PickRecord, misses: list[Miss]) -> bool:
    return any(miss.pick and apart(pick.pose, miss.pose) <= _SAME_PLACE for miss in misses)


def _has_driven(robot: RobotRecord) -> None:
    """Then its earlier failures on the way say less about it."""
    robot.trouble.misses = [
        miss._replace(weight=min(miss.weight, _AT_THE_SHELF))
        for miss in robot.trouble.misses
        if miss.pick is not None
    ]


def _is_at_fault(misses: list[Miss]) -> bool:
    """Failures at one place, or for one order, count once."""
    counted: list[Miss] = []
    for miss in misses:
        if miss.weight and not any(_are_related(miss, other) for other in counted):
            counted.append(miss)
    return sum(miss.weight for miss in counted) > 0.99


def _are_related(a: Miss, b: Miss) -> bool:
    if a.pick is None or b.pick is None:
        return a.pick is b.pick and a.pose == b.pose
    return a.pick.order is b.pick.order or apart(a.pose, b.pose) <= _SAME_PLACE
