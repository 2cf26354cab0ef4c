"""Why another site cannot replace the running one. Nothing here changes the books."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.changes import removal
from done_cpta_ros.dispatch.records import ON_BOARD, OPEN, RELEASED, OrderRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import feasible, stations
from done_cpta_ros.dispatch.traffic.desk import Desk
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.clearance import Clearance
from done_cpta_ros.model.orders import check_pick
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER
from done_cpta_ros.model.site import Site

_ROUNDING = 0.01  # metres


def objections(books: Books, desk: Desk | None, site: Site) -> Iterator[str]:
    old = books.site
    for key in ("name", "frame"):
        if getattr(site, key) != getattr(old, key):
            yield f"the site's {key} has changed, which takes a restart"
    if (site.lanes is None) != (old.lanes is None):
        yield "turning lanes on or off takes a restart of the allocator and the followers"
        return
    for name in sorted(old.robots.keys() - site.robots.keys()):
        if cause := removal.objection(books, desk, books.robots[name]):
            yield cause
    yield from _of_stations(books, site)
    yield from _of_orders(books, site)
    if desk is not None:
        yield from _of_held_floor(books, desk, site)


def places_of(order: OrderRecord, site: Site) -> dict[int, Pose]:
    """Where each pick that is still to be made is on that site, by its index."""
    waiting = (pick.index for pick in order.picks if pick.state in (OPEN, RELEASED))
    return {index: check_pick(order.request.picks[index], site) for index in waiting}


def _of_stations(books: Books, site: Site) -> Iterator[str]:
    needed = {order.station: f"order {order.id!r}" for order in books.orders.values()}
    for robot in books.robots.values():
        deliveries = (stop for stop in robot.stops if stop.kind == DELIVER)
        needed.update((stop.target, f"robot {robot.name}") for stop in deliveries)
    for name in sorted(needed.keys() - site.stations.keys() - {""}):
        yield (
            f"{needed[name]} is bound for station {name!r}; close the station first, and wait "
            "for or cancel the orders that stay with it"
        )


def _of_orders(books: Books, site: Site) -> Iterator[str]:
    trial = _trial_books(books, site)
    robots = feasible.kinds_of_robot(trial)
    for order in books.orders.values():
        if order.station and order.station not in site.stations:
            continue
        try:
            _check(trial, order, robots)
        except InputError as error:
            if _can_be_done(books, order):
                yield f"order {order.id!r} could not be finished: {error}"


def _check(books: Books, order: OrderRecord, robots: list[RobotRecord]) -> None:
    places = places_of(order, books.site).items()
    picks = [dataclasses.replace(order.picks[index], pose=pose) for index, pose in places]
    rest = dataclasses.replace(order, picks=picks)
    rest.look_up_needs(books.site.needs)
    feasible.check(books, rest, robots)
    for name in {pick.robot for pick in order.picks if pick.state == ON_BOARD} & {*books.robots}:
        reached = stations.reached_by(books, books.robots[name])
        if not reached or (order.station and order.station not in reached):
            raise InputError(f"robot {name} has its goods, and no way to their station")


def _can_be_done(books: Books, order: OrderRecord) -> bool:
    """An order that is stuck already must not hold up a change, which may be its cure."""
    try:
        _check(books, order, feasible.kinds_of_robot(books))
    except InputError:
        return False
    return True


def _trial_books(books: Books, site: Site) -> Books:
    trial = Books(site, books.settings, books.journal, books.now)
    joined = {name: robot.spec for name, robot in books.robots.items() if not robot.listed}
    for name, spec in {**joined, **site.robots}.items():
        robot = trial.add_robot(name, spec)
        if (known := books.robots.get(name)) is not None:
            robot.localiser, robot.battery = known.localiser, known.battery
    return trial


def _of_held_floor(books: Books, desk: Desk, site: Site) -> Iterator[str]:
    """Released moves cannot be taken back, so they must stay clear of walls and of each other."""
    tracks, old = desk.control.tracks, books.site
    ample = 2 * max((track.reach for track in tracks.values()), default=0.0)
    before, after = (Clearance(one.floor, one.areas.values(), ample) for one in (old, site))
    for name, track in tracks.items():
        spec = site.robots.get(name, books.robots[name].spec)
        if spec.radius + spec.deviation > track.reach + _ROUNDING:
            yield f"robot {name} would grow beyond the floor that it holds; take it off it first"
        moves = [(step.origin, step.point) for step in track.held]
        for (_, (x, y)), was, room in zip(
            moves, before.along(moves), after.along(moves), strict=True
        ):
            if room < min(was, spec.radius) - _ROUNDING:
                yield (
                    f"robot {name} holds floor at ({x:.1f}, {y:.1f}) that would be closed; close "
                    "it with set_area first, and wait until the robot has left"
                )
                break
