"""Failed stops: a pick is tried a bounded number of times, and goods never leave the books."""

from __future__ import annotations

from done_cpta_ros.dispatch.arrival_queue import distance
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import FAILED, OPEN, PickRecord, StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off, cancel, stations
from done_cpta_ros.model.routes import DELIVER

_LONGEST_REST = 8  # retry delays


def stop_failed(books: Books, robot: RobotRecord, stop: StopRecord, reason: str) -> None:
    """`stop` has just left the robot's released stops."""
    reason = " ".join(reason.split())[:200] or "no reason given"
    books.warn(f"robot {robot.name} failed to {stop.kind} at {stop.target}: {reason}")
    if stop.goods is not None:
        if (pick := books.pick_of(stop.goods)) is not None:
            _pick_failed(books, robot, pick, reason)
        call_off.drop_empty_deliveries(books, robot)
        return

    robot.trouble.failures += 1
    robot.trouble.failed_at, robot.charger, robot.parking = stop.target, "", ""
    robot.trouble.rest_until = books.now + books.settings.retry_delay * min(
        robot.trouble.failures, _LONGEST_REST
    )
    if stop.kind == DELIVER:
        call_off.stops(books, robot, robot.stops)
        if robot.trouble.failures % books.settings.max_attempts == 0:
            _try_another_station(books, stop)
    books.replan_soon()


def recover(books: Books, robot: RobotRecord) -> None:
    """A robot that failed a stop takes picks again once it has nothing left to retry."""
    if (
        robot.trouble.failures
        and books.now >= robot.trouble.rest_until
        and not (robot.cargo or robot.scale.loose)
    ):
        robot.trouble.failures = 0
        books.replan_soon()


def give_up(books: Books, pick: PickRecord, reason: str) -> None:
    """Fail the pick and with it the order."""
    books.warn(f"order {pick.order.id} has failed: {reason}")
    cancel.end(books, pick.order, FAILED, reason)
    books.move(pick, FAILED)


def barred_robots(pick: PickRecord, working: list[RobotRecord]) -> frozenset[str]:
    """Those that failed the pick are barred for as long as another robot can try it."""
    barred = pick.out_of_range_for
    if pick.failed_by:
        able = {robot.name for robot in working if robot.capacity >= pick.demand} - barred
        for tried in (pick.failed_by, pick.failed_by[-1:]):
            if able.difference(tried):
                return barred.union(tried)
    return barred


def _pick_failed(books: Books, robot: RobotRecord, pick: PickRecord, reason: str) -> None:
    pick.failed_by += (robot.name,)
    if len(pick.failed_by) >= books.settings.max_attempts:
        tries = len(pick.failed_by)
        give_up(books, pick, f"pick {pick.id} failed {tries} times, last by {robot.name}: {reason}")
    else:
        books.move(pick, OPEN)
        pick.available_at = books.now + books.settings.retry_delay


def _try_another_station(books: Books, failed: StopRecord) -> None:
    others = [name for name in stations.open_stations(books) if name != failed.target]
    if others:
        here = failed.pose.point
        nearest = min(
            others, key=lambda name: distance(books, here, books.site.stations[name].pose.point)
        )
        orders = [books.orders[order] for order in failed.orders if order in books.orders]
        stations.move(books, orders, nearest)
