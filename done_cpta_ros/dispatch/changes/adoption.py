"""Taking another site into the running books."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.changes import objections, removal
from done_cpta_ros.dispatch.learning.times import CHANGEOVER, LEG, QUEUEING, UNLOADING
from done_cpta_ros.dispatch.observed import Leg
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError
from done_cpta_ros.model.routes import CHARGE, DELIVER
from done_cpta_ros.model.site import RobotSpec, Site

_SECTIONS = ("stations", "locations", "chargers", "parking", "areas", "robots")
_NAMED = 3


def adopt(books: Books, site: Site) -> str:
    """There must be no objection to it. Returns what has changed."""
    old, books.site = books.site, site
    books.times.use(site)
    books.reached.clear()
    books.closed &= site.stations.keys()
    for name, station in old.stations.items():
        if site.stations.get(name) != station:
            books.times.forget(name, UNLOADING, CHANGEOVER, QUEUEING)
    for name in old.robots.keys() - site.robots.keys():
        removal.remove(books, books.robots[name])
    for name, spec in site.robots.items():
        _respecify(books, books.robots.get(name) or books.add_robot(name, spec), spec)
    _move_picks(books)
    for robot in books.robots.values():
        _review_route(books, old, robot)
    books.replan_soon()
    return "; ".join(_differences(old, site)) or "nothing has changed"


def _respecify(books: Books, robot: RobotRecord, spec: RobotSpec) -> None:
    before, robot.spec, robot.listed = robot.spec, spec, True
    if (before.capacity, before.speed) != (spec.capacity, spec.speed):
        robot.capacity, robot.speed = spec.capacity, spec.speed
    if before.motion != spec.motion:
        books.times.forget(robot.name, LEG)
    robot.localiser.frames, robot.localiser.speed = books.site.frames_of(spec), robot.speed
    robot.localiser.start_at(spec.start)


def _move_picks(books: Books) -> None:
    """Forecasts are made anew, and what was found about a pick may no longer hold."""
    for order in books.orders.values():
        order.look_up_needs(books.site.needs)
        try:
            places = objections.places_of(order, books.site)
        except InputError:
            continue  # it could not be done before either
        for index, pose in places.items():
            pick = order.picks[index]
            pick.out_of_range_for, pick.unplanned_because = frozenset(), ""
            if pose != pick.pose:
                pick.pose = pose
                books.touch_order(order)
    for pick in books.open_picks.values():
        pick.robot = ""


def _review_route(books: Books, old: Site, robot: RobotRecord) -> None:
    site = books.site
    robot.travel, robot.outlook.forecast, robot.leg = site.travel_of(robot.spec), [], Leg()
    for stop in robot.stops:
        if _has_moved(books, old, robot, stop) or not robot.reaches(stop.pose.point):
            call_off.from_stop(books, robot, stop)
            break
    call_off.check_room(books, robot)
    if site.chargers.get(robot.charger) != old.chargers.get(robot.charger):
        robot.charger = ""
    if site.parking.get(robot.parking) != old.parking.get(robot.parking):
        robot.parking = ""
    books.touch_robot(robot)


def _has_moved(books: Books, old: Site, robot: RobotRecord, stop: StopRecord) -> bool:
    site = books.site
    if stop.goods is not None:
        pick = books.pick_of(stop.goods)
        return pick is not None and (pick.pose != stop.pose or not robot.can_take(pick))
    if stop.kind == DELIVER:
        station = site.stations[stop.target]
        return stop.pose not in (station.berths or (station.pose,))
    was, places = (
        (old.chargers, site.chargers) if stop.kind == CHARGE else (old.parking, site.parking)
    )
    return was.get(stop.target) != places.get(stop.target)


def _differences(old: Site, new: Site) -> Iterator[str]:
    for section in _SECTIONS:
        before: Mapping[str, object] = getattr(old, section)
        after: Mapping[str, object] = getattr(new, section)
        needs = (old.needs, new.needs) if section == "locations" else ({}, {})
        kept = (name for name in after if name in before)
        changed = [n for n in kept if (before[n], needs[0].get(n)) != (after[n], needs[1].get(n))]
        for verb, names in (
            ("added", [name for name in after if name not in before]),
            ("changed", changed),
            ("removed", [name for name in before if name not in after]),
        ):
            more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
            if names:
                yield f"{section} {verb}: {', '.join(names[:_NAMED])}{more}"
    if not new.has_floor_of(old):
        yield "the floor has changed"
    for key in ("pick_time", "one_order_one_station", "order_format"):
        if getattr(old, key) != getattr(new, key):
            yield f"{key} has changed"
