"""Puts times to visits: travel, handling, and first-come queues at docks and chargers."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from done_cpta_ros.jit import kernel
from done_cpta_ros.model.routes import CHARGE, DELIVER, PICK
from done_cpta_ros.planning.arrays import Arrays, Floats, Floors, Ints, Robots, distance, effort
from done_cpta_ros.planning.plan import Plan, Route, Stop
from done_cpta_ros.planning.problem import Problem, Robot

Visits = Sequence[Sequence[int]]  # for each robot, the nodes that it visits in order


def timed_routes(problem: Problem, arrays: Arrays, visits: Visits) -> tuple[Route, ...]:
    """The routes of the robots that visit anything. No robot idles, and a charge is a full one."""
    kinds, targets = _labels(problem)
    queues = _Queues(problem)
    stops: list[list[Stop]] = [[] for _ in problem.robots]
    lengths, efforts = _legs(arrays, visits)

    def drive(index: int, robot: Robot) -> Iterator[tuple[float, int]]:
        """Pauses on arriving at a queue, until everybody who arrives sooner has joined theirs."""
        clock, speed, add = float(robot.free_in), robot.speed, stops[index].append
        battery = robot.battery
        spent = (1 - battery.level) * battery.range if battery else 0.0  # metres
        for node, metres, way in zip(visits[index], lengths[index], efforts[index], strict=True):
            arrival = clock + way / speed
            spent += metres
            kind, wait = kinds[node], 0.0
            if kind is PICK:
                stay = arrays.pick_time
            else:
                if kind is DELIVER:
                    stay = problem.stations[node - len(problem.picks)].unload_time
                else:
                    stay = battery.charge_time * spent / battery.range if battery else 0.0
                    spent = 0.0
                if node in queues.free_at:
                    yield arrival, index
                    wait = queues.join(node, arrival, stay)
            clock = arrival + wait + stay
            add(Stop(kind, targets[node], arrival, clock, wait))

    # Merging resumes the robot whose arrival is the earliest.
    for _ in heapq.merge(*itertools.starmap(drive, enumerate(problem.robots))):
        pass
    return tuple(
        Route(robot.id, tuple(own), sum(ways) / robot.speed)
        for robot, own, ways in zip(problem.robots, stops, efforts, strict=True)
        if own
    )


def visits_of(problem: Problem, plan: Plan) -> list[list[int]]:
    """The nodes that each robot of the problem visits in a plan."""
    nodes = {label: node for node, label in enumerate(zip(*_labels(problem), strict=True))}
    stops = {route.robot: route.stops for route in plan.routes}
    return [
        [nodes[stop.kind, stop.target] for stop in stops.get(robot.id, ())]
        for robot in problem.robots
    ]


class _Queues:
    """The docks and chargers, by node. Robots must join in the order of their arrival."""

    def __init__(self, problem: Problem) -> None:
        self.free_at: dict[int, list[float]] = {}  # a heap, with one entry a dock
        self._booked: dict[int, list[float]] = {}  # latest first
        self._changeover: dict[int, float] = {}
        for node, station in enumerate(problem.stations, len(problem.picks)):
            if station.docks and (station.unload_time or station.changeover):
                self._changeover[node] = station.changeover
                docks = min(station.docks, len(problem.robots) + len(station.booked))
                self.free_at[node] = [-math.inf] * docks
                self._booked[node] = sorted(station.booked, reverse=True)
        first = len(problem.picks) + len(problem.stations)
        for node in range(first, first + len(problem.chargers)):
            self.free_at[node] = [-math.inf]

    def join(self, node: int, arrival: float, stay: float) -> float:
        """Take the next turn, and return the wait for it."""
        docks, booked = self.free_at[node], self._booked.get(node)
        stay += self._changeover.get(node, 0.0)
        while booked and booked[-1] <= arrival:
            heapq.heapreplace(docks, max(docks[0], booked.pop()) + stay)
        start = max(docks[0], arrival)
        heapq.heapreplace(docks, start + stay)
        return start - arrival


def _labels(problem: Problem) -> tuple[list[str], list[str]]:
    picks, stations, chargers = problem.picks, problem.stations, problem.chargers
    kinds = [PICK] * len(picks) + [DELIVER] * len(stations) + [CHARGE] * len(chargers)
    return kinds, [place.id for places in (picks, stations, chargers) for place in places]


def _legs(arrays: Arrays, visits: Visits) -> list[list[list[float]]]:
    """For each robot, the metres to each of its visits; and likewise the efforts."""
    walk = np.fromiter(itertools.chain.from_iterable(visits), np.int64)
    starts = list(itertools.accumulate(map(len, visits), initial=0))
    legs = np.empty((2, len(walk)))
    _measure(arrays.metric, arrays.robots, walk, np.array(starts, np.int64), legs)
    spans = list(itertools.pairwise(starts))
    return [[flat[start:end] for start, end in spans] for flat in legs.tolist()]


@kernel
def _measure(metric: Floors, robots: Robots, walk: Ints, starts: Ints, legs: Floats) -> None:
    for robot in range(len(robots.node)):
        here = robots.node[robot]
        for step in range(starts[robot], starts[robot + 1]):
            legs[0, step] = distance(metric, robots.floor[robot], here, walk[step])
            legs[1, step] = effort(legs[0, step], robots.ramp[robot], robots.fixed[robot])
            here = walk[step]
