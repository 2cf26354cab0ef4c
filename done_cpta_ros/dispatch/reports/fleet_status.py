"""The whole site at a glance, in the words of `FleetState.msg`."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

from done_cpta_ros.dispatch import arrival_queue
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.reports.robot_state import robot_state
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.statistics import Throughput
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER


class RobotStatus(NamedTuple):
    """Mirrors `RobotState.msg`."""

    name: str
    state: str
    reason: str
    pose: Pose | None
    max_load: float
    load: float
    speed: float
    battery: float
    paused: bool
    stops: int
    free_in: float


class StationStatus(NamedTuple):
    """Mirrors `StationState.msg`."""

    name: str
    pose: Pose
    open: bool
    docks: int
    inbound: int


class FleetStatus(NamedTuple):
    """Mirrors `FleetState.msg`."""

    robots: list[RobotStatus]
    stations: list[StationStatus]
    open_orders: int
    open_picks: int
    counts: Counter[str]
    throughput: Throughput
    planning_seconds: float


def fleet_status(books: Books) -> FleetStatus:
    inbound = Counter(
        stop.target
        for robot in books.robots.values()
        for stop in robot.stops
        if stop.kind == DELIVER
    )
    statistics = books.statistics
    return FleetStatus(
        [_robot_status(books, robot) for robot in books.robots.values()],
        [
            StationStatus(name, spec.pose, name not in books.closed, spec.docks, inbound[name])
            for name, spec in books.site.stations.items()
        ],
        sum(not order.outcome for order in books.orders.values()),
        len(books.open_picks),
        statistics.counts.copy(),
        statistics.throughput(books.now),
        statistics.planning_seconds,
    )


def _robot_status(books: Books, robot: RobotRecord) -> RobotStatus:
    return RobotStatus(
        robot.name,
        *robot_state(books, robot),
        robot.pose,
        robot.capacity,
        robot.load,
        robot.speed,
        math.nan if robot.battery is None else robot.battery,
        robot.paused,
        len(robot.stops) + len(robot.outlook.forecast),
        arrival_queue.free_in(books, robot),
    )
