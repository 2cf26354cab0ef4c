"""Builds the tables of a search from a problem."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.arrays import (
    ANY,
    Arrays,
    Floats,
    Floors,
    Ints,
    goods,
    number_orders,
    station_ways,
)
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.refine import tables
from done_cpta_ros.planning.refine.chance import MODULUS
from done_cpta_ros.planning.refine.neighbours import new_neighbours
from done_cpta_ros.planning.refine.tables import (
    BY_NAME,
    BY_ORDER,
    NONE,
    Journal,
    Neighbours,
    Queues,
    Search,
    Table,
    Tours,
    new_table,
)
from done_cpta_ros.planning.refine.tours import read_tours, to_tours
from done_cpta_ros.planning.timeline import Visits


class Workspace(NamedTuple):
    """All that `anneal` works on."""

    search: Search
    near: Neighbours
    queues: Queues
    best: Tours


class Layout:
    """What all the searches on one problem share: its goods, orders, ties and distances.

    `arrays` must have its orders' stations. Only the `planned` picks take part.
    """

    def __init__(self, problem: Problem, arrays: Arrays, planned: Ints) -> None:
        self.arrays = arrays
        self.goods = goods(problem)
        self.order_of = number_orders(self.goods)
        self.orders = new_table(tables.ORDER, int(self.order_of.max(initial=NONE)) + 1)
        self.orders["count"] = np.bincount(self.order_of)
        self.orders["ripe"] = self.orders["deadline"] = math.inf
        self._to_station, self._from_station = _station_ways(arrays.metric, arrays.stations.node)
        self._shortest = self._to_station.min(axis=0)
        self._near = new_neighbours(arrays.metric, len(problem.picks), planned)
        self._robots = self._new_robots(problem)
        self._nodes = self._new_nodes(problem)

    def least_by_order(self, values: Floats) -> Floats:
        """For each order, the least value among its goods."""
        least = np.full(len(self.orders), math.inf)
        np.minimum.at(least, self.order_of, values)
        return least

    def start(self, visits: Visits, seed: int, **aims: float) -> Workspace | None:
        """A search that begins at `visits`, mended where they break a rule or miss a pick.

        `aims` are fields of `tables.STATE`. None if some pick has no place.
        """
        robots, trips = self._robots.copy(), self._new_trips()
        journal = Journal(
            np.empty_like(self._nodes),
            np.empty_like(trips),
            np.empty_like(robots),
            new_table(tables.STATE, 1)[0],
        )
        search = Search(
            self._new_state(seed, aims),
            new_table(tables.OFFER, 1)[0],
            self._nodes.copy(),
            trips,
            robots,
            self._new_stations(),
            self.orders,
            self.arrays.metric,
            self._to_station,
            self._from_station,
            self._shortest,
            np.zeros(len(self.orders), np.int64),
            self.arrays.picks.barred,
            np.empty(len(trips), np.int64),
            journal,
        )
        if not read_tours(search, self._near, to_tours(visits)):
            return None
        queues = Queues(
            self.arrays.stations.booked,
            np.empty((len(search.stations), search.stations["docks"].max())),
            new_table(tables.ARRIVAL, len(robots)),
            np.zeros(len(trips)),
            np.empty(len(robots)),
        )
        best = Tours(np.empty(2 * len(trips), np.int64), np.zeros(len(robots), np.int64))
        return Workspace(search, self._near, queues, best)

    def _new_state(self, seed: int, aims: dict[str, float]) -> tables.Row:
        stations = self.arrays.stations
        queued = stations.docks.any()
        unequal = np.ptp(stations.unload_time) > 0
        state = new_table(tables.STATE, 1)[0]
        for name, value in {
            "random": 1 + (seed * 2654435761 + 1013904223) % (MODULUS - 1),
            "picks": len(self.arrays.picks.demand),
            "spare": len(self._robots),
            "queued": queued,
            "pinning": len(stations.node) > 1 and (queued or unequal or aims.get("timed", False)),
            "choosing": len(stations.node) > 1 and (self._nodes["tie"] == BY_ORDER).any(),
            "pick_time": self.arrays.pick_time,
            "penalty": 1.0,
            **dict.fromkeys(("cap", "most_travel", "most_queue", "best_cost"), math.inf),
            **aims,
        }.items():
            state[name] = value
        return state

    def _new_robots(self, problem: Problem) -> Table:
        given = self.arrays.robots
        robots = new_table(tables.ROBOT, len(given.node))
        robots["id"], robots["start"] = np.arange(len(robots)), given.node
        for name in ("speed", "floor", "ramp", "fixed", "slots", "held"):
            robots[name] = getattr(given, name)
        gaits: dict[tuple[float, ...], int] = {}
        keys = zip(given.floor.tolist(), given.ramp.tolist(), given.fixed.tolist(), strict=True)
        robots["gait"] = [gaits.setdefault(key, len(gaits)) for key in keys]
        robots["free_in"] = robots["finish"] = given.free_in
        counts = [len(robot.cargo) for robot in problem.robots]
        robots["cargo_end"] = len(self._shortest) + np.cumsum(counts)
        robots["cargo"] = robots["cargo_end"] - counts
        ways = self._to_station[given.floor, given.node]
        way = np.where(given.bound == ANY, ways.min(axis=1), ways[robots["id"], given.bound])
        # A robot that cannot unload takes nothing more.
        robots["capacity"] = np.where(given.loaded & (way == math.inf), -math.inf, given.capacity)
        return robots

    def _new_nodes(self, problem: Problem) -> Table:
        picks, points = self.arrays.picks, len(self._shortest)
        count, robots = len(picks.demand), self._robots
        nodes = new_table(tables.NODE, points + len(self.goods) - count)
        nodes["id"] = np.arange(len(nodes))
        for name in ("prev", "next", "trip", "station", "order"):
            nodes[name] = NONE
        nodes["demand"][:count], nodes["bar"][:count] = picks.demand, picks.bar
        carriers = np.where(robots["capacity"] > -math.inf, robots["id"], NONE)
        nodes["trip"][points:] = np.repeat(carriers, robots["cargo_end"] - robots["cargo"])
        items = np.concatenate((np.arange(count), np.arange(points, len(nodes))))
        nodes["order"][items] = self.order_of
        nodes["sibling"][items] = items[_rings(self.order_of)]

        # An order may choose again unless a name or goods on board have settled its station.
        settled = np.ones(len(self.goods))
        settled[:count] = [bool(pick.station) for pick in problem.picks]
        choosing = (np.bincount(self.order_of, settled) == 0)[self.order_of[:count]]
        nodes["tie"][:count] = np.where(choosing, BY_ORDER, BY_NAME) * (picks.station != ANY)
        nodes["station"][:count] = np.where(choosing, NONE, picks.station)
        return nodes

    def _new_trips(self) -> Table:
        given = self.arrays.robots
        count = len(given.node)
        trips = new_table(tables.TRIP, count + 2 * len(self.arrays.picks.demand) + 1)
        trips["id"] = np.arange(len(trips))
        trips["next"], trips["robot"] = trips["id"] + 1, NONE
        own = trips[:count]
        own["robot"], own["prev"], own["next"] = own["id"], NONE, NONE
        own["first"] = own["last"] = given.node
        own["shut"] = ~given.loaded | (self._robots["capacity"] == -math.inf)
        own["load"], own["station"], own["tied"] = given.load, given.bound, given.bound != ANY
        return trips

    def _new_stations(self) -> Table:
        given = self.arrays.stations
        stations = new_table(tables.STATION, len(given.node))
        stations["unload_time"], stations["turn"] = given.unload_time, given.turn
        stations["docks"] = np.minimum(given.docks, len(self._robots) + given.booked.shape[1])
        return stations


def _rings(groups: Ints) -> Ints:
    """For each item, the next of its group, and for the last the first."""
    members = np.argsort(groups, kind="stable")
    ends = np.cumsum(sizes := np.bincount(groups))
    following = np.roll(members, -1)
    following[ends - 1] = members[ends - sizes]
    rings = np.empty_like(members)
    rings[members] = following
    return rings


def _station_ways(metric: Floors, stations: Ints) -> tuple[Floats, Floats]:
    """The metres to the stations and from them, by floor, node and station."""
    there = np.ascontiguousarray(station_ways(metric, stations, len(metric.points)))
    if metric.kind != MATRIX:
        return there, there
    return there, np.ascontiguousarray(metric.matrix[:, stations].transpose(0, 2, 1), np.float64)
