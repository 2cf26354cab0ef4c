"""One order reaches one station, and a closed station gets nothing."""

from __future__ import annotations

from collections.abc import Iterable

from done_cpta_ros.dispatch.arrival_queue import distance
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import LOOSE
from done_cpta_ros.dispatch.records import DELIVERED, OrderRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import DELIVER


def open_stations(books: Books) -> list[str]:
    return [name for name in books.site.stations if name not in books.closed]


def reached_by(books: Books, robot: RobotRecord) -> frozenset[str]:
    key = robot.spec.radius, robot.region
    if key not in books.reached:
        places = books.site.stations.items()
        books.reached[key] = frozenset(name for name, at in places if robot.reaches(at.pose.point))
    return books.reached[key]


def open_to(books: Books, robot: RobotRecord) -> list[str]:
    reached = reached_by(books, robot)
    return [name for name in open_stations(books) if name in reached]


def can_deliver(books: Books, order: OrderRecord) -> bool:
    if order.station:
        return order.station not in books.closed
    return len(books.closed) < len(books.site.stations)


def station_of(books: Books, order_id: str) -> str:
    """Where the order's goods must go; empty for anywhere."""
    if (order := books.orders.get(order_id)) is not None:
        return order.station
    # Surplus goods follow their finished order if they can, but never wait for a station.
    order = books.order(order_id) if order_id != LOOSE else None
    return order.station if order and order.station in open_stations(books) else ""


def deliveries(
    books: Books, robot: RobotRecord, orders: Iterable[str], here: Point, wished: str = ""
) -> list[tuple[str, list[str]]]:
    """The visits that unload these orders. Goods for a closed station stay on board."""
    groups: dict[str, list[str]] = {}
    for order in orders:
        if (station := station_of(books, order)) not in books.closed:
            groups.setdefault(station, []).append(order)
    anywhere = groups.pop("", [])

    def preference(name: str) -> tuple[bool, float]:
        return name != wished, distance(robot, here, books.site.stations[name].pose.point)

    if not groups and anywhere and (candidates := open_to(books, robot)):
        groups[wished if wished in candidates else min(candidates, key=preference)] = []
    names = sorted(groups, key=preference) if len(groups) > 1 else list(groups)
    if names:
        groups[names[0]] += anywhere
    return [(name, groups[name]) for name in names]


def fix(books: Books, robot: RobotRecord, order_id: str) -> None:
    """Bind the order to the station at which the robot's forecast unloads it."""
    order = books.orders.get(order_id)
    if order is None or order.station or not books.site.one_order_one_station:
        return
    for stop in robot.outlook.forecast:
        if stop.kind == DELIVER and order_id in stop.orders:
            _bind(books, order, stop.target)
            return


def set_open(books: Books, station: str, is_open: bool) -> None:
    if station not in books.site.stations:
        raise InputError(f"unknown station {station!r}")
    if is_open:
        books.closed.discard(station)
    else:
        books.closed.add(station)
    books.inform(f"station {station} is {'open' if is_open else 'closed'}")
    for robot in books.robots.values():
        for stop in robot.stops:
            if stop.kind == DELIVER and stop.target in books.closed:
                call_off.from_stop(books, robot, stop)
                break
        books.reroute(robot)
    books.replan_soon()


def leave_closed(books: Books) -> None:
    """Let the planner choose again for the orders that it had bound to a closed station."""
    if books.closed:
        move(books, [order for order in books.orders.values() if order.station in books.closed], "")


def move(books: Books, orders: Iterable[OrderRecord], station: str) -> None:
    """Rebind each order that named no station and whose goods cannot have reached one yet."""
    on_the_way = {
        order
        for robot in books.robots.values()
        for stop in (*robot.stops, *robot.called_off)
        if stop.kind == DELIVER
        and (stop.called_off_at is None or call_off.is_awaited(books, robot, stop))
        for order in stop.orders
    }
    for order in orders:
        begun = any(pick.state == DELIVERED for pick in order.picks)
        if not (order.request.station or begun or order.id in on_the_way):
            _bind(books, order, station)
            books.replan_soon()


def _bind(books: Books, order: OrderRecord, station: str) -> None:
    order.station = station
    books.touch_order(order)
    for pick in order.picks:
        if pick.robot in books.robots:
            books.reroute(books.robots[pick.robot])
