"""A problem as the arrays that kernels read.

Places are numbered as nodes of one metric: picks, stations, chargers, then robots' starts.
So a pick's node is its index.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.travel import EUCLIDEAN, MANHATTAN, Metric
from done_cpta_ros.jit import inline
from done_cpta_ros.planning.problem import Problem

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

ANY = -1  # in place of a station's index


class Picks(NamedTuple):
    """One entry a pick."""

    demand: Floats
    station: Ints  # the one that it must reach, or ANY
    bar: Ints  # its row of `barred`; row 0 bars nobody
    barred: Flags  # (rows, robots)


class Robots(NamedTuple):
    """One entry a robot."""

    node: Ints
    capacity: Floats
    speed: Floats
    load: Floats
    loaded: Flags
    free_in: Floats
    bound: Ints  # the station that its load must reach, or ANY


class Stations(NamedTuple):
    """One entry a station."""

    node: Ints
    unload_time: Floats
    docks: Ints  # 0 where no queue can form
    booked: Floats  # (stations, most bookings + 1), each row sorted and padded with inf


class Arrays(NamedTuple):
    """A whole problem, but for its batteries, orders, priorities and due times."""

    metric: Metric
    picks: Picks
    robots: Robots
    stations: Stations
    pick_time: float


@inline
def distance(metric: Metric, i: int, j: int) -> float:
    """Metres from node i to node j; inf without a way."""
    if metric.kind > EUCLIDEAN:
        return np.float64(metric.matrix[i, j])
    dx = metric.points[i, 0] - metric.points[j, 0]
    dy = metric.points[i, 1] - metric.points[j, 1]
    return abs(dx) + abs(dy) if metric.kind == MANHATTAN else math.sqrt(dx * dx + dy * dy)


def column(items: Sequence[object], name: str) -> Floats:
    """One attribute of each item."""
    return np.fromiter(map(attrgetter(name), items), np.float64, len(items))


def to_arrays(problem: Problem) -> Arrays:
    """Convert a problem. Only the stations that it names are filled in: see `order_stations`."""
    robots = problem.robots
    places = [*problem.picks, *problem.stations, *problem.chargers, *robots]
    points = np.column_stack((column(places, "x"), column(places, "y")))
    index = {station.id: number for number, station in enumerate(problem.stations)} | {"": ANY}
    return Arrays(
        problem.travel.metric(points, len(robots)),
        Picks(
            column(problem.picks, "demand"),
            np.array([index[pick.station] for pick in problem.picks], np.int64),
            *_bars(problem),
        ),
        Robots(
            np.arange(len(places) - len(robots), len(places), dtype=np.int64),
            column(robots, "capacity"),
            column(robots, "speed"),
            column(robots, "load"),
            np.array([robot.loaded for robot in robots], np.bool_),
            column(robots, "free_in"),
            np.array([index[r.bound_for] if r.loaded else ANY for r in robots], np.int64),
        ),
        _stations(problem),
        float(problem.pick_time),
    )


def _bars(problem: Problem) -> tuple[Ints, Flags]:
    rows: dict[frozenset[str], int] = {frozenset(): 0}
    bar = [
        rows.setdefault(frozenset(pick.barred), len(rows)) if pick.barred else 0
        for pick in problem.picks
    ]
    barred = [[robot.id in names for robot in problem.robots] for names in rows]
    return np.array(bar, np.int64), np.array(barred, np.bool_)


def _stations(problem: Problem) -> Stations:
    stations = problem.stations
    most = max((len(station.booked) for station in stations), default=0)
    booked = np.full((len(stations), most + 1), np.inf)
    for row, station in zip(booked, stations, strict=True):
        row[: len(station.booked)] = sorted(station.booked)
    return Stations(
        np.arange(len(stations), dtype=np.int64) + len(problem.picks),
        column(stations, "unload_time"),
        np.array([station.docks if station.unload_time else 0 for station in stations], np.int64),
        booked,
    )
