"""One robot's battery: how much of a trip it can make, and where it charges first.

A trip runs on one charge, and ends with enough left to reach a charger.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.planning.arrays import ANY, Arrays
from done_cpta_ros.planning.problem import Problem


class Ways(NamedTuple):
    """Distances for one size of robot."""

    metres: Callable[[int, int], float]  # from one node to another
    reserve: dict[int, float]  # from each station to the nearest charger


class Floor:
    """What the robots share: distances between nodes, and when each charger is free."""

    def __init__(self, problem: Problem, arrays: Arrays) -> None:
        self.problem, self.arrays = problem, arrays
        self.stations: list[int] = arrays.stations.node.tolist()
        first = len(problem.picks) + len(problem.stations)
        self.charger_free = dict.fromkeys(range(first, first + len(problem.chargers)), 0.0)
        self._points = [(x, y) for x, y in arrays.metric.points.tolist()]
        self._ways: dict[int, Ways] = {}

    def ways(self, travel: Travel) -> Ways:
        """For the robots that have this `travel`."""
        if id(travel) not in self._ways:
            points, chargers = self._points, self.charger_free
            metres = functools.cache(lambda i, j: travel.distance(points[i], points[j]))
            reserve = {
                station: min((metres(station, charger) for charger in chargers), default=math.inf)
                for station in self.stations
            }
            self._ways[id(travel)] = Ways(metres, reserve)
        return self._ways[id(travel)]


class Start(NamedTuple):
    """A way to begin a trip: as the robot is, or after charging."""

    clock: float
    node: int
    reach: float  # metres
    charges: tuple[tuple[int, float], ...] = ()  # each charger, and when the robot leaves it


class Trip(NamedTuple):
    """A trip that the battery allows."""

    end: float  # seconds
    metres: float
    start: Start
    picks: Sequence[int]
    station: int


class Driver:
    """A robot as it is after the trips that it has been given."""

    def __init__(self, floor: Floor, index: int) -> None:
        self._floor = floor
        self._robot = robot = floor.problem.robots[index]
        self._bound = int(floor.arrays.robots.bound[index])
        self._metres, self._reserve = floor.ways(floor.problem.travel.for_radius(robot.radius))
        self._seconds = robot.motion.seconds
        self.loaded = robot.loaded
        self.visits: list[int] = []
        reach = robot.battery.level * robot.battery.range if robot.battery else math.inf
        self.state = Start(robot.free_in, int(floor.arrays.robots.node[index]), reach)

    def best_trip(self, picks: Sequence[int], planned: int, starts: Sequence[Start]) -> Trip | None:
        """The soonest way to make exactly this trip; to the planned station if it can."""
        floor = self._floor
        named = [floor.arrays.picks.station[pick] for pick in picks]
        bound = max([self._bound, *named])
        allowed = floor.stations if bound == ANY else [floor.stations[bound]]
        legs = list(itertools.starmap(self._metres, itertools.pairwise(picks)))
        inner = sum(legs), sum(map(self._seconds, legs))
        # Delivering what is on board matters more than getting back to a charger.
        for keep_reserve in (True, False) if self.loaded and not picks else (True,):
            for stations in ([planned] if planned in allowed else [], allowed):
                trips = [
                    trip
                    for start, station in itertools.product(starts, stations)
                    if (trip := self._trip(start, picks, inner, station, keep_reserve))
                ]
                if trips:
                    return min(trips, key=lambda trip: trip.end)
        return None

    def starts(self) -> list[Start]:
        """As it is, and full at each charger that it can reach, by way of others if need be."""
        battery, floor = self._robot.battery, self._floor
        if battery is None:
            return [self.state]
        settled: dict[int, Start] = {}
        frontier = [self.state]
        while frontier:
            here = min(frontier)
            settled[here.node] = here
            for charger, free in floor.charger_free.items():
                way = self._metres(here.node, charger)
                if charger not in settled and way <= here.reach:
                    clock = max(here.clock + self._seconds(way), free)
                    clock += battery.charge_time * (1 - (here.reach - way) / battery.range)
                    charges = (*here.charges, (charger, clock))
                    frontier.append(Start(clock, charger, battery.range, charges))
            frontier = [start for start in frontier if start.node not in settled]
        return list(settled.values())

    def make(self, trip: Trip) -> None:
        """Take the trip on."""
        self._floor.charger_free.update(trip.start.charges)
        self.visits += [*(charger for charger, _ in trip.start.charges), *trip.picks, trip.station]
        self.state = Start(trip.end, trip.station, trip.start.reach - trip.metres)
        self.loaded, self._bound = False, ANY

    def _trip(
        self,
        start: Start,
        picks: Sequence[int],
        inner: tuple[float, float],
        station: int,
        keep_reserve: bool,
    ) -> Trip | None:
        """`inner` holds the metres and the seconds from the first pick to the last."""
        floor = self._floor
        there = self._metres(start.node, picks[0] if picks else station)
        back = self._metres(picks[-1], station) if picks else 0.0
        metres = there + (inner[0] + back)
        reserve = self._reserve[station] if keep_reserve and self._can_charge() else 0.0
        # Rounding must not leave the charger just out of reach.
        if metres == math.inf or metres + reserve * (1 + 1e-9) > start.reach:
            return None
        handling = len(picks) * floor.problem.pick_time
        handling += floor.problem.stations[station - floor.stations[0]].unload_time
        end = start.clock + self._seconds(there) + inner[1] + self._seconds(back) + handling
        return Trip(end, metres, start, picks, station)

    def _can_charge(self) -> bool:
        node, reach, floor = self.state.node, self.state.reach, self._floor
        return reach < math.inf and any(self._metres(node, c) <= reach for c in floor.charger_free)
