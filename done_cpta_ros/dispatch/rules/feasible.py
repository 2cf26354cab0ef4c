"""Whether the fleet can ever do an order. With no robot known yet it waits, since any may join."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import OrderRecord, PickRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import battery_range, stations
from done_cpta_ros.errors import InputError


def kinds_of_robot(books: Books) -> list[RobotRecord]:
    """One of each kind, since a burst of orders must not ask a large fleet one by one."""
    kinds = {}
    for robot in books.robots.values():
        spec, ranged = robot.spec, robot.battery is not None and robot.spec.battery
        kinds[_capacity(robot), spec.radius, spec.tags, robot.region, ranged] = robot
    return list(kinds.values())


def check(books: Books, order: OrderRecord, robots: list[RobotRecord]) -> None:
    """Raise InputError with the cause."""
    common, named = set(books.site.stations), order.station
    for pick in order.picks if robots else ():
        number = pick.index + 1
        try:
            reached = _stations_from(books, pick, robots)
        except InputError as error:
            raise InputError(f"pick {number}: {error}") from None
        if named and named not in reached:
            raise InputError(
                f"pick {number}: no robot that can take it has a way from there to station "
                f"{named!r}; they reach {', '.join(sorted(reached)[:5])}"
            )
        common &= reached
        if not common and books.site.one_order_one_station:
            raise InputError(
                f"pick {number}: no station can be reached both from it and from the picks "
                "before it; split the order"
            )


def _stations_from(books: Books, pick: PickRecord, robots: list[RobotRecord]) -> set[str]:
    needs = ", ".join(sorted(pick.needs))
    if not (robots := [robot for robot in robots if pick.needs <= robot.spec.tags]):
        raise InputError(f"no robot has the tags that its location needs ({needs})")
    tagged = f" with the tags {needs}" if needs else ""
    if not (able := [robot for robot in robots if pick.demand <= _capacity(robot)]):
        raise InputError(
            f"{pick.demand:g} kg is heavier than every robot's capacity "
            f"(at most {max(map(_capacity, robots)):g} kg{tagged})"
        )
    if not (near := [robot for robot in able if robot.reaches(pick.pose.point)]):
        which = "" if len(able) == len(robots) else f" that can carry {pick.demand:g} kg"
        raise InputError(f"no robot{tagged}{which} has a way to ({pick.pose.x:g}, {pick.pose.y:g})")
    if not (near := [robot for robot in near if not battery_range.never_can(books, robot, pick)]):
        raise InputError("it is beyond every robot's battery range")
    if not (reached := set().union(*(stations.reached_by(books, robot) for robot in near))):
        raise InputError("no robot that can take it has a way to a station")
    return reached


def _capacity(robot: RobotRecord) -> float:
    """A robot that reports less than its rating may do so only for a while."""
    return max(robot.capacity, robot.spec.capacity)
