"""The books as a planning problem, frozen so that another thread can solve it."""

from __future__ import annotations

import heapq
from dataclasses import dataclass

from done_cpta_ros.dispatch import arrival_queue
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import Hold
from done_cpta_ros.dispatch.records import OrderRecord, PickRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import failures, stations
from done_cpta_ros.dispatch.traffic import crowds
from done_cpta_ros.model.routes import DELIVER
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station

Visits = dict[str, list[tuple[str, str]]]  # by robot, the kind and target of each stop

_PRIORITY_HEAD_START = 120.0  # seconds of age that one step of priority is worth in a backlog


@dataclass(frozen=True)
class Snapshot:
    """What a policy needs. It shares nothing with the books that can change."""

    problem: Problem
    running: Visits  # the forecasts now in force
    unloading_first: frozenset[str]  # robots that enter the plan after several deliveries


def take(books: Books) -> Snapshot | None:
    """None when no plan can be made, for want of a robot or an open station."""
    working = [
        robot
        for robot in books.robots.values()
        if robot.takes_picks and robot.capacity > robot.scale.fixed
    ]
    if not working or not stations.open_stations(books):
        return None
    entries = [_enter(books, robot) for robot in working]
    waiting, nobody = _waiting(books), frozenset[str]()
    barred = failures.barred_robots(waiting, working)
    problem = Problem(
        [
            _goods(books, p.order, p.key, p.pose.point, p.demand, barred.get(p, nobody), p.needs)
            for p in waiting
        ],
        [robot for robot, _ in entries if robot is not None],
        _stations(books),
        crowds.travel(books),
        books.times.pick_time(),
        books.site.one_order_one_station,
    )
    running = {
        robot.name: [
            (stop.kind, stop.pick.key if stop.pick else stop.target)
            for stop in robot.outlook.forecast
        ]
        for robot in working
    }
    first = frozenset(robot.id for robot, unloads in entries if robot is not None and unloads)
    return Snapshot(problem, running, first)


def _waiting(books: Books) -> list[PickRecord]:
    picks = []
    for pick in books.open_picks.values():
        if pick.available_at > books.now:
            books.replan_by(pick.available_at)
        elif pick.order.station not in books.closed and not pick.cut_off_by:
            picks.append(pick)
    if len(picks) <= books.settings.max_plan_picks:
        return picks
    return heapq.nsmallest(books.settings.max_plan_picks, picks, key=_place_in_backlog)


def _place_in_backlog(pick: PickRecord) -> tuple[bool, float]:
    """Picks that no plan could place go last, or enough of them would shut all others out."""
    order = pick.order
    place = order.accepted_at - _PRIORITY_HEAD_START * order.request.priority
    return bool(pick.unplanned_because), min(place, order.due_at - _PRIORITY_HEAD_START)


def _goods(
    books: Books,
    order: OrderRecord,
    key: str,
    point: tuple[float, float],
    demand: float,
    barred: frozenset[str] = frozenset(),
    needs: frozenset[str] = frozenset(),
) -> Pick:
    request = order.request
    return Pick(
        key,
        point[0],
        point[1],
        demand,
        request.id,
        order.station,
        request.priority,
        order.due_at - books.now,
        books.now - order.accepted_at,
        barred,
        needs,
    )


def _enter(books: Books, robot: RobotRecord) -> tuple[Robot | None, bool]:
    """The robot as it will be after its released stops, and whether it must unload first."""
    hold, motion = Hold.after_released(robot), books.times.motion(robot)
    here = arrival_queue.end_point(robot)
    free_in = arrival_queue.free_in(books, robot)
    visits = stations.deliveries(books, robot, hold.orders, here)
    carried = {order: hold.orders[order] for _, orders in visits for order in orders}
    # Goods for a closed station stay on board and only take up room.
    capacity = hold.capacity - sum(kg for order, kg in hold.orders.items() if order not in carried)
    slots = robot.spec.slots and robot.spec.slots - (len(hold.orders) - len(carried))
    if capacity <= 0 or (slots is not None and slots <= 0):
        return None, False

    unloads_first = len(visits) > 1  # a trip of a plan has one station
    if unloads_first:
        for name, _ in visits:
            goal = books.site.stations[name].pose.point
            free_in += motion.seconds(arrival_queue.distance(robot, here, goal))
            here, free_in = goal, free_in + books.times.dock(name).unload_time
        carried = {}
    bound_for = next(filter(None, (stations.station_of(books, order) for order in carried)), "")
    cargo = tuple(
        _goods(books, books.orders[order], f"{robot.name}:{order}", here, kilograms)
        for order, kilograms in carried.items()
        if order in books.orders
    )
    load = sum(carried.values(), 0.0)
    entry = Robot(
        *(robot.name, capacity, motion.speed, *here, load, free_in, bound_for, cargo),
        acceleration=motion.acceleration,
        turn_rate=motion.turn_rate,
        leg_time=motion.leg_time,
        radius=robot.spec.radius,
        slots=slots,
        tags=robot.spec.tags,
    )
    return entry, unloads_first


def _stations(books: Books) -> list[Station]:
    booked: dict[str, list[float]] = {name: [] for name in stations.open_stations(books)}
    for robot in books.robots.values():
        if any(stop.kind == DELIVER for stop in robot.stops) and not robot.progress.held:
            times = arrival_queue.timetable(books, robot, robot.stops)
            for stop, (arrival, _) in zip(robot.stops, times, strict=True):
                if stop.kind == DELIVER and stop.target in booked:
                    booked[stop.target].append(arrival)
    entries = []
    for name, arrivals in booked.items():
        unload_time, docks, changeover, _ = books.times.dock(name)
        point = books.site.stations[name].pose.point
        entries.append(Station(name, *point, unload_time, docks, tuple(arrivals), changeover))
    return entries
