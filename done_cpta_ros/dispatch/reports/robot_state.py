"""A robot's state, with the cause that an operator can act on."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from done_cpta_ros.dispatch import arrival_queue
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import batteries
from done_cpta_ros.dispatch.robot_record import RobotRecord

NO_POSE, OFFLINE, PAUSED, STALLED = "no_pose", "offline", "paused", "stalled"
CHARGING, LOW_BATTERY, WORKING, IDLE = "charging", "low_battery", "working", "idle"
TROUBLED = frozenset({NO_POSE, OFFLINE, STALLED})
_NAMED = 3  # robots in one sentence


def robot_state(books: Books, robot: RobotRecord) -> tuple[str, str]:
    trouble, said = robot.trouble, robot.contact.condition
    bridged = said if robot.spec.vda5050 else ""  # a bridge speaks for a silent vehicle too
    if robot.pose is None and (robot.online or not robot.cargo):
        unheard = f"no odometry has come on {robot.odometry_topic}"
        return NO_POSE, bridged or robot.sight.blind or unheard
    if not robot.online:
        stranded = sum(goods.demand for goods in robot.cargo if not goods.surplus)
        causes = (bridged, f"{stranded:g} kg are stranded on it" if stranded else "")
        return OFFLINE, "; ".join(filter(None, causes)) or "it is silent"
    if robot.sight.blind:
        return NO_POSE, bridged or robot.sight.blind
    if robot.paused or robot.paused_itself:
        return PAUSED, "by an operator" if robot.paused else said or "at its own request"
    if trouble.fault:
        when = "now and then" if books.orders else "when there is work"
        return STALLED, f"{trouble.fault}; it is tried again {when}"
    if trouble.contradictions and trouble.resting and not robot.stops:
        return STALLED, f"{trouble.contradiction}; check it, and tell it where it is"
    if robot.progress.stalled and robot.stops:
        return STALLED, said or f"no progress towards {robot.stops[0].target}"
    if robot.charge_to:
        return _charging_state(books, robot)
    return WORKING if arrival_queue.work(robot) else IDLE, _remark(books, robot)


def describe(books: Books, robots: list[RobotRecord]) -> str:
    """The states of the first few, in one sentence."""
    states = ((robot.name, *robot_state(books, robot)) for robot in robots)
    parts = (
        f"{name}: {state.replace('_', ' ')}" + (f" ({reason})" if reason else "")
        for name, state, reason in states
    )
    return first_few(parts, len(robots))


def first_few(parts: Iterable[str], count: int) -> str:
    """A sentence of the first of `count` parts. The rest are counted, and never read."""
    more = [f"and {count - _NAMED} more"] if count > _NAMED else []
    return ", ".join([*islice(parts, _NAMED), *more])


def fleet_alarm(books: Books) -> str:
    """Stands while orders wait for a fleet that has failed."""
    robots = books.robots.values()
    if not books.orders or any(robot.drives and not _has_failed(robot) for robot in robots):
        return ""
    failed = [robot for robot in robots if _has_failed(robot)]
    return f"no robot can work, so orders wait: {describe(books, failed)}" if failed else ""


def _has_failed(robot: RobotRecord) -> bool:
    if not robot.online:
        return robot.pose is not None
    trouble, asks_for_help = robot.trouble, robot.paused_itself and robot.contact.condition
    return bool(trouble.fault or trouble.contradictions or robot.sight.blind or asks_for_help)


def _charging_state(books: Books, robot: RobotRecord) -> tuple[str, str]:
    if robot.trouble.uncharged:
        return LOW_BATTERY, robot.trouble.uncharged
    if robot.charger and not robot.stops:
        return CHARGING, batteries.complaint(books, robot)
    if not books.site.chargers:
        return LOW_BATTERY, "the site has no charger"
    waits = not (robot.charger or robot.stops or robot.trouble.failures)
    return LOW_BATTERY, "it waits for a free charger" if waits else _remark(books, robot)


def _remark(books: Books, robot: RobotRecord) -> str:
    trouble = robot.trouble
    if trouble.resting and trouble.failures:
        return f"it failed at {trouble.failed_at} and will try again"
    if robot.progress.held:
        return robot.contact.condition or "it is held up, so it gets no new picks"
    doubt = trouble.contradiction or robot.localiser.doubt.text
    remark = robot.contact.condition or doubt or batteries.complaint(books, robot)
    return remark or robot.passage.remark
