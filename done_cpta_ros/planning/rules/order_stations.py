"""One order, one station: chooses that station before any route is made."""

from __future__ import annotations

import numpy as np

from done_cpta_ros.jit import kernel
from done_cpta_ros.planning.arrays import ANY, Arrays, Flags, Floats, Floors, Ints, distance
from done_cpta_ros.planning.problem import Problem

_NO_WAY = 1e12  # metres; the station that the fewest of an order's picks cannot reach wins


def with_order_stations(problem: Problem, arrays: Arrays) -> Arrays:
    """Fill `picks.station` and `robots.bound` for all goods that share an order with others.

    A station that is named stays, and the rest of its order follows it.
    """
    if not (problem.one_order_one_station and problem.stations and problem.robots):
        return arrays
    if not any(pick.order for pick in problem.picks) and not any(r.cargo for r in problem.robots):
        return arrays
    picks, robots = arrays.picks, arrays.robots
    carriers = np.flatnonzero(robots.loaded)
    group = _groups(problem, carriers.tolist())
    named = np.concatenate((picks.station, robots.bound[carriers]))
    members = np.bincount(group)
    follows = (named == ANY) & (members[group] > 1)
    if not follows.any():
        return arrays

    nodes = np.concatenate((np.arange(len(picks.demand)), robots.node[carriers]))
    metres = np.zeros((len(members), len(problem.stations)))
    _sum_distances(
        arrays.metric, arrays.stations.node, nodes, _floors(arrays, carriers), group, metres
    )
    metres /= members[:, None]
    chosen = np.full(len(members), ANY)
    chosen[group[named != ANY]] = named[named != ANY]
    if arrays.stations.unload_time.any() or arrays.stations.docks.any():
        weight = np.bincount(group, np.concatenate((picks.demand, robots.load[carriers])))
        _balance(arrays, metres, members, weight.astype(np.float64), chosen)
    chosen = np.where(chosen == ANY, metres.argmin(axis=1), chosen)

    station = np.where(follows, chosen[group], named)
    bound = robots.bound.copy()
    bound[carriers] = station[len(picks.demand) :]
    return arrays._replace(
        picks=picks._replace(station=station[: len(picks.demand)]),
        robots=robots._replace(bound=bound),
    )


def _groups(problem: Problem, carriers: list[int]) -> Ints:
    """Number the picks, then the carriers, alike where they must reach one station.

    A carrier ties together all the orders that it has on board.
    """
    first: dict[str, int] = {}
    parent = [
        first.setdefault(pick.order, index) if pick.order else index
        for index, pick in enumerate(problem.picks)
    ]

    def root(item: int) -> int:
        while parent[item] != item:
            item = parent[item]
        return item

    for item, carrier in enumerate(carriers, len(parent)):
        parent.append(item)
        for pick in problem.robots[carrier].cargo:
            if pick.order:
                low, high = sorted((root(item), root(first.setdefault(pick.order, item))))
                parent[high] = low
    roots = [root(item) for item in range(len(parent))]
    return np.unique(roots, return_inverse=True)[1].astype(np.int64)


def _floors(arrays: Arrays, carriers: Ints) -> Flags:
    """For the picks, then the carriers, the floors on which some robot could deliver them."""
    picks, robots, matrix = arrays.picks, arrays.robots, arrays.metric.matrix
    count = len(picks.demand)
    if len(matrix) == 1:
        return np.ones((count + len(carriers), 1), np.bool_)
    able = (picks.demand[:, None] <= robots.capacity) & ~picks.barred[picks.bar]
    able &= np.isfinite(matrix[robots.floor, robots.node, :count]).T
    own = robots.floor[:, None] == np.arange(len(matrix))
    return np.concatenate((able @ own, own[carriers]))


@kernel
def _sum_distances(
    metric: Floors, stations: Ints, nodes: Ints, floors: Flags, group: Ints, metres: Floats
) -> None:
    for item in range(len(nodes)):
        for station in range(len(stations)):
            way = _NO_WAY
            for floor in range(floors.shape[1]):
                if floors[item, floor]:
                    way = min(way, distance(metric, floor, nodes[item], stations[station]))
            metres[group[item], station] += way


def _balance(arrays: Arrays, metres: Floats, members: Ints, weight: Floats, chosen: Ints) -> None:
    """Choose for one group after another, as if the fleet delivered them in that order.

    Each adds its share of a trip to a station's backlog, which drains while the fleet works.
    """
    robots, stations = arrays.robots, arrays.stations
    fleet = len(robots.node)
    seconds = metres / robots.speed.mean()
    trips = np.maximum(weight / max(robots.capacity.mean(), 1e-9), min(1.0, fleet / len(weight)))
    work = trips * 2 * np.minimum(seconds.min(axis=1), 1e6) + members * arrays.pick_time
    per_trip = np.where(stations.docks, stations.turn / np.maximum(stations.docks, 1), 0.0)
    backlog = (np.isfinite(stations.booked).sum(axis=1) * per_trip).tolist()
    steps, unload = per_trip.tolist(), stations.unload_time.tolist()
    costs = (seconds + stations.unload_time).tolist()
    started = 0.0  # the fleet's first trips all run at once, so nothing drains during them
    for group in np.argsort(chosen == ANY, kind="stable").tolist():
        station, share = int(chosen[group]), float(trips[group])
        if station == ANY:
            totals = [cost + wait for cost, wait in zip(costs[group], backlog, strict=True)]
            chosen[group] = station = totals.index(min(totals))
        started += share
        busy = float(work[group]) + share * (unload[station] + backlog[station])
        backlog[station] += share * steps[station]
        if started > fleet:
            backlog = [max(wait - busy / fleet, 0.0) for wait in backlog]
