"""Refining one plan: it gains, keeps every rule, and gives up nothing that the start achieved."""

import dataclasses
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from done_cpta_ros.model.routes import DELIVER, PICK
from done_cpta_ros.planning.check import check_plan, late_picks
from done_cpta_ros.planning.plan import OBJECTIVES
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.refine import tables
from done_cpta_ros.planning.refine.offline import refine_plan
from done_cpta_ros.planning.site_problem import site_problem
from done_cpta_ros.planning.solve import solve
from done_cpta_ros.studies.aisles import aisle_warehouse
from done_cpta_ros.studies.families import adapt, random_base
from support.problems import paper_problem, ruled_problem

SLACK = 1e-6


def refined(problem, iterations=2000, **options):
    start = solve(problem)
    plan = refine_plan(problem, start, seconds=0, iterations=iterations, **options)
    assert check_plan(problem, plan) == []
    return start, plan


def queueing(plan):
    return sum(stop.wait for route in plan.routes for stop in route.stops)


def late_orders(problem, plan):
    """For each order with a due time, the seconds by which it misses the earliest."""
    goods = [*problem.picks, *(item for robot in problem.robots for item in robot.cargo)]
    dues, done = {}, {}
    everything = dataclasses.replace(
        problem,
        picks=[dataclasses.replace(pick, due=0) for pick in problem.picks],
        robots=[
            dataclasses.replace(r, cargo=tuple(dataclasses.replace(c, due=0) for c in r.cargo))
            for r in problem.robots
        ],
    )
    times = late_picks(everything, plan)
    for item in goods:
        order = item.order or item.id
        dues[order] = min(dues.get(order, item.due), item.due)
        done[order] = max(done.get(order, 0), times.get(item.id, 0))
    return {order: max(done[order] - due, 0) for order, due in dues.items()}


def picked(plan):
    return [stop.target for route in plan.routes for stop in route.stops if stop.kind == PICK]


def mixed_fleet():
    return adapt(random_base(150, 15, 1), "SMT", 1)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_random_problems_stay_sound_and_get_no_worse(objective):
    gains = 0
    for seed in range(100):
        for problem in (paper_problem(seed), ruled_problem(seed, batteries=False)):
            start, plan = refined(problem, 300, objective=objective, seed=seed)
            assert plan.makespan <= start.makespan + SLACK
            assert objective == "makespan" or plan.cost <= start.cost
            assert queueing(plan) <= queueing(start) + SLACK
            assert plan.unassigned == start.unassigned
            before = late_orders(problem, start)
            assert all(s <= before[o] + SLACK for o, s in late_orders(problem, plan).items())
            gains += plan.routes != start.routes
    assert gains > 100


def test_a_quarter_of_the_travel_goes():
    start, plan = refined(mixed_fleet(), 5000)
    assert plan.cost < 0.75 * start.cost


def test_the_makespan_objective_finishes_sooner_than_the_travel_objective():
    start, cheapest = refined(mixed_fleet(), 5000)
    _, soonest = refined(mixed_fleet(), 5000, objective="makespan")
    assert soonest.makespan < 0.8 * min(start.makespan, cheapest.makespan)


def test_long_trips_with_whole_orders_gain_too():
    warehouse = aisle_warehouse(300, seed=3)
    start, plan = refined(site_problem(warehouse.site, warehouse.orders), 5000)
    assert plan.cost < 0.8 * start.cost


def test_a_seed_and_an_iteration_limit_repeat():
    first, again, other = (refined(mixed_fleet(), 500, seed=seed)[1] for seed in (4, 4, -5))
    assert first.routes == again.routes != other.routes


def test_a_budget_of_seconds_is_used_without_an_iteration_limit():
    assert solve(mixed_fleet(), refine=0.2).cost < solve(mixed_fleet()).cost


@pytest.mark.parametrize("factor", [2.0**-20, 2.0**20])
def test_the_units_do_not_matter(factor):
    problem = mixed_fleet()

    def scaled(items, *names):
        return [
            dataclasses.replace(item, **{name: getattr(item, name) * factor for name in names})
            for item in items
        ]

    other = Problem(
        scaled(problem.picks, "x", "y", "demand"),
        scaled(problem.robots, "x", "y", "capacity"),
        scaled(problem.stations, "x", "y"),
    )
    assert picked(refined(other)[1]) == picked(refined(problem)[1])


@pytest.mark.parametrize("urgent", [{"priority": 1}, {"due": 21}])
def test_an_urgent_pick_is_not_put_back_to_save_travel(urgent):
    def problem(**fields):
        picks = [Pick("urgent", 10, 0, 1, **fields), Pick("far", 10, 30, 1)]
        return Problem(picks, [Robot("r", 10, 1, 0, 0)], [Station("s", 0, 0)])

    start = solve(problem(**urgent))
    if start.station_visits == 1:
        pytest.fail("the start plan should deliver the urgent pick on its own")
    options = {"seconds": 0, "iterations": 500}
    assert refine_plan(problem(**urgent), start, **options).station_visits == 2
    assert refine_plan(problem(), start, **options).station_visits == 1


def test_work_is_not_moved_back_to_a_crowded_station():
    def problem(docks):
        return Problem(
            [Pick(f"p{i}", 10, i, 1) for i in range(4)],
            [Robot(f"r{i}", 1, 1, 10, i) for i in range(4)],
            [Station("near", 0, 0, 30, docks), Station("far", 25, 0, 30)],
        )

    def stations(plan):
        return [s.target for route in plan.routes for s in route.stops if s.kind == DELIVER]

    assert stations(refined(problem(docks=0))[1]).count("near") == 4
    assert stations(refined(problem(docks=1))[1]).count("near") == 1


def test_an_order_may_change_its_station_as_a_whole():
    picks = [Pick("a", 4, 0, 1, order="A"), Pick("b", 2, 0, 1, order="A")]
    picks.append(Pick("c", 19, 0, 1, station="east"))
    stations = [Station("west", 0, 0), Station("east", 20, 0)]
    start, plan = refined(Problem(picks, [Robot("r", 10, 1, 0, 0)], stations))
    assert start.station_visits == 2
    assert plan.cost == 20


def test_it_gives_the_same_plan_without_numba():
    problems = [ruled_problem(seed, False) for seed in (6, 9, 10, 11, 15, 18)]
    problems += [adapt(random_base(40, 4), "SMT")]
    script = (
        "import pickle, sys\n"
        "from done_cpta_ros import solve\n"
        "print([round(solve(p, iterations=60).cost, 6) for p in pickle.load(sys.stdin.buffer)])"
    )
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    command, given = [sys.executable, "-c", script], pickle.dumps(problems)
    printed = subprocess.check_output(command, input=given, env=environment)
    costs = [round(solve(problem, iterations=60).cost, 6) for problem in problems]
    assert printed.decode().strip() == str(costs)
    gains = [solve(problem).cost - cost for problem, cost in zip(problems, costs, strict=True)]
    assert sum(gain > 0.1 for gain in gains) >= 5


def test_numpy_hides_no_field_of_the_tables():
    layouts = [value for value in vars(tables).values() if isinstance(value, np.dtype)]
    fields = {name for layout in layouts for name in layout.names}
    assert "load" in fields and not fields & set(dir(np.record))
