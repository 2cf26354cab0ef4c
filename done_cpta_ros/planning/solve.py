"""Problem in, plan out."""

from __future__ import annotations

import dataclasses
import functools
import math
import time
from collections.abc import Callable

from done_cpta_ros.errors import InputError
from done_cpta_ros.jit import announcing
from done_cpta_ros.planning.arrays import Arrays, to_arrays
from done_cpta_ros.planning.paper.done_cpta import done_cpta, first_dominants
from done_cpta_ros.planning.plan import ALGORITHMS, OBJECTIVES, Plan
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.rules.charging import add_charging
from done_cpta_ros.planning.rules.due_times import Routes, meet_due_times
from done_cpta_ros.planning.rules.order_stations import with_order_stations
from done_cpta_ros.planning.rules.urgency import priority_levels, to_urgency
from done_cpta_ros.planning.timeline import timed_routes
from done_cpta_ros.planning.unassigned import unassigned

_SAMPLE = Problem(
    [Pick("a", 1, 0, 1, order="A"), Pick("b", 2, 0, 1, order="A")],
    [Robot("r", 2, 1, 0, 0)],
    [Station("s", 0, 0, unload_time=1, docks=1, booked=(0.0,))],
)


def solve(
    problem: Problem,
    algorithm: str = "done-cpta",
    *,
    refine: float = 0.0,
    objective: str = "travel",
    seed: int = 0,
    iterations: int | None = None,
) -> Plan:
    """Plan with `algorithm`, then improve on that for `refine` seconds or `iterations` steps."""
    check_options(algorithm, refine, objective, iterations)
    _load(algorithm)
    started = time.perf_counter()
    arrays = with_order_stations(problem, to_arrays(problem))
    routes = construct(problem, arrays, algorithm)
    plan = Plan(algorithm, routes, unassigned(problem, arrays, routes))
    plans = [plan]
    if refine > 0 or iterations is not None:
        from done_cpta_ros.planning.refine.offline import refine_plan

        paused = time.perf_counter()
        plan = refine_plan(
            problem, plan, seconds=refine, objective=objective, seed=seed, iterations=iterations
        )
        started += time.perf_counter() - paused - plan.seconds  # its compilation does not count
        plans.insert(0, plan)
    if any(robot.battery for robot in problem.robots):
        # Refinement sees no batteries, so charging can cost more than it has saved.
        plan = min(
            (add_charging(problem, arrays, each) for each in plans),
            key=lambda p: (len(p.unassigned), p.cost if objective == "travel" else p.makespan),
        )
    return dataclasses.replace(plan, seconds=time.perf_counter() - started)


def dominants(problem: Problem) -> list[int]:
    """For each pick, the index of its first dominant robot at the start, or -1."""
    arrays = with_order_stations(problem, to_arrays(problem))
    return first_dominants(arrays, to_urgency(problem, priority_levels(problem)))


def warm_up(announce: Callable[[str], object] | None = None, algorithm: str = "done-cpta") -> None:
    """Load the compiled kernels. `announce` gets a message if they must be compiled first."""
    with announcing(announce):
        _load(algorithm)


@functools.cache
def _load(algorithm: str) -> None:
    arrays = with_order_stations(_SAMPLE, to_arrays(_SAMPLE))
    for name in {"done-cpta", algorithm}:  # charging uses DoNe-CPTA after any algorithm
        construct(_SAMPLE, arrays, name)


def construct(problem: Problem, arrays: Arrays, algorithm: str = "done-cpta") -> Routes:
    """Routes without refinement or charging, from arrays whose orders have their stations."""
    if algorithm == "a-ncar":
        from done_cpta_ros.planning.paper.a_ncar import a_ncar  # only this needs NetworkX

        return timed_routes(problem, arrays, a_ncar(arrays))
    return meet_due_times(
        problem, lambda urgency: timed_routes(problem, arrays, done_cpta(arrays, urgency))
    )


def check_options(
    algorithm: str, refine: float, objective: str, iterations: int | None = None
) -> None:
    """Raise InputError for options that `solve` does not take."""
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}; choose {' or '.join(ALGORITHMS)}")
    if objective not in OBJECTIVES:
        raise InputError(f"unknown objective {objective!r}; choose {' or '.join(OBJECTIVES)}")
    if not 0 <= refine < math.inf:
        raise InputError(f"refine is {refine:g}; give seconds, zero or more")
    if iterations is not None and iterations < 0:
        raise InputError(f"iterations is {iterations}; it must be zero or more")
