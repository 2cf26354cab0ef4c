"""Replanning while orders keep arriving: travel is weighed against how long they wait."""

from __future__ import annotations

import functools
import time
from collections.abc import Mapping, Sequence

import numpy as np

from done_cpta_ros.model.routes import DELIVER, PICK
from done_cpta_ros.planning.arrays import column, to_arrays
from done_cpta_ros.planning.paper.done_cpta import done_cpta
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.refine import schedule
from done_cpta_ros.planning.refine.tours import to_tours, to_visits
from done_cpta_ros.planning.refine.workspace import Layout, Workspace
from done_cpta_ros.planning.rules.order_stations import with_order_stations
from done_cpta_ros.planning.rules.urgency import priority_levels, to_urgency
from done_cpta_ros.planning.timeline import Visits, timed_routes
from done_cpta_ros.planning.unassigned import unassigned

WAIT_WEIGHT = 4.0  # seconds of travel that a second of an order's wait is worth, while it is quiet
MAX_WAIT = 600.0  # seconds
MIN_GAIN = 0.002

_BACKLOG_POWER = 0.7  # how fast waits lose weight as the orders for each robot grow
_CROWD_POWER, _LEAST_SHARE = 2.5, 0.1  # and how much faster in a crowd, down to that share
_OVERTIME = 2.0  # seconds of travel for each second that a robot in a crowd works past the others
_SLACK = 1.1
_RIPE = 0.5  # the share of the longest wait after which a wait starts to press
_PRESSURE = 4.0  # at the longest wait, a second costs this many more than at the start
_LATE_WEIGHT = 10.0  # seconds of travel for each second past a due time
_HOT, _COLD = 0.02, 0.002  # temperatures, as shares of the travel for each pick

Running = Mapping[str, Sequence[tuple[str, str]]]  # by robot, the kind and target of each stop


def replan(
    problem: Problem,
    running: Running,
    *,
    seconds: float,
    iterations: int | None = None,
    seed: int = 0,
    wait_weight: float = WAIT_WEIGHT,
    max_wait: float = MAX_WAIT,
    min_gain: float = MIN_GAIN,
    crowded: bool = False,
) -> Plan:
    """The `running` plan, brought up to date, unless another costs less by the share `min_gain`.

    The running plan may be out of date in any way. `seconds` covers the whole call; a limit of
    `iterations` replaces it, and makes the result repeatable. Robots that are `crowded` hold each
    other up, so with a backlog they drive as little as they can, in even shares.
    """
    started = time.perf_counter()
    arrays = with_order_stations(problem, to_arrays(problem))
    visits: Visits = done_cpta(arrays, to_urgency(problem, priority_levels(problem)))
    nodes = to_tours(visits).nodes
    planned = nodes[nodes < len(problem.picks)]
    if len(planned):
        layout = Layout(problem, arrays, planned)
        aims = _weigh_orders(layout, wait_weight, max_wait, crowded)
        kept = layout.start(_running_visits(problem, running), seed, **aims)
        fresh = layout.start(visits, seed, **aims)
        starts = [work for work in (kept, fresh) if work is not None]
        if crowded:
            _even_out(starts, _backlog(layout))
        for work in starts:
            schedule.settle(work)
        first = starts[0]
        visits, to_beat = to_visits(first.best), first.search.state.cost * (1 - min_gain)
        work = min(starts, key=lambda work: work.search.state.cost)
        state = work.search.state
        scale = max(state.travel / len(planned), 1e-9)
        # Writing the plan out takes about a third as long as reading the problem in.
        deadline = started + seconds - 0.3 * (time.perf_counter() - started)
        cooling = schedule.Cooling(_HOT * scale, _COLD * scale)
        schedule.run(work, cooling, deadline, iterations)
        if state.best_cost < to_beat:
            visits = to_visits(work.best)
    routes = timed_routes(problem, arrays, visits)
    left = unassigned(problem, arrays, routes)
    return Plan("done-cpta", routes, left, time.perf_counter() - started)


@functools.cache
def warm_up() -> None:
    """Compile or load all that `replan` needs."""
    picks = [Pick("a", 1, 0, 1, order="A"), Pick("b", 2, 0, 1, order="A")]
    station = Station("s", 0, 0, unload_time=1, docks=1, booked=(0.0,))
    replan(Problem(picks, [Robot("r", 1, 1, 0, 0)], [station]), {}, seconds=0, iterations=1)


def _backlog(layout: Layout) -> float:
    """The orders for each robot, and at least 1."""
    return max(len(layout.orders) / len(layout.arrays.robots.node), 1.0)


def _weigh_orders(
    layout: Layout, wait_weight: float, max_wait: float, crowded: bool
) -> dict[str, float]:
    """Fill in what each order's wait costs, and return the aims that go with it."""
    orders, goods = layout.orders, layout.goods
    priority = -layout.least_by_order(-column(goods, "priority"))
    # An idle robot's time is free. A busy fleet's delays the orders that are yet to come.
    weight = max(wait_weight / _backlog(layout) ** _BACKLOG_POWER, 1e-3)
    # In a crowd it delays the other robots too. Priority and a ripe wait keep their force.
    share = max(_backlog(layout) ** -_CROWD_POWER, _LEAST_SHARE) if crowded else 1.0
    orders["weight"] = weight * 2.0 ** np.clip(priority, -8, 8) * np.where(priority > 0, 1, share)
    orders["ripe"] = _RIPE * max_wait + layout.least_by_order(-column(goods, "waited"))
    orders["deadline"] = layout.least_by_order(column(goods, "due"))
    return {"timed": True, "pressure": _PRESSURE / max_wait / share, "late_weight": _LATE_WEIGHT}


def _even_out(starts: Sequence[Workspace], backlog: float) -> None:
    """Put a price on work past the mean finish, or the least travel would leave it to a few."""
    mean = min(work.search.robots["finish"].mean() for work in starts)
    for work in starts:
        work.search.state.cap = mean * _SLACK
        work.search.state.penalty = _OVERTIME * (1 - 1 / backlog)


def _running_visits(problem: Problem, running: Running) -> Visits:
    """Stops whose pick or station has gone are left out."""
    nodes = {(PICK, pick.id): node for node, pick in enumerate(problem.picks)}
    for node, station in enumerate(problem.stations, len(problem.picks)):
        nodes[DELIVER, station.id] = node
    return [
        [nodes[stop] for stop in running.get(robot.id, ()) if stop in nodes]
        for robot in problem.robots
    ]
