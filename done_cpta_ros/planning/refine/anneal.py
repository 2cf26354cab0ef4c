"""The search loop: ruin, recreate, and accept by simulated annealing."""

from __future__ import annotations

import math
from typing import NamedTuple

from done_cpta_ros.jit import kernel
from done_cpta_ros.planning.refine.chance import uniform
from done_cpta_ros.planning.refine.journal import begin_move, undo_move
from done_cpta_ros.planning.refine.recreate import recreate
from done_cpta_ros.planning.refine.routes import overtime
from done_cpta_ros.planning.refine.ruin import ruin
from done_cpta_ros.planning.refine.score import makespan, score
from done_cpta_ros.planning.refine.tables import Neighbours, Queues, Row, Search, Tours
from done_cpta_ros.planning.refine.tours import write_tours
from done_cpta_ros.planning.steps import by_address, step

_NOISE = 1e-10  # the share of the cap that rounding may account for
_REVIEW = 64  # moves between changes of the penalty
_PENALTY_STEP = 0.3
_LEAST_PENALTY, _MOST_PENALTY = 0.03, 100.0


class Stretch(NamedTuple):
    """A run of moves, over which the temperature falls from `hot` to `cold`."""

    moves: int
    hot: float
    cold: float
    squeeze: float  # for the makespan: the share by which the cap lies below the best finish


@kernel
def anneal(search: Search, near: Neighbours, queues: Queues, best: Tours, stretch: Stretch) -> None:
    """Make moves, and leave in `best` the best plan within the limits that has been noted."""
    search, near, queues = by_address(search), by_address(near), by_address(queues)
    state = search.state
    temperature = stretch.hot
    cooling = (stretch.cold / stretch.hot) ** (1 / max(stretch.moves, 1))
    for move in range(stretch.moves + 1):
        if move % _REVIEW == 0 or move == stretch.moves:
            _review(search, queues, best, stretch.squeeze)
        if move == stretch.moves:
            break
        begin_move(search)
        allowance = -temperature * math.log(uniform(state))
        temperature *= cooling
        limit = state.cost + state.penalty * state.excess + allowance
        # A station that a move has chosen may have no way out.
        if recreate(search, near, ruin(search, near), limit) and state.travel < math.inf:
            cost, excess = score(search, queues)
            if cost + state.penalty * excess < limit:
                state.cost, state.excess = cost, excess
                # Noting a plan takes a pass over all its picks, so large ones are noted seldom.
                if (state.move - state.saved_at) * 32 > state.picks:
                    _note_if_best(search, queues, best)
                continue
        undo_move(search)


@step
def _review(search: Search, queues: Queues, best: Tours, squeeze: float) -> None:
    """Move the cap and the penalty to where the search has got."""
    state = search.state
    if state.soonest:
        state.cap = state.best_finish * (1 - squeeze)
    state.overtime = 0.0  # summed afresh, so that rounding does not build up
    for robot in range(len(search.robots)):
        state.overtime += overtime(state, search.robots[robot], search.robots[robot].finish)
    state.cost, state.excess = score(search, queues)
    _note_if_best(search, queues, best)
    if state.strict and not state.soonest:
        factor = 1 - _PENALTY_STEP if _within_limits(state) else 1 + _PENALTY_STEP
        state.penalty = min(max(state.penalty * factor, _LEAST_PENALTY), _MOST_PENALTY)
        state.late_weight = state.penalty


@step
def _within_limits(state: Row) -> bool:
    return bool(state.excess <= _NOISE * state.cap)


@step
def _note_if_best(search: Search, queues: Queues, best: Tours) -> None:
    state = search.state
    if state.soonest:
        finish = makespan(search, queues)
        if finish > state.best_finish * (1 + _NOISE):
            return
        if finish >= state.best_finish * (1 - _NOISE) and state.cost >= state.best_cost:
            return
        if state.excess - _overtime(search, queues) > _NOISE * state.cap:
            return
        state.best_finish = min(finish, state.best_finish)
    elif state.cost >= state.best_cost or not _within_limits(state):
        return
    state.best_cost, state.saved_at = state.cost, state.move
    write_tours(search, best)


@step
def _overtime(search: Search, queues: Queues) -> float:
    state, total = search.state, 0.0
    for number in range(len(search.robots)):
        robot = search.robots[number]
        total += overtime(state, robot, queues.finish[number] if state.queued else robot.finish)
    return total
