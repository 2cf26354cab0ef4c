"""Algorithm 1, computeDomain: which robots serve each pick at the least estimated cost.

The domains are always those that the paper's full recomputation would give, but a move
recomputes only what it can have changed, and `bounds` rule out most pairs of robot and pick.
"""

from __future__ import annotations

import numpy as np

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.arrays import Floats
from done_cpta_ros.planning.paper.board import (
    ALL_LANES,
    BITS,
    Board,
    highest_rival,
    least_two,
    lowest,
)
from done_cpta_ros.planning.paper.bounds import (
    bound_blocks,
    bound_for_block,
    bound_for_pick,
    bound_picks,
)
from done_cpta_ros.planning.paper.domains import (
    NOBODY,
    SEVERAL,
    Domains,
    dominates,
    drop_pick,
    enter,
    leave,
)
from done_cpta_ros.planning.paper.estimator import estimate
from done_cpta_ros.planning.paper.waiting import BLOCK
from done_cpta_ros.planning.steps import inner_step, step

_LIKELIEST = 3
_FEW = 3  # picks of a block; for more, it is quicker to ask the robots about all of it


@step
def compute_dominants(board: Board, slot: int) -> None:
    """Ask every robot about one pick: the body of Algorithm 1."""
    domains, bounds = board.domains, board.scratch.by_robot
    drop_pick(domains, slot)
    bound_for_pick(board.arrays, board.fleet, board.waiting, slot, bounds)
    favourite, rival = least_two(board.scratch)
    best = estimate(board.arrays, board.fleet, board.waiting, favourite, slot)
    if best < rival and domains.keeper[favourite] == favourite:
        enter(domains, favourite, slot)
    else:
        best, rival = _ask_all(board, slot, best)
    domains.cost[slot], domains.rival[slot] = best, rival
    domains.reach[slot // BLOCK] = max(domains.reach[slot // BLOCK], rival)


@step
def _ask_all(board: Board, slot: int, limit: float) -> tuple[float, float]:
    """Enter the dominants, whose estimate is at most `limit`. Returns it, and a `rival`."""
    bounds, tied, keeper = board.scratch.by_robot, board.scratch.tied, board.domains.keeper
    best = rival = np.inf
    ties = 0
    for robot in range(len(bounds)):
        if bounds[robot] > limit or keeper[robot] != robot:
            rival = min(rival, bounds[robot])
        elif bounds[robot] < np.inf:
            cost = estimate(board.arrays, board.fleet, board.waiting, robot, slot)
            rival = min(rival, max(best, cost))
            limit = min(limit, cost)
            if cost <= best:
                ties = ties + 1 if cost == best else 1
                best, tied[ties - 1] = cost, robot
    for tie in range(ties if best < np.inf else 0):
        enter(board.domains, tied[tie], slot)
    return best, rival


@step
def robot_changed(board: Board, robot: int) -> None:
    """Update the domains after a robot's turn."""
    bounds, reach, share = board.scratch.by_block, board.domains.reach, board.domains.share[robot]
    bound_blocks(board.arrays, board.fleet, board.waiting, robot, bounds)
    keeps = board.domains.keeper[robot] == robot
    for block in range(len(bounds)):
        if share[block] or (keeps and bounds[block] <= reach[block]):
            lost = _update_block(board, robot, block)
            if lost:
                reassign(board, block, lost)


@step
def reassign(board: Board, block: int, lanes: int) -> None:
    """Find the dominants of some picks of a block; `lanes` has a bit for each."""
    beyond = lanes
    for _ in range(_FEW):
        beyond &= beyond - 1
    if beyond and board.arrays.metric.kind != MATRIX:
        _ask_about_block(board, block, lanes)
        return
    while lanes:
        compute_dominants(board, block * BLOCK + lowest(lanes))
        lanes &= lanes - 1


@step
def _ask_about_block(board: Board, block: int, lanes: int) -> None:
    """The likeliest robots bid first, so that most of the others need not."""
    domains, bounds, first = board.domains, board.scratch.by_robot, block * BLOCK
    lightest = limit = np.inf
    for lane in range(BLOCK):
        if lanes & BITS[lane]:
            drop_pick(domains, first + lane)
            domains.cost[first + lane] = domains.rival[first + lane] = np.inf
            lightest = min(lightest, board.waiting.demand[first + lane])
    domains.reach[block] = np.inf
    bound_for_block(board.arrays, board.fleet, board.waiting.boxes, block, lightest, bounds)
    for turn in range(-_LIKELIEST, len(bounds)):
        robot = least_two(board.scratch)[0] if turn < 0 else turn
        if bounds[robot] <= limit and bounds[robot] < np.inf:
            _update_block(board, robot, block)
            bounds[robot], limit = np.inf, highest_rival(board.scratch, first, lanes)


@step
def _update_block(board: Board, robot: int, block: int) -> int:
    """Take the robot's bids. Returns a bit for each of its own picks that it may have lost."""
    bids, first, domains = board.scratch.by_lane, block * BLOCK, board.domains
    bound_picks(board.arrays, board.fleet, board.waiting, robot, block, bids)
    if domains.keeper[robot] != robot:
        for lane in range(BLOCK):
            bids[lane] = np.inf
    elif not board.fleet.plain:
        for lane in range(BLOCK):
            if bids[lane] <= domains.rival[first + lane] and bids[lane] < np.inf:
                bids[lane] = estimate(board.arrays, board.fleet, board.waiting, robot, first + lane)

    lost, contested = _find_changes(domains, robot, first, bids)
    _note_bids(domains, robot, first, bids)
    while contested:
        lane = lowest(contested)
        _contest(board, robot, first + lane, bids[lane])
        contested &= contested - 1
    domains.reach[block] = highest_rival(board.scratch, first, ALL_LANES)
    return lost


@inner_step
def _find_changes(domains: Domains, robot: int, first: int, bids: Floats) -> tuple[int, int]:
    """A bit for each pick that the robot may lose, and for each other that may change hands."""
    dominants, costs, rivals, lost, contested = domains.dominant, domains.cost, domains.rival, 0, 0
    for lane in range(len(bids)):
        slot = np.uint64(first + lane)
        bid, dominant = bids[lane], dominants[slot]
        wins = (dominant != robot) & (bid <= costs[slot]) & (bid < np.inf)
        lost += BITS[lane] * ((dominant == robot) & (bid >= rivals[slot]))
        contested += BITS[lane] * (wins | (dominant == SEVERAL))
    return lost, contested


@inner_step
def _note_bids(domains: Domains, robot: int, first: int, bids: Floats) -> None:
    """Take the bids that change no dominant."""
    dominants, costs, rivals = domains.dominant, domains.cost, domains.rival
    for lane in range(len(bids)):
        slot = np.uint64(first + lane)
        bid, cost = bids[lane], costs[slot]
        costs[slot] = bid if dominants[slot] == robot else cost
    for lane in range(len(bids)):
        slot = np.uint64(first + lane)
        bid, rival = bids[lane], rivals[slot]
        rivals[slot] = bid if (bid > costs[slot]) & (bid < rival) else rival


@inner_step
def _contest(board: Board, robot: int, slot: int, bid: float) -> None:
    domains = board.domains
    if dominates(domains, robot, slot):
        leave(domains, robot, slot)
    if bid <= domains.cost[slot] and bid < np.inf:
        domains.rival[slot] = domains.cost[slot]
        if bid < domains.cost[slot]:
            drop_pick(domains, slot)
            domains.cost[slot] = bid
        enter(domains, robot, slot)


@step
def lightest_changed(board: Board) -> None:
    """Update the domains after the smallest demands have grown, which lowers no estimate."""
    for slot in range(len(board.waiting.pick)):
        dominant = board.domains.dominant[slot]
        if dominant == SEVERAL or (
            dominant != NOBODY
            and board.domains.cost[slot]
            != estimate(board.arrays, board.fleet, board.waiting, dominant, slot)
        ):
            compute_dominants(board, slot)


@step
def cheapest(board: Board, robot: int) -> int:
    """The slot of its domain's cheapest pick among the most urgent; ties go to the earlier pick."""
    domains, waiting, bounds = board.domains, board.waiting, board.scratch.by_block
    keeper = domains.keeper[robot]
    share = domains.share[keeper]
    bound_blocks(board.arrays, board.fleet, board.waiting, robot, bounds)
    nearest = 0
    for block in range(len(bounds)):
        if share[block] and (not share[nearest] or bounds[block] < bounds[nearest]):
            nearest = block
    best = (1, np.inf, 0, 0)
    for turn in range(-1, len(bounds)):  # the nearest first, since it rules out most others
        block = nearest if turn < 0 else turn
        if share[block] and turn != nearest and (bounds[block] <= best[1] or board.fleet.urgent):
            for slot in range(block * BLOCK, (block + 1) * BLOCK):
                if dominates(domains, keeper, slot):
                    key = (-waiting.urgency[slot], domains.cost[slot], waiting.pick[slot], slot)
                    if key < best:
                        best = key
    return best[3]
