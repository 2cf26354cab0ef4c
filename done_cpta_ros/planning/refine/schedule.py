"""Spends a budget of seconds or iterations on annealing."""

from __future__ import annotations

import time
from typing import NamedTuple

from done_cpta_ros import progress
from done_cpta_ros.planning.refine.anneal import Stretch, anneal
from done_cpta_ros.planning.refine.workspace import Workspace

_LONGEST_STRETCH = 0.05  # seconds; Ctrl-C and a slower machine are noticed in between
_MOST_MOVES = 4096  # in one stretch under an iteration limit
_FIRST_MOVES = 16  # enough to tell how fast moves are
_FIRST_SQUEEZE, _LAST_SQUEEZE = 0.15, 0.0005  # see `Stretch`


class Cooling(NamedTuple):
    """The temperatures at the start and at the end, in seconds of travel."""

    hot: float
    cold: float

    def stretch(self, moves: int, start: float, end: float) -> Stretch:
        """The moves between two shares of the budget."""
        ratio = self.cold / self.hot
        squeeze = _FIRST_SQUEEZE * (_LAST_SQUEEZE / _FIRST_SQUEEZE) ** end
        return Stretch(moves, self.hot * ratio**start, self.hot * ratio**end, squeeze)


def settle(work: Workspace) -> None:
    """Score the plan as it stands, and note it if it is the best."""
    anneal(*work, Stretch(0, 1.0, 1.0, 0.0))


def run(work: Workspace, cooling: Cooling, deadline: float, iterations: int | None) -> None:
    """Make `iterations` moves whatever the clock says, or else go on until `deadline`."""
    if iterations is None:
        _run_until(work, cooling, deadline)
        return
    step = min(max(iterations // 8, 256), _MOST_MOVES)
    for made in range(0, iterations, step):
        progress.report("Refining", made / iterations)
        moves = min(step, iterations - made)
        anneal(*work, cooling.stretch(moves, made / iterations, (made + moves) / iterations))


def _run_until(work: Workspace, cooling: Cooling, deadline: float) -> None:
    """Kernels cannot read the clock, so each stretch is sized by the speed of the one before."""
    started = now = time.perf_counter()
    budget, moves, seconds = deadline - started, _FIRST_MOVES, 0.0
    while deadline - now > 0.01 * budget > 0 and moves:
        spent = now - started
        progress.report("Refining", spent / budget)
        anneal(*work, cooling.stretch(moves, spent / budget, (spent + seconds) / budget))
        before, now = now, time.perf_counter()
        seconds = min(0.6 * (deadline - now), budget / 8, _LONGEST_STRETCH)
        moves = max(min(int(moves * seconds / max(now - before, 1e-9)), 16 * moves), 0)
