"""Improving one plan, without giving up anything that it achieves."""

from __future__ import annotations

import dataclasses
import math
import time

import numpy as np

from done_cpta_ros.planning.arrays import Floats, column, to_arrays
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.refine import live, schedule
from done_cpta_ros.planning.refine.tours import to_tours, to_visits
from done_cpta_ros.planning.refine.workspace import Layout
from done_cpta_ros.planning.rules.due_times import delivery_times
from done_cpta_ros.planning.rules.order_stations import with_order_stations
from done_cpta_ros.planning.timeline import timed_routes, visits_of

_HOT = 0.15  # the first temperature, as a share of the travel for each trip
_COLD = 0.03  # the last, as a share of the travel for each pick
# For the makespan, a second past the cap has a fixed high price, and the search runs hotter.
_SOONEST_PENALTY, _SOONEST_HEAT = 30.0, 8.0
_ROUNDING = 1 + 1e-9


def refine_plan(
    problem: Problem,
    plan: Plan,
    *,
    seconds: float,
    objective: str = "travel",
    seed: int = 0,
    iterations: int | None = None,
) -> Plan:
    """A plan with less travel or an earlier finish, or else the same one.

    No robot finishes after the makespan of `plan`, no order that is due or has priority is put
    back, and the docks have no more waiting. A limit of `iterations` replaces `seconds`, and makes
    the result repeatable. The plan's `seconds` are those of this call, without compilation.
    """
    live.warm_up()
    started = time.perf_counter()
    arrays = with_order_stations(problem, to_arrays(problem))
    visits = visits_of(problem, plan)
    nodes = to_tours(visits).nodes
    planned = nodes[nodes < len(problem.picks)]
    if len(planned):
        layout = Layout(problem, arrays, planned)
        layout.orders["deadline"] = deadlines = _deadlines(problem, layout, plan)
        soonest = objective == "makespan"
        work = layout.start(
            visits,
            seed,
            strict=True,
            soonest=soonest,
            timed=bool(np.isfinite(deadlines).any()),
            penalty=_SOONEST_PENALTY if soonest else 1.0,
            late_weight=_SOONEST_PENALTY if soonest else 1.0,
            cap=plan.makespan,
            best_finish=plan.makespan,
            most_queue=_queue(plan),
            most_travel=math.inf if soonest else plan.cost,
        )
        if work is not None:
            schedule.settle(work)
            heat = max(plan.cost, 1e-300) * (_SOONEST_HEAT if soonest else 1.0)
            # Writing the plan out takes about as long as reading it in.
            deadline = started + seconds - (time.perf_counter() - started)
            cooling = schedule.Cooling(
                _HOT * heat / plan.station_visits, _COLD * heat / len(planned)
            )
            schedule.run(work, cooling, deadline, iterations)
            if work.search.state.best_cost < math.inf:
                routes = timed_routes(problem, arrays, to_visits(work.best))
                refined = dataclasses.replace(plan, routes=routes)
                if _improves(refined, plan, soonest) and (
                    not work.search.state.timed
                    or (_done(problem, layout, refined) <= deadlines * _ROUNDING).all()
                ):
                    plan = refined
    return dataclasses.replace(plan, seconds=time.perf_counter() - started)


def _deadlines(problem: Problem, layout: Layout, plan: Plan) -> Floats:
    """An order with priority keeps its time; one that is due may slip as far as its due time."""
    due = layout.least_by_order(column(layout.goods, "due"))
    priority = -layout.least_by_order(-column(layout.goods, "priority"))
    preferred = priority > priority.min()
    if not preferred.any() and np.isinf(due).all():
        return due
    done = _done(problem, layout, plan)
    return np.where(preferred, done, np.maximum(done, due))


def _done(problem: Problem, layout: Layout, plan: Plan) -> Floats:
    return -layout.least_by_order(-delivery_times(problem, plan.routes))


def _queue(plan: Plan) -> float:
    return sum(stop.wait for route in plan.routes for stop in route.stops)


def _improves(new: Plan, old: Plan, soonest: bool) -> bool:
    """The last word, on the timeline that the user gets: rounding can reorder a queue."""
    slack = old.makespan * (_ROUNDING - 1)
    if new.makespan > old.makespan + slack or _queue(new) > _queue(old) + slack:
        return False
    if soonest:
        return new.makespan < old.makespan - slack or new.cost < old.cost
    return new.cost < old.cost or (new.cost == old.cost and _queue(new) < _queue(old))
