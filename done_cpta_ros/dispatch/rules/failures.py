"""Failed stops: an order fails only on evidence about it, and goods never leave the books."""

from __future__ import annotations

from done_cpta_ros.dispatch.arrival_queue import distance
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.faults import blame, witness
from done_cpta_ros.dispatch.records import FAILED, OPEN, PickRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off, cancel, stations
from done_cpta_ros.model.routes import DELIVER, NO_LOAD, ORDER_FAULT

_LONGEST_DELAY = 8  # retry delays, for a pick that waits for another robot to try it


def stop_failed(books: Books, robot: RobotRecord, stop: StopRecord, reason: str) -> None:
    """`stop` has just left the robot's released stops."""
    reason = " ".join(reason.split())[:200] or "no reason given"
    books.warn(f"robot {robot.name} failed to {stop.kind} at {stop.target}: {reason}")
    trouble, there = robot.trouble, witness.was_there(robot, stop)
    pick = books.pick_of(stop.goods) if stop.goods else None
    if there:
        witness.leave(robot, stop)
    blame.note(books, robot, stop, pick, reason, there)
    if pick is not None:
        _pick_failed(books, robot, pick, reason, can_drive=there or trouble.drove)
    if reason == NO_LOAD:  # goods that an operator has resolved will never be unloaded
        robot.cargo = [goods for goods in robot.cargo if not goods.surplus]
    trouble.drove = False
    if stop.goods is None or trouble.fault:
        blame.rest(books, robot, stop.target)
        robot.charger = robot.parking = ""
    call_off.stops(books, robot, robot.stops if stop.kind == DELIVER or trouble.fault else ())
    tried_enough = trouble.failures % books.settings.max_attempts == 0
    if stop.kind == DELIVER and tried_enough and not blame.is_robots(reason):
        _try_another_station(books, robot, stop)


def give_up(books: Books, pick: PickRecord, reason: str) -> None:
    """Fail the pick and with it the order."""
    books.warn(f"order {pick.order.id} has failed: {reason}")
    cancel.end(books, pick.order, FAILED, reason)
    books.move(pick, FAILED)


def barred_robots(
    waiting: list[PickRecord], working: list[RobotRecord]
) -> dict[PickRecord, frozenset[str]]:
    """Those that failed a pick are barred from it for as long as another robot can try it."""
    barred = {pick: pick.out_of_range_for for pick in waiting if pick.out_of_range_for}
    missed: dict[PickRecord, tuple[str, ...]] = {}
    for robot in (robot for robot in working if robot.trouble.misses):
        for pick in blame.shunned(robot, waiting):
            barred[pick] = barred.get(pick, frozenset()) | {robot.name}
        for miss in robot.trouble.misses:
            if miss.pick is not None and robot.trouble.fault:
                missed[miss.pick] = (*missed.get(miss.pick, ()), robot.name)
    for pick in waiting:
        if pick.failed_by or pick in missed:
            ruled_out, faulty = barred.get(pick, frozenset()), missed.get(pick, ())
            able = {robot.name for robot in working if robot.can_take(pick)} - ruled_out
            for tried in (pick.failed_by + faulty, pick.failed_by[-1:] + faulty, faulty):
                if able.difference(tried):
                    barred[pick] = ruled_out.union(tried)
                    break
    return barred


def _pick_failed(
    books: Books, robot: RobotRecord, pick: PickRecord, reason: str, can_drive: bool
) -> None:
    settings, trouble = books.settings, robot.trouble
    text = reason.removeprefix(ORDER_FAULT)
    if not trouble.fault:
        pick.failed_by = _with_try(pick.failed_by, robot.name, settings.max_attempts)
    tries = len(pick.failed_by)
    due = tries >= settings.max_attempts and not trouble.fault
    alone = not blame.has_other_work(robot, _available(books))
    declared, untried = text != reason, _untried(books, pick)
    proved = pick.proof >= max(settings.max_attempts - 1, 1)
    if due and (proved or (alone and (declared or (can_drive and not untried)))):
        give_up(books, pick, f"pick {pick.id} failed {tries} times, last by {robot.name}: {text}")
        return
    unexplained = alone and not (can_drive or blame.is_robots(reason))
    trouble.trial_due = unexplained and (bool(trouble.fault) or (due and not untried))
    books.move(pick, OPEN)
    waits = due and alone and untried
    pick.available_at = books.now + settings.retry_delay * (_LONGEST_DELAY if waits else 1)
    pick.failure = f"pick {pick.id} failed with robot {robot.name} ({text}), and " + (
        f"waits for robot {untried} to try" if waits else "will be tried again"
    )


def _available(books: Books) -> list[PickRecord]:
    return [pick for pick in books.open_picks.values() if stations.can_deliver(books, pick.order)]


def _with_try(failed_by: tuple[str, ...], name: str, most: int) -> tuple[str, ...]:
    """Past `most` tries a robot's repeats only move it to the end, so the list stays short."""
    kept = list(failed_by)
    if len(kept) >= most and name in kept:
        kept.remove(name)
    return (*kept, name)


def _untried(books: Books, pick: PickRecord) -> str:
    """A robot whose try is still wanted, though it may be charging, paused or out of contact.

    As many robots as there are tries are enough.
    """
    if len(set(pick.failed_by)) >= max(books.settings.max_attempts, 2):
        return ""
    for robot in books.robots.values():
        tried = robot.name in pick.failed_by or any(m.pick is pick for m in robot.trouble.misses)
        if robot.may_return and robot.can_take(pick) and not tried:
            return robot.name
    return ""


def _try_another_station(books: Books, robot: RobotRecord, failed: StopRecord) -> None:
    others = [name for name in stations.open_to(books, robot) if name != failed.target]
    if others:
        here = failed.pose.point
        nearest = min(
            others, key=lambda name: distance(robot, here, books.site.stations[name].pose.point)
        )
        orders = [books.orders[order] for order in failed.orders if order in books.orders]
        stations.move(books, orders, nearest)
