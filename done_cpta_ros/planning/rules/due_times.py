"""Due times: goods that a plan delivers late become more urgent, and it is made again."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from done_cpta_ros.model.routes import DELIVER, PICK
from done_cpta_ros.planning.arrays import Floats, column, goods
from done_cpta_ros.planning.plan import Route
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.rules.urgency import Urgency, priority_levels, to_urgency

RETRIES = 4

Routes = tuple[Route, ...]


def meet_due_times(problem: Problem, route: Callable[[Urgency], Routes]) -> Routes:
    """Of the plans that `route` makes, the one with the fewest late goods, then least lateness."""
    # The gaps keep late goods below the next priority.
    levels = priority_levels(problem) * (RETRIES + 1)
    best = route(to_urgency(problem, levels))
    due = column(goods(problem), "due")
    if not (due < np.inf).any():
        return best

    lateness = _lateness(problem, best, due)
    least = (np.count_nonzero(lateness), lateness.sum())
    for _ in range(RETRIES):
        if not lateness.any():
            break
        late = lateness > 0
        if late.all():  # lifting everything would change nothing
            late = due <= np.median(due)
        levels = levels + late
        routes = route(to_urgency(problem, levels))
        lateness = _lateness(problem, routes, due)
        if (score := (np.count_nonzero(lateness), lateness.sum())) < least:
            best, least = routes, score
    return best


def delivery_times(problem: Problem, routes: Sequence[Route]) -> Floats:
    """For each of `goods`, the end of its unloading; 0 if it is never delivered."""
    index = {pick.id: number for number, pick in enumerate(problem.picks)}
    cargo, first = {}, len(index)
    for robot in problem.robots:
        cargo[robot.id] = range(first, first + len(robot.cargo))
        first += len(robot.cargo)

    times = np.zeros(first)
    for route in routes:
        on_board = list(cargo[route.robot])
        for stop in route.stops:
            if stop.kind == PICK:
                on_board.append(index[stop.target])
            elif stop.kind == DELIVER:
                times[on_board] = stop.departure
                on_board = []
    return times


def _lateness(problem: Problem, routes: Sequence[Route], due: Floats) -> Floats:
    times = delivery_times(problem, routes)
    return np.where(times > 0, np.maximum(times - due, 0.0), 0.0)
