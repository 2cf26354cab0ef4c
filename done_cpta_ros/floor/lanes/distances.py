"""Distances along lanes, for the robots that share one set of roads."""

from __future__ import annotations

import functools
import math
import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.lanes.fields import Fields, spread
from done_cpta_ros.floor.lanes.geometry import bearing, bend, off
from done_cpta_ros.floor.lanes.network import AGAINST, Link
from done_cpta_ros.floor.lanes.roads import Place, Roads
from done_cpta_ros.floor.travel import Point

_CACHE_BYTES = 96 * 2**20
_CACHE_LEGS = 16_384

Exits = dict[int, float]  # the cost from a point to each node at which it joins the lanes


class Distances:
    """A metre counts for more against the flow, and where the limit is below `speed`."""

    def __init__(self, roads: Roads, speed: float) -> None:
        self.roads = roads
        self._speed = speed
        numbers = roads.numbers
        steps = [(numbers[one.start], numbers[one.end], self._cost(one)) for one in roads.links]
        self._fields = Fields(len(numbers), steps)
        self._field = functools.lru_cache(_CACHE_BYTES // (4 * len(numbers) + 4096))(self._field_to)
        self._exits = functools.lru_cache(_CACHE_LEGS)(self._exits_from)
        self.distance = functools.lru_cache(_CACHE_LEGS)(self._measure)
        self._tabulating = threading.Lock()
        self._slots: dict[Point, int] = {}
        self._table = np.empty((0, 0), np.float32)

    def path(self, start: Point, goal: Point) -> list[Point]:
        roads, field = self.roads, self._field(goal)
        source, target = roads.place(start), roads.place(goal)
        own = [*source.links, *target.links, *roads.shortcut(source, target)]
        left = spread(own, target.point, self._cost, backward=True)
        for node in {link.end for link in source.links} & roads.numbers.keys():
            for point, cost in spread(source.links, node, self._cost, backward=True).items():
                total = cost + float(field[roads.numbers[node]])
                left[point] = min(left.get(point, math.inf), total)

        def through(link: Link) -> float:
            number = roads.numbers.get(link.end)
            rest = left.get(link.end, math.inf) if number is None else float(field[number])
            turn = bend(heading, link.heading) / 1000  # of equal ways, the straightest
            return math.inf if link.end in corners else self._cost(link) + rest + turn

        corners, heading = [source.point], 0.0
        while (here := corners[-1]) != target.point:
            links = roads.onward.get(here, []) + [link for link in own if link.start == here]
            best = min(links, key=through, default=None)
            if best is None or math.isinf(through(best)):
                return []
            corners.append(best.end)
            heading = best.heading
        way = [start]
        for corner, after in zip(corners, [*corners[1:], goal], strict=True):
            if off(corner, way[-1], after) > 1e-3:
                way.append(corner)
        return [*way, goal]

    def matrix(self, staying: Sequence[Point], passing: Sequence[Point]) -> NDArray[np.float32]:
        """From each of the points to each staying one. Only what is new is worked out."""
        distinct = list(dict.fromkeys(staying))
        rows = [self._exits(point) for point in (*distinct, *passing)]
        nodes, costs = _padded(rows)
        with self._tabulating:
            old = np.array([self._slots.get(point, -1) for point in distinct], int)
            kept, new = np.flatnonzero(old >= 0), np.flatnonzero(old < 0)
            fresh = np.concatenate([new, np.arange(len(distinct), len(rows))])
            # What this takes for the new points is overwritten.
            table = np.empty((len(rows), len(distinct)), np.float32)
            if len(kept):
                table[: len(old)] = self._table.take(old, axis=0).take(old, axis=1)
            table[np.ix_(fresh, kept)] = self._through(nodes[fresh], costs[fresh], distinct, kept)
            table[:, new] = self._through(nodes, costs, distinct, new)
            self._mend_near(table, [*distinct, *passing], fresh.tolist())
            self._slots, self._table = {point: k for k, point in enumerate(distinct)}, table
            slots = [self._slots[point] for point in staying]
        matrix = np.zeros((len(staying) + len(passing),) * 2, np.float32)
        starts = slots + list(range(len(distinct), len(rows)))
        matrix[:, : len(staying)] = table.take(starts, axis=0).take(slots, axis=1)
        return matrix

    def _through(
        self,
        nodes: NDArray[np.intp],
        costs: NDArray[np.float32],
        goals: Sequence[Point],
        columns: NDArray[np.intp],
    ) -> NDArray[np.float32]:
        """From the points that have these exits, to some of the goals."""
        used, where = np.unique(nodes, return_inverse=True)
        fields = np.empty((len(columns), len(used)), np.float32)
        for row, column in zip(fields, columns.tolist(), strict=True):
            row[:] = self._field(goals[column])[used]
        fields, least = fields.T.copy(), np.full((len(nodes), len(columns)), np.inf, np.float32)
        for node, cost in zip(where.reshape(nodes.shape).T, costs.T, strict=True):
            np.minimum(least, fields[node] + cost[:, None], out=least)
        return least

    def _mend_near(self, table: NDArray[np.float32], points: list[Point], fresh: list[int]) -> None:
        array, columns = np.array(points).reshape(-1, 2), table.shape[1]
        near = 2 * (
            self.roads.radius if self.roads.network.open_floor else self.roads.network.pitch
        )
        for one in fresh:
            for other in np.flatnonzero(np.hypot(*(array[:columns] - points[one]).T) <= near):
                for row, column in ((one, other), (other, one))[: 1 + (one < columns)]:
                    direct = self._direct(points[row], points[column])
                    table[row, column] = min(table[row, column], direct)

    def _cost(self, link: Link) -> float:
        return link.metres * max(self._speed / link.speed, 1.0) * (AGAINST if link.against else 1)

    def _joints(self, place: Place, backward: bool) -> Exits:
        numbers = self.roads.numbers
        costs = spread(place.links, place.point, self._cost, backward)
        return {numbers[point]: cost for point, cost in costs.items() if point in numbers}

    def _field_to(self, goal: Point) -> NDArray[np.float32]:
        return np.append(self._fields.to(self._joints(self.roads.place(goal), True)), np.float32(0))

    def _exits_from(self, start: Point) -> Exits:
        return self._joints(self.roads.place(start), False)

    def _measure(self, start: Point, goal: Point) -> float:
        field = self._field(goal)
        by_nodes = (cost + field.item(node) for node, cost in self._exits(start).items())
        return min([self._direct(start, goal), *by_nodes])

    def _direct(self, start: Point, goal: Point) -> float:
        """The way between neighbours that passes no node."""
        roads, straight = self.roads, math.dist(start, goal)
        if straight >= 2 * roads.network.pitch:
            return math.inf
        if not straight or (roads.network.open_floor and straight < 2 * roads.radius):
            return straight  # no wall fits between them
        one, other = roads.place(start), roads.place(goal)
        if roads.network.open_floor or one.foot is None or other.foot is None:
            return math.inf
        along, heading = math.dist(one.foot, other.foot), bearing(one.foot, other.foot)
        shared = (link for link in one.beside if link in other.beside)
        link = next((one for one in shared if not along or bend(one.heading, heading) < 1), None)
        spurs = math.dist(one.point, one.foot) + math.dist(other.foot, other.point)
        return spurs + along * self._cost(link) / link.metres if link else math.inf


def _padded(rows: Sequence[Exits]) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """A field's last entry is no node's, so it can fill the rows."""
    nodes = np.full((len(rows), max([1, *map(len, rows)])), -1, np.intp)
    costs = np.full(nodes.shape, np.inf, np.float32)
    for index, exits in enumerate(rows):
        nodes[index, : len(exits)], costs[index, : len(exits)] = list(exits), list(exits.values())
    return nodes, costs
