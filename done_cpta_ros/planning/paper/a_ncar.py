"""a-nCAR, the paper's baseline: robots take turns at the best cluster of the waiting picks.

It keeps the hard rules, and knows nothing of queues, priorities or due times.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from done_cpta_ros import progress
from done_cpta_ros.errors import InputError
from done_cpta_ros.jit import jit, kernel
from done_cpta_ros.planning.arrays import ANY, Arrays, Flags, Floats, Floors, Ints, distance
from done_cpta_ros.planning.steps import inner_step, step

MAX_PICKS = 5_000  # its time grows with the cube of the picks, and its memory with the square
_STRIDE = 256  # picks that are worked on between looks for a Ctrl-C
_NO_WAY = 1e12  # metres, where a tour that only serves as an estimate has to cross a wall


class Pool(NamedTuple):
    """The waiting picks, numbered from 0, as one robot sees them on its floor."""

    metres: Floats  # (picks, picks)
    neighbours: NDArray[np.int32]  # for each pick, all picks from the nearest to the farthest
    demand: Floats
    station: Ints
    order: Ints
    approach: Floats  # metres from the robot; inf for a pick that it cannot take
    home: Floats  # metres to its station


class Hold(NamedTuple):
    """What a robot can carry."""

    capacity: float
    slots: int
    aboard: Flags  # by order: working space


def a_ncar(arrays: Arrays) -> list[list[int]]:
    """The nodes that each robot visits. A pick that no robot can serve is in no list."""
    picks, robots, stations = arrays.picks, arrays.robots, arrays.stations.node
    if len(picks.demand) > MAX_PICKS:
        raise InputError(f"a-ncar takes up to {MAX_PICKS} picks, and there are {len(picks.demand)}")
    visits: list[list[int]] = [[] for _ in robots.node]
    at = robots.node.copy()

    def deliver(robot: int, bound: int) -> bool:
        allowed = stations if bound == ANY else stations[bound : bound + 1]
        ways = _distances(arrays.metric, robots.floor[robot], at[robot : robot + 1], allowed)[0]
        if reachable := bool(ways.min(initial=np.inf) < np.inf):
            at[robot] = allowed[ways.argmin()]
            visits[robot].append(int(at[robot]))
        return reachable

    turns = [r for r in range(len(at)) if not robots.loaded[r] or deliver(r, robots.bound[r])]
    waiting, pools = _first_pools(arrays)
    aboard = np.zeros(picks.order.max(initial=0) + 1, np.bool_)
    while turns and len(waiting):
        progress.report("Planning", 1 - len(waiting) / len(picks.demand))
        robot = turns.pop(0)
        pool = pools[floor := robots.floor[robot]]
        approach = _distances(arrays.metric, floor, at[robot : robot + 1], waiting)[0]
        approach[picks.barred[picks.bar[waiting], robot] | (pool.home == _NO_WAY)] = np.inf
        hold = Hold(robots.capacity[robot], robots.slots[robot], aboard)
        members = _best_cluster(pool._replace(approach=approach), hold)
        if len(members):
            visits[robot] += _christofides(arrays.metric, floor, at[robot], waiting[members])
            at[robot] = visits[robot][-1]
            deliver(robot, pool.station[members].max())
            turns.append(robot)
            keep = np.ones(len(waiting), np.bool_)
            keep[members] = False
            waiting, pools = waiting[keep], [_shrink(pool, keep) for pool in pools]
    return visits


def _first_pools(arrays: Arrays) -> tuple[Ints, list[Pool]]:
    """The picks from which a way leads to a station, and their pool on each floor."""
    metric, picks, stations = arrays.metric, arrays.picks, arrays.stations.node
    nodes, named = np.arange(len(picks.demand), dtype=np.int64), picks.station[:, None]
    ways = np.array([_distances(metric, f, nodes, stations) for f in range(len(metric.matrix))])
    ways[:, (named != ANY) & (named != np.arange(len(stations)))] = np.inf
    homes = ways.min(axis=2, initial=_NO_WAY)
    waiting = nodes[homes.min(axis=0) < _NO_WAY]
    goods = picks.demand[waiting], picks.station[waiting], picks.order[waiting]
    pools = []
    for floor, home in enumerate(homes):
        metres = np.minimum(_distances(metric, floor, waiting, waiting), _NO_WAY)
        neighbours = np.empty(metres.shape, np.int32)
        for first in range(0, len(metres), _STRIDE):
            rows = slice(first, first + _STRIDE)
            neighbours[rows] = metres[rows].argsort(axis=1, kind="stable")
        pools.append(Pool(metres, neighbours, *goods, home[waiting], home[waiting]))
    return waiting, pools


def _shrink(pool: Pool, keep: Flags) -> Pool:
    count, rows = int(keep.sum()), pool.neighbours[keep]
    renumbered = (np.cumsum(keep) - 1).astype(np.int32)
    return Pool(
        pool.metres[np.ix_(keep, keep)],
        renumbered[rows[keep[rows]]].reshape(count, count),
        pool.demand[keep],
        pool.station[keep],
        pool.order[keep],
        pool.approach[keep],
        pool.home[keep],
    )


@jit
def _distances(metric: Floors, floor: int, sources: Ints, targets: Ints) -> Floats:
    metres = np.empty((len(sources), len(targets)))
    for row in range(len(sources)):
        for column in range(len(targets)):
            metres[row, column] = distance(metric, floor, sources[row], targets[column])
    return metres


def _best_cluster(pool: Pool, hold: Hold) -> Ints:
    """Of the clusters grown from each pick, the one that costs least together with the rest."""
    taken = np.zeros(len(pool.demand), np.bool_)
    _, seed = min(_best_seed(pool, hold, taken, first) for first in range(0, len(taken), _STRIDE))
    if seed < 0:
        return np.empty(0, np.int64)
    _grow(pool, hold, seed, taken)
    return np.flatnonzero(taken)


@kernel
def _best_seed(pool: Pool, hold: Hold, taken: Flags, first: int) -> tuple[float, int]:
    best, least = -1, np.inf
    for seed in range(first, min(first + _STRIDE, len(taken))):
        if pool.approach[seed] < np.inf and pool.demand[seed] <= hold.capacity:
            cost = _grow(pool, hold, seed, taken) + _tour_of_rest(pool, taken)
            if cost < least:
                best, least = seed, cost
    return least, best


@kernel
def _grow(pool: Pool, hold: Hold, seed: int, taken: Flags) -> float:
    """Mark the cluster that adds the nearest picks that still fit, and return its length."""
    for pick in range(len(taken)):
        taken[pick] = False
    for order in range(len(hold.aboard)):
        hold.aboard[order] = False
    room, slots, bound, metres = hold.capacity, hold.slots, ANY, pool.approach[seed]
    last = pick = seed
    while pick >= 0:
        taken[pick] = True
        room -= pool.demand[pick]
        slots -= not hold.aboard[pool.order[pick]]
        hold.aboard[pool.order[pick]] = True
        bound = max(bound, pool.station[pick])
        metres += pool.metres[last, pick]
        last, pick = pick, -1
        for near in pool.neighbours[last]:
            if taken[near] or not _joins(pool, last, near, room, bound):
                continue
            if slots or hold.aboard[pool.order[near]]:
                pick = near
                break
    return metres + pool.home[last]


@inner_step
def _joins(pool: Pool, last: int, pick: int, room: float, bound: int) -> bool:
    """Ways must lead both to and fro, since the cluster's order is chosen later."""
    same_station = bound == ANY or pool.station[pick] == ANY or pool.station[pick] == bound
    fits = pool.demand[pick] <= room and pool.approach[pick] < np.inf and same_station
    return fits and max(pool.metres[last, pick], pool.metres[pick, last]) < _NO_WAY


@step
def _tour_of_rest(pool: Pool, taken: Flags) -> float:
    """The length of a nearest-neighbour tour through the unmarked picks, which it marks."""
    last = 0
    while last < len(taken) and taken[last]:
        last += 1
    if last == len(taken):
        return 0.0
    metres = pool.home[last]
    while True:
        taken[last] = True
        for near in pool.neighbours[last]:
            if not taken[near]:
                metres += pool.metres[last, near]
                last = near
                break
        else:
            return metres + pool.home[last]


def _christofides(metric: Floors, floor: int, start: int, cluster: Ints) -> list[int]:
    """The cluster in the order of Christofides' tour from the robot's place."""
    if len(cluster) == 1:
        return cluster.tolist()
    nodes = np.append(start, cluster)
    directed = np.zeros((len(nodes), len(nodes)))
    directed[:, 1:] = _distances(metric, floor, nodes, cluster)
    directed[:, 0] = directed[0]
    metres = ((directed + directed.T) / 2).tolist()
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (i, j, metres[i][j]) for i, j in itertools.combinations(range(len(nodes)), 2)
    )
    cycle = _tour(graph)
    first = cycle.index(0)
    order = cycle[first + 1 :] + cycle[:first]
    if directed[order[1:], order[:-1]].sum() < directed[order[:-1], order[1:]].sum() * (1 - 1e-6):
        order.reverse()  # one-way aisles favour the other way round
    return nodes[order].tolist()


def _tour(graph: nx.Graph) -> list[int]:
    """Christofides' cycle. NetworkX has one of its own only from 2.6, and Humble has 2.4."""
    tree = nx.minimum_spanning_tree(graph)
    odd = graph.copy()
    odd.remove_nodes_from([node for node, degree in tree.degree if degree % 2 == 0])
    pairs = list(odd.edges(data="weight"))
    ceiling = 1 + max(metres for _, _, metres in pairs)
    savings = nx.Graph()
    savings.add_weighted_edges_from((i, j, ceiling - metres) for i, j, metres in pairs)
    walk = nx.MultiGraph()
    walk.add_edges_from([*tree.edges, *nx.max_weight_matching(savings, maxcardinality=True)])
    return list(dict.fromkeys(node for node, _ in nx.eulerian_circuit(walk)))
