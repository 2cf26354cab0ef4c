"""Algorithm 2, DoNe-CPTA: robots take turns at the cheapest pick of their domain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros import progress
from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.jit import kernel
from done_cpta_ros.planning.arrays import ANY, NO_LIMIT, Arrays, Floats, Ints, leg
from done_cpta_ros.planning.paper.arrival_queue import next_robot
from done_cpta_ros.planning.paper.board import Board, new_scratch
from done_cpta_ros.planning.paper.bounds import ROUNDING
from done_cpta_ros.planning.paper.compute_domain import (
    cheapest,
    lightest_changed,
    reassign,
    robot_changed,
)
from done_cpta_ros.planning.paper.domains import NOBODY, SEVERAL, drop_pick, empty_domains
from done_cpta_ros.planning.paper.estimator import Fleet, Places, carries, fits
from done_cpta_ros.planning.paper.twins import join_twins, leave_twins
from done_cpta_ros.planning.paper.waiting import BLOCK, lay_out, stop_waiting
from done_cpta_ros.planning.rules.docks import Docks, best_station, book, book_given, open_docks
from done_cpta_ros.planning.rules.urgency import Urgency
from done_cpta_ros.planning.steps import by_address, inner_step, step

_STRIDE = 5_000_000  # pairs of robot and pick, or of turn and pick, between looks for a Ctrl-C


class Moves(NamedTuple):
    """The stops given out so far, in the order of the turns."""

    made: Ints  # one entry: their number
    robot: Ints
    node: Ints
    arrival: Floats  # by robot: its slot in the arrival queue
    now: Floats  # one entry


def done_cpta(arrays: Arrays, urgency: Urgency) -> list[list[int]]:
    """The nodes that each robot visits. A pick that no robot can serve is in no list."""
    robots, picks = len(arrays.robots.node), len(arrays.picks.demand)
    board, docks, moves = _start(arrays, urgency)
    while _advance(board, docks, moves, 0, 0, max(_STRIDE // (picks + robots + 1), 1)):
        progress.report("Planning", 1 - board.waiting.left[0] / picks)

    visits: list[list[int]] = [[] for _ in range(robots)]
    made = moves.made[0]
    for robot, node in zip(moves.robot[:made].tolist(), moves.node[:made].tolist(), strict=True):
        visits[robot].append(node)
    return visits


def first_dominants(arrays: Arrays, urgency: Urgency) -> list[int]:
    """For each pick, its first dominant before any robot has moved, or NOBODY."""
    board, _, _ = _start(arrays, urgency)
    left, first = board.waiting.left[0], board.domains.dominant
    for slot in np.flatnonzero(first == SEVERAL):
        first[slot] = board.domains.tied[slot].argmax()
    dominants = np.full(len(arrays.picks.demand), NOBODY)
    dominants[board.waiting.pick[:left]] = first[:left]
    return dominants.tolist()


def _start(arrays: Arrays, urgency: Urgency) -> tuple[Board, Docks, Moves]:
    robots, picks = len(arrays.robots.node), len(arrays.picks.demand)
    waiting = lay_out(arrays, urgency.picks)
    domains = empty_domains(robots, len(waiting.pick))
    board = Board(arrays, _fleet(arrays, urgency), waiting, domains, new_scratch(domains))
    docks = open_docks(arrays.stations, picks + robots)
    drivers, nodes = np.empty(2 * picks + robots, np.int64), np.empty(2 * picks + robots, np.int64)
    moves = Moves(np.zeros(1, np.int64), drivers, nodes, arrays.robots.free_in.copy(), np.zeros(1))
    left, stride = (
        int(waiting.left[0]) if robots else 0,
        BLOCK * (_STRIDE // (BLOCK * robots + 1) + 1),
    )
    for first in range(0, max(left, 1), stride):
        _advance(board, docks, moves, first, min(first + stride, left), 0)
        progress.report("Finding the domains", first / max(left, 1))
    return board, docks, moves


def _fleet(arrays: Arrays, urgency: Urgency) -> Fleet:
    robots, picks, points = arrays.robots, arrays.picks, arrays.metric.points
    urgent = bool(urgency.picks.any())
    alike = not (picks.barred.any() or urgent)
    as_points = not (robots.ramp.any() or robots.fixed.any()) and arrays.metric.kind != MATRIX
    unbound = (picks.station == ANY).all() and (robots.bound == ANY).all()
    unlimited = (robots.slots == NO_LIMIT).all() and not urgency.robots.any()
    return Fleet(
        Places(robots.node.copy(), points[robots.node, 0], points[robots.node, 1]),
        robots.capacity - robots.load,
        robots.loaded.copy(),
        robots.bound.copy(),
        urgency.robots.copy(),
        Places(robots.node.copy(), points[robots.node, 0], points[robots.node, 1]),
        np.full(len(robots.node), np.inf),
        robots.free_in.copy(),
        robots.free_in - robots.free_in.min(initial=np.inf),
        robots.held.copy(),
        robots.aboard.copy(),
        ROUNDING / robots.speed,
        bool(alike and as_points and unbound and unlimited),
        urgent,
        alike,
    )


@kernel
def _advance(board: Board, docks: Docks, moves: Moves, first: int, end: int, turns: int) -> bool:
    """Find the first dominants of some slots, or else take turns. False once the plan is whole.

    Both are one kernel so that what they share is compiled once.
    """
    board, docks, moves = by_address(board), by_address(docks), by_address(moves)
    if first == 0 and not turns:
        _place_fleet(board, docks)
    for slot in range(first, end, BLOCK):
        reassign(board, slot // BLOCK, (1 << min(end - slot, BLOCK)) - 1)
    for _ in range(turns):
        robot = next_robot(moves.arrival, moves.now[0], board.domains, board.fleet.busy)
        if robot == NOBODY or not board.waiting.left[0]:
            _add_last_deliveries(board.arrays, board.fleet, docks, moves)
            return False
        _take_turn(board, docks, moves, robot)
    return True


@step
def _place_fleet(board: Board, docks: Docks) -> None:
    arrays, fleet = board.arrays, board.fleet
    book_given(arrays.stations, docks)
    for robot in range(len(fleet.room)):
        _find_exit(arrays, fleet, docks, robot)
        if fleet.loaded[robot] and fleet.to_exit[robot] == np.inf:
            fleet.room[robot] = -np.inf  # it cannot unload, so it takes nothing more
        if fleet.alike:
            join_twins(arrays, fleet, board.domains, robot, robot)


@step
def _take_turn(board: Board, docks: Docks, moves: Moves, robot: int) -> None:
    arrays, fleet, domains = board.arrays, board.fleet, board.domains
    now = moves.now[0] = max(moves.now[0], moves.arrival[robot])
    before, lighter_gone = fleet.clock[robot], False
    if fleet.busy[robot] > 0:
        fleet.busy[robot] = 0.0
    else:
        slot = cheapest(board, robot)
        leave_twins(arrays, fleet, domains, robot)
        if fits(arrays, fleet, board.waiting, robot, slot):
            _collect(board, moves, robot, slot)
            drop_pick(domains, slot)
            domains.cost[slot] = domains.rival[slot] = -1.0
            lighter_gone = stop_waiting(board.waiting, slot)
        else:
            _deliver(arrays, fleet, docks, moves, robot)
    moves.arrival[robot] = now + (fleet.clock[robot] - before)
    _find_exit(arrays, fleet, docks, robot)
    if fleet.alike:
        join_twins(arrays, fleet, domains, robot, len(fleet.room))
    if lighter_gone:  # first, since the next step takes all other robots' costs to be up to date
        lightest_changed(board)
    robot_changed(board, robot)


@step
def _collect(board: Board, moves: Moves, robot: int, slot: int) -> None:
    arrays, fleet, pick = board.arrays, board.fleet, board.waiting.pick[slot]
    _drive(arrays, fleet, moves, robot, pick)
    fleet.clock[robot] += arrays.pick_time
    fleet.room[robot] -= arrays.picks.demand[pick]
    fleet.loaded[robot] = True
    if arrays.robots.slots[robot] < NO_LIMIT and not carries(arrays, fleet, robot, pick):
        fleet.aboard[robot, fleet.held[robot]] = arrays.picks.order[pick]
        fleet.held[robot] += 1
    fleet.urgency[robot] = board.waiting.urgency[slot]
    if arrays.picks.station[pick] != ANY:
        fleet.bound[robot] = arrays.picks.station[pick]


@step
def _deliver(arrays: Arrays, fleet: Fleet, docks: Docks, moves: Moves, robot: int) -> None:
    station = _find_exit(arrays, fleet, docks, robot)  # the queues have grown since its last turn
    _drive(arrays, fleet, moves, robot, fleet.exit.node[robot])
    wait = book(arrays.stations, docks, station, fleet.clock[robot])
    fleet.clock[robot] += wait + arrays.stations.unload_time[station]
    fleet.room[robot] = arrays.robots.capacity[robot]
    fleet.loaded[robot] = False
    fleet.bound[robot] = ANY
    fleet.urgency[robot] = fleet.held[robot] = 0


@step
def _add_last_deliveries(arrays: Arrays, fleet: Fleet, docks: Docks, moves: Moves) -> None:
    """The paper's addLastDepots. Robots with no choice of station book theirs first."""
    for choosing in (False, True):
        for robot in range(len(fleet.room)):
            able = fleet.loaded[robot] and fleet.to_exit[robot] < np.inf
            if able and (fleet.bound[robot] == ANY) == choosing:
                _deliver(arrays, fleet, docks, moves, robot)


@step
def _drive(arrays: Arrays, fleet: Fleet, moves: Moves, robot: int, node: int) -> None:
    metres = leg(arrays, robot, fleet.at.node[robot], node)
    fleet.clock[robot] += metres / arrays.robots.speed[robot]
    _put(arrays, fleet.at, robot, node)
    moves.robot[moves.made[0]] = robot
    moves.node[moves.made[0]] = node
    moves.made[0] += 1


@step
def _find_exit(arrays: Arrays, fleet: Fleet, docks: Docks, robot: int) -> int:
    station, node = fleet.bound[robot], fleet.at.node[robot]
    if station == ANY:
        station = best_station(arrays, docks, robot, node, fleet.clock[robot])
    fleet.to_exit[robot] = np.inf
    if station != ANY:
        _put(arrays, fleet.exit, robot, arrays.stations.node[station])
        fleet.to_exit[robot] = leg(arrays, robot, node, fleet.exit.node[robot])
    return station


@inner_step
def _put(arrays: Arrays, places: Places, robot: int, node: int) -> None:
    places.node[robot] = node
    places.x[robot], places.y[robot] = arrays.metric.points[node, 0], arrays.metric.points[node, 1]
