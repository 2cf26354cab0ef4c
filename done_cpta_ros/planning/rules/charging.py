"""Batteries: puts charge stops into a plan, and moves what a robot's battery does not allow."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Sequence

import numpy as np

from done_cpta_ros.planning.arrays import ANY, Arrays
from done_cpta_ros.planning.paper.done_cpta import done_cpta
from done_cpta_ros.planning.plan import Plan, Unassigned
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.rules.battery import Driver, Floor, Trip
from done_cpta_ros.planning.rules.urgency import priority_levels, to_urgency
from done_cpta_ros.planning.timeline import Visits, timed_routes, visits_of

Planned = tuple[list[int], int]  # the picks of a trip, and its station


def add_charging(problem: Problem, arrays: Arrays, plan: Plan) -> Plan:
    """The plan with no battery ever flat."""
    floor = Floor(problem, arrays)
    drivers = [Driver(floor, index) for index in range(len(problem.robots))]
    left = _drive(drivers, visits_of(problem, plan), len(problem.picks))
    while left:
        visits = _share_out(problem, arrays, drivers, left)
        shared = {node for nodes in visits for node in nodes}
        if not shared:
            break
        left = [pick for pick in left if pick not in shared]
        left += _drive(drivers, visits, len(problem.picks))
    reason = "no robot's battery allows the trip"
    return Plan(
        plan.algorithm,
        timed_routes(problem, arrays, [driver.visits for driver in drivers]),
        (*plan.unassigned, *(Unassigned(problem.picks[pick].id, reason) for pick in sorted(left))),
    )


def _drive(drivers: Sequence[Driver], visits: Visits, pick_count: int) -> list[int]:
    """Make the trips, the earliest first so that chargers are booked in turn. Returns the rest."""
    trips = [_trips(nodes, pick_count) for nodes in visits]
    queue = sorted((driver.state.clock, index) for index, driver in enumerate(drivers))
    left: list[int] = []
    while queue:
        _, index = heapq.heappop(queue)
        if not trips[index]:
            continue
        driver = drivers[index]
        picks, station = trips[index].popleft()
        if trip := _longest_part(driver, picks, station):
            driver.make(trip)
            rest = picks[len(trip.picks) :]
        elif driver.loaded:  # and stuck with that load
            left += [pick for part, _ in (*trips[index], (picks, station)) for pick in part]
            continue
        else:
            left += picks[:1]
            rest = picks[1:]
        if rest:
            trips[index].appendleft((rest, station))
        heapq.heappush(queue, (driver.state.clock, index))
    return left


def _longest_part(driver: Driver, picks: list[int], station: int) -> Trip | None:
    whole = driver.best_trip(picks, station, [driver.state])
    if whole and whole.station == station and picks:
        return whole
    starts = driver.starts()
    if driver.loaded:  # a low robot delivers what it holds before it charges
        return driver.best_trip([], station, starts)
    parts = (driver.best_trip(picks[:count], station, starts) for count in range(len(picks), 0, -1))
    return next(filter(None, parts), None)


def _trips(nodes: Sequence[int], pick_count: int) -> deque[Planned]:
    trips: deque[Planned] = deque()
    picks: list[int] = []
    for node in nodes:
        if node < pick_count:
            picks.append(node)
        else:
            trips.append((picks, node))
            picks = []
    return trips


def _share_out(
    problem: Problem, arrays: Arrays, drivers: Sequence[Driver], left: list[int]
) -> Visits:
    """Plan the picks that are left, each barred from the robots that could not make even it."""
    barred = np.ones((len(left) + 1, len(drivers)), np.bool_)  # the last row is for all others
    for index, driver in enumerate(drivers):
        if not driver.loaded:
            starts = driver.starts()
            barred[:-1, index] = [not driver.best_trip([pick], ANY, starts) for pick in left]
    barred[:-1] |= arrays.picks.barred[arrays.picks.bar[left]]
    bar = np.full(len(problem.picks), len(left), np.int64)
    bar[left] = np.arange(len(left))
    robots = arrays.robots._replace(
        node=np.array([driver.state.node for driver in drivers], np.int64),
        load=np.zeros(len(drivers)),
        loaded=np.zeros(len(drivers), np.bool_),
        free_in=np.array([driver.state.clock for driver in drivers], np.float64),
        bound=np.full(len(drivers), ANY, np.int64),
        held=np.zeros(len(drivers), np.int64),
    )
    urgency = to_urgency(problem, priority_levels(problem))
    return done_cpta(
        arrays._replace(picks=arrays.picks._replace(bar=bar, barred=barred), robots=robots),
        urgency._replace(robots=np.zeros_like(urgency.robots)),
    )
