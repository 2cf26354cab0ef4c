"""Algorithm 2, DoNe-CPTA: robots take turns at the cheapest pick of their domain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.jit import kernel
from done_cpta_ros.planning.arrays import ANY, NO_LIMIT, Arrays, Floats, Ints, distance, leg
from done_cpta_ros.planning.paper.arrival_queue import NOBODY, next_robot
from done_cpta_ros.planning.paper.compute_domain import (
    Domains,
    compute_dominants,
    drop_pick,
    empty_domains,
    lightest_changed,
    list_domain,
    robot_changed,
)
from done_cpta_ros.planning.paper.estimator import Fleet, Waiting, carries, fits
from done_cpta_ros.planning.paper.twins import join_twins, leave_twins
from done_cpta_ros.planning.places import places, put
from done_cpta_ros.planning.rules.docks import Docks, best_station, book, open_docks
from done_cpta_ros.planning.rules.urgency import Urgency
from done_cpta_ros.planning.steps import inner_step, step


class Moves(NamedTuple):
    """The stops given out so far, in the order of the turns."""

    made: Ints  # one entry: their number
    robot: Ints
    node: Ints


def done_cpta(arrays: Arrays, urgency: Urgency) -> list[list[int]]:
    """The nodes that each robot visits. A pick that no robot can serve is in no list."""
    robots = len(arrays.robots.node)
    fleet, waiting, domains, docks = _start(arrays, urgency)
    most = 2 * len(arrays.picks.demand) + robots
    moves = Moves(np.zeros(1, np.int64), np.empty(most, np.int64), np.empty(most, np.int64))
    _take_turns(arrays, fleet, waiting, domains, docks, moves, arrays.robots.free_in.copy())

    visits: list[list[int]] = [[] for _ in range(robots)]
    made = moves.made[0]
    for robot, node in zip(moves.robot[:made].tolist(), moves.node[:made].tolist(), strict=True):
        visits[robot].append(node)
    return visits


def first_dominants(arrays: Arrays, urgency: Urgency) -> list[int]:
    """For each pick, its first dominant before any robot has moved, or NOBODY."""
    _, _, domains, _ = _start(arrays, urgency)
    if not domains.dominates.size:
        return [NOBODY] * len(domains.dominants)
    return np.where(domains.dominants > 0, domains.dominates.argmax(axis=1), NOBODY).tolist()


def _start(arrays: Arrays, urgency: Urgency) -> tuple[Fleet, Waiting, Domains, Docks]:
    robots, picks = arrays.robots, len(arrays.picks.demand)
    count = len(robots.node)
    fleet = Fleet(
        places(arrays.metric, robots.node),
        robots.capacity - robots.load,
        robots.loaded.copy(),
        robots.bound.copy(),
        urgency.robots.copy(),
        robots.node.copy(),
        np.full(count, np.inf),
        robots.free_in.copy(),
        robots.free_in - robots.free_in.min(initial=np.inf),
        robots.held.copy(),
        robots.aboard.copy(),
        not (arrays.picks.barred.any() or urgency.picks.any()),
    )
    waiting = Waiting(
        np.zeros(1, np.int64),
        places(arrays.metric, np.arange(picks, dtype=np.int64)),
        np.arange(picks, dtype=np.int64),
        np.full(2, np.inf),
        np.full((len(arrays.metric.matrix), picks), np.inf),
        urgency.picks,
    )
    domains = empty_domains(count, picks)
    docks = open_docks(arrays.stations, picks + count)
    _first_domains(arrays, fleet, waiting, domains, docks)
    return fleet, waiting, domains, docks


@kernel
def _first_domains(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains, docks: Docks
) -> None:
    for pick in range(len(waiting.slot)):
        if _find_home(arrays, waiting, pick):
            _seat(arrays, waiting, waiting.left[0], pick)
            waiting.left[0] += 1
    _find_lightest(arrays.picks.demand, waiting)
    for robot in range(len(fleet.at.node)):
        _find_exit(arrays, fleet, docks, robot)
        if fleet.loaded[robot] and fleet.to_exit[robot] == np.inf:
            fleet.room[robot] = -np.inf  # it cannot unload, so it takes nothing more
        if fleet.alike:
            join_twins(arrays, fleet, domains, robot, robot)
    for slot in range(waiting.left[0]):
        compute_dominants(arrays, fleet, waiting, domains, waiting.picks.node[slot])


@inner_step
def _find_home(arrays: Arrays, waiting: Waiting, pick: int) -> bool:
    """False if no way leads from the pick to a station that may take it."""
    found = False
    for floor in range(len(waiting.home)):
        for station in range(len(arrays.stations.node)):
            if arrays.picks.station[pick] == ANY or arrays.picks.station[pick] == station:
                metres = distance(arrays.metric, floor, pick, arrays.stations.node[station])
                waiting.home[floor, pick] = min(waiting.home[floor, pick], metres)
                found |= metres < np.inf
    return found


@kernel
def _take_turns(
    arrays: Arrays,
    fleet: Fleet,
    waiting: Waiting,
    domains: Domains,
    docks: Docks,
    moves: Moves,
    arrival: Floats,
) -> None:
    now = 0.0
    while waiting.left[0]:
        robot = next_robot(arrival, now, domains, fleet.busy)
        if robot == NOBODY:
            break
        now = max(now, arrival[robot])
        before, lighter_gone = fleet.clock[robot], False
        listed = list_domain(waiting, domains, domains.keeper[robot])
        had_twins = leave_twins(domains, robot, listed)
        if fleet.busy[robot] > 0:
            fleet.busy[robot] = 0.0
        else:
            pick = _cheapest(waiting, domains, listed)
            if fits(arrays, fleet, waiting, robot, pick):
                _collect(arrays, fleet, waiting, moves, robot, pick)
                drop_pick(domains, pick)
                lighter_gone = _stop_waiting(arrays, waiting, pick)
            else:
                _deliver(arrays, fleet, docks, moves, robot)
        arrival[robot] = max(arrival[robot], now) + (fleet.clock[robot] - before)
        _find_exit(arrays, fleet, docks, robot)
        if fleet.alike:
            join_twins(arrays, fleet, domains, robot, len(arrival))
        robot_changed(arrays, fleet, waiting, domains, robot, 0 if had_twins else listed)
        if lighter_gone:
            lightest_changed(arrays, fleet, waiting, domains)
    _add_last_deliveries(arrays, fleet, docks, moves)


@inner_step
def _cheapest(waiting: Waiting, domains: Domains, listed: int) -> int:
    """Among the most urgent of the listed picks; ties go to the earlier pick."""
    best = (1, np.inf, 0)
    for entry in range(listed):
        pick = domains.listed[entry]
        key = (-waiting.urgency[pick], domains.cost[pick], pick)
        if key < best:
            best = key
    return best[2]


@inner_step
def _collect(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, moves: Moves, robot: int, pick: int
) -> None:
    _drive(arrays, fleet, moves, robot, pick)
    fleet.clock[robot] += arrays.pick_time
    fleet.room[robot] -= arrays.picks.demand[pick]
    fleet.loaded[robot] = True
    if arrays.robots.slots[robot] < NO_LIMIT and not carries(arrays, fleet, robot, pick):
        fleet.aboard[robot, fleet.held[robot]] = arrays.picks.order[pick]
        fleet.held[robot] += 1
    fleet.urgency[robot] = waiting.urgency[pick]
    if arrays.picks.station[pick] != ANY:
        fleet.bound[robot] = arrays.picks.station[pick]


@step
def _deliver(arrays: Arrays, fleet: Fleet, docks: Docks, moves: Moves, robot: int) -> None:
    station = _find_exit(arrays, fleet, docks, robot)  # the queues have grown since its last turn
    _drive(arrays, fleet, moves, robot, fleet.exit[robot])
    wait = book(arrays.stations, docks, station, fleet.clock[robot])
    fleet.clock[robot] += wait + arrays.stations.unload_time[station]
    fleet.room[robot] = arrays.robots.capacity[robot]
    fleet.loaded[robot] = False
    fleet.bound[robot] = ANY
    fleet.urgency[robot] = fleet.held[robot] = 0


@inner_step
def _add_last_deliveries(arrays: Arrays, fleet: Fleet, docks: Docks, moves: Moves) -> None:
    """The paper's addLastDepots. Robots with no choice of station book theirs first."""
    for choosing in (False, True):
        for robot in range(len(fleet.at.node)):
            able = fleet.loaded[robot] and fleet.to_exit[robot] < np.inf
            if able and (fleet.bound[robot] == ANY) == choosing:
                _deliver(arrays, fleet, docks, moves, robot)


@inner_step
def _drive(arrays: Arrays, fleet: Fleet, moves: Moves, robot: int, node: int) -> None:
    metres = leg(arrays, robot, fleet.at.node[robot], node)
    fleet.clock[robot] += metres / arrays.robots.speed[robot]
    put(arrays.metric, fleet.at, robot, node)
    moves.robot[moves.made[0]] = robot
    moves.node[moves.made[0]] = node
    moves.made[0] += 1


@step
def _find_exit(arrays: Arrays, fleet: Fleet, docks: Docks, robot: int) -> int:
    station, node = fleet.bound[robot], fleet.at.node[robot]
    if station == ANY:
        station = best_station(arrays, docks, robot, node, fleet.clock[robot])
    if station != ANY:
        fleet.exit[robot] = arrays.stations.node[station]
        fleet.to_exit[robot] = leg(arrays, robot, node, fleet.exit[robot])
    else:
        fleet.to_exit[robot] = np.inf
    return station


@inner_step
def _seat(arrays: Arrays, waiting: Waiting, slot: int, pick: int) -> None:
    put(arrays.metric, waiting.picks, slot, pick)
    waiting.slot[pick] = slot


@inner_step
def _stop_waiting(arrays: Arrays, waiting: Waiting, pick: int) -> bool:
    """Remove a pick, and tell whether that changed the two smallest demands."""
    waiting.left[0] -= 1
    _seat(arrays, waiting, waiting.slot[pick], waiting.picks.node[waiting.left[0]])
    demand = arrays.picks.demand
    return demand[pick] <= waiting.lightest[1] and _find_lightest(demand, waiting)


@step
def _find_lightest(demand: Floats, waiting: Waiting) -> bool:
    first = second = np.inf
    for slot in range(waiting.left[0]):
        weight = demand[waiting.picks.node[slot]]
        first, second = min(first, weight), min(second, max(first, weight))
    changed = first != waiting.lightest[0] or second != waiting.lightest[1]
    waiting.lightest[0], waiting.lightest[1] = first, second
    return changed
