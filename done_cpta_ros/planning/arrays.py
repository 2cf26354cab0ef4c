"""A problem as the arrays that kernels read.

Places are numbered as nodes of one metric: picks, stations, chargers, then robots' starts.
So a pick's node is its index.

Kernels measure a leg by its *effort*: the metres that its robot would cover at full speed in the
time that the leg takes. That is never less than its length, and for a point it is the same.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.travel import EUCLIDEAN, MANHATTAN
from done_cpta_ros.planning.problem import Pick, Problem
from done_cpta_ros.planning.steps import inner_step

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

ANY = -1  # in place of a station's index
NO_LIMIT = 2**40  # in place of a number of slots


class Floors(NamedTuple):
    """The `Metric` of each size of robot."""

    kind: int
    points: Floats
    matrix: NDArray[np.float32]  # [floor, from, to]


class Picks(NamedTuple):
    """One entry a pick."""

    demand: Floats
    station: Ints  # the one that it must reach, or ANY
    bar: Ints  # its row of `barred`; row 0 bars nobody
    barred: Flags  # (rows, robots)
    order: Ints  # its number; all 0 unless a robot has slots


class Robots(NamedTuple):
    """One entry a robot."""

    node: Ints
    capacity: Floats
    speed: Floats
    load: Floats
    loaded: Flags
    free_in: Floats
    bound: Ints  # the station that its load must reach, or ANY
    floor: Ints
    ramp: Floats  # metres in which it reaches full speed and stops again
    fixed: Floats  # the effort that each leg takes whatever its length
    slots: Ints
    held: Ints  # orders on board
    aboard: Ints  # (robots, room for all that it may hold): their numbers


class Stations(NamedTuple):
    """One entry a station."""

    node: Ints
    unload_time: Floats
    turn: Floats  # seconds for which a delivery keeps the next from its dock
    docks: Ints  # 0 where no queue can form
    booked: Floats  # (stations, most bookings + 1), each row sorted and padded with inf


class Arrays(NamedTuple):
    """A whole problem, but for its batteries, priorities and due times."""

    metric: Floors
    picks: Picks
    robots: Robots
    stations: Stations
    pick_time: float


@inner_step
def distance(metric: Floors, floor: int, i: int, j: int) -> float:
    """Metres from node i to node j; inf without a way."""
    if metric.kind > EUCLIDEAN:
        return np.float64(metric.matrix[floor, i, j])
    dx = metric.points[i, 0] - metric.points[j, 0]
    dy = metric.points[i, 1] - metric.points[j, 1]
    return abs(dx) + abs(dy) if metric.kind == MANHATTAN else math.sqrt(dx * dx + dy * dy)


@inner_step
def effort(metres: float, ramp: float, fixed: float) -> float:
    """`Motion.seconds`, times the speed."""
    if metres > ramp:
        return metres + (ramp + fixed)
    return 2 * math.sqrt(metres * ramp) + fixed if metres > 0 else 0.0


@inner_step
def leg(arrays: Arrays, robot: int, i: int, j: int) -> float:
    """A robot's effort from node i to node j."""
    metres = distance(arrays.metric, arrays.robots.floor[robot], i, j)
    return effort(metres, arrays.robots.ramp[robot], arrays.robots.fixed[robot])


def column(items: Sequence[object], name: str) -> Floats:
    """One attribute of each item."""
    return np.fromiter(map(attrgetter(name), items), np.float64, len(items))


def to_arrays(problem: Problem) -> Arrays:
    """Convert a problem. Only the stations that it names are filled in: see `order_stations`."""
    robots = problem.robots
    places = [*problem.picks, *problem.stations, *problem.chargers, *robots]
    points = np.column_stack((column(places, "x"), column(places, "y")))
    index = {station.id: number for number, station in enumerate(problem.stations)} | {"": ANY}
    metric, floor = _floors(problem, points)
    order, *holds = _orders(problem)
    speed, motions = column(robots, "speed"), [robot.motion for robot in robots]
    return Arrays(
        metric,
        Picks(
            column(problem.picks, "demand"),
            np.array([index[pick.station] for pick in problem.picks], np.int64),
            *_bars(problem),
            order,
        ),
        Robots(
            np.arange(len(places) - len(robots), len(places), dtype=np.int64),
            column(robots, "capacity"),
            speed,
            column(robots, "load"),
            np.array([robot.loaded for robot in robots], np.bool_),
            column(robots, "free_in"),
            np.array([index[r.bound_for] if r.loaded else ANY for r in robots], np.int64),
            floor,
            column(motions, "ramp") * speed,
            column(motions, "fixed") * speed,
            *holds,
        ),
        _stations(problem),
        float(problem.pick_time),
    )


def station_ways(metric: Floors, stations: Ints, count: int) -> Floats:
    """Metres by floor, from each of the first `count` nodes, to each station."""
    if metric.kind > EUCLIDEAN:
        return metric.matrix[:, :count, stations].astype(np.float64)
    dx, dy = (axis[stations, None] - axis[:count] for axis in metric.points.T)
    ways = np.abs(dx) + np.abs(dy) if metric.kind == MANHATTAN else np.sqrt(dx * dx + dy * dy)
    return ways.T[None]


def goods(problem: Problem) -> list[Pick]:
    """The picks, then each robot's cargo."""
    return [*problem.picks, *(pick for robot in problem.robots for pick in robot.cargo)]


def number_orders(items: Sequence[Pick]) -> Ints:
    """Goods without an order count as one each."""
    numbers: dict[str | int, int] = {}
    return np.array(
        [numbers.setdefault(item.order or slot, len(numbers)) for slot, item in enumerate(items)],
        np.int64,
    )


def _floors(problem: Problem, points: Floats) -> tuple[Floors, Ints]:
    """The distinct floors, and which one each robot has."""
    radii = list(dict.fromkeys(robot.radius for robot in problem.robots)) or [None]
    metrics = problem.travel.metrics(points, len(problem.robots), radii)
    distinct = {id(metric): metric.matrix for metric in metrics}
    number = {r: list(distinct).index(id(m)) for r, m in zip(radii, metrics, strict=True)}
    matrix = np.stack(list(distinct.values())) if len(distinct) > 1 else metrics[0].matrix[None]
    return (
        Floors(metrics[0].kind, points, np.ascontiguousarray(matrix, np.float32)),
        np.array([number[robot.radius] for robot in problem.robots], np.int64),
    )


def _bars(problem: Problem) -> tuple[Ints, Flags]:
    rows: dict[tuple[frozenset[str], frozenset[str]], int] = {}
    bar = np.zeros(len(problem.picks), np.int64)
    barred = [[False] * len(problem.robots)]
    for index, pick in enumerate(problem.picks):
        if pick.barred or pick.needs:
            key = frozenset(pick.barred), frozenset(pick.needs)
            if key not in rows:
                rows[key] = len(barred)
                barred.append([not pick.allows(robot) for robot in problem.robots])
            bar[index] = rows[key]
    return bar, np.array(barred, np.bool_)


def _orders(problem: Problem) -> tuple[Ints, Ints, Ints, Ints]:
    """`Picks.order`, and `slots`, `held` and `aboard` of `Robots`."""
    robots, count = problem.robots, len(problem.picks)
    slots = np.array([min(robot.slots or NO_LIMIT, NO_LIMIT) for robot in robots], np.int64)
    if (slots == NO_LIMIT).all():
        empty = np.zeros((len(robots), 0), np.int64)
        return np.zeros(count, np.int64), slots, np.zeros_like(slots), empty
    numbers = number_orders(goods(problem))
    cargoes = np.split(numbers[count:], np.cumsum([len(robot.cargo) for robot in robots])[:-1])
    # A load of which nothing is known counts as one order.
    holds = [list(set(c.tolist())) or [-1] * r.loaded for r, c in zip(robots, cargoes, strict=True)]
    held = np.array([len(orders) for orders in holds], np.int64)
    room = held.max() + min(slots[slots < NO_LIMIT].max(), count)
    aboard = np.zeros((len(robots), room), np.int64)
    for row, orders in zip(aboard, holds, strict=True):
        row[: len(orders)] = orders
    return numbers[:count], slots, held, aboard


def _stations(problem: Problem) -> Stations:
    stations = problem.stations
    most = max((len(station.booked) for station in stations), default=0)
    booked = np.full((len(stations), most + 1), np.inf)
    for row, station in zip(booked, stations, strict=True):
        row[: len(station.booked)] = sorted(station.booked)
    unload_time = column(stations, "unload_time")
    turn = unload_time + column(stations, "changeover")
    return Stations(
        np.arange(len(stations), dtype=np.int64) + len(problem.picks),
        unload_time,
        turn,
        np.array([station.docks for station in stations], np.int64) * (turn > 0),
        booked,
    )
