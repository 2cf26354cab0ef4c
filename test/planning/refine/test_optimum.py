"""On small problems, refinement finds what exhaustive search finds."""

import random

import pytest

from done_cpta_ros.floor.travel import Euclidean, Manhattan
from done_cpta_ros.planning.check import check_plan
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.solve import solve
from support.exhaustive import optimum


def small_problem(seed):
    rng = random.Random(seed)

    def place():
        return rng.randint(0, 50), rng.randint(0, 50)

    stations = [Station(f"s{i}", *place()) for i in range(rng.randint(1, 3))]
    picks = [
        Pick(f"p{i}", *place(), rng.randint(1, 8), station="s0" if rng.random() < 0.1 else "")
        for i in range(rng.randint(5, 8))
    ]
    robots = [
        Robot(
            f"r{i}",
            rng.choice([8, 12, 30]),
            rng.choice([0.8, 1, 2]),
            *place(),
            load=rng.choice([0, 0, 5]),
            free_in=rng.choice([0, 0, 20]),
        )
        for i in range(rng.randint(1, 3))
    ]
    travel = rng.choice([Manhattan(), Euclidean()])
    return Problem(picks, robots, stations, travel, pick_time=rng.choice([0, 3]))


@pytest.mark.parametrize("seed", range(30))
def test_both_objectives_reach_the_optimum(seed):
    problem = small_problem(seed)
    travel, makespan = optimum(problem, cap=solve(problem).makespan)
    cheapest = solve(problem, iterations=10_000)
    soonest = solve(problem, iterations=10_000, objective="makespan")
    assert check_plan(problem, cheapest) == check_plan(problem, soonest) == []
    assert cheapest.cost == pytest.approx(travel)
    assert soonest.makespan == pytest.approx(makespan)
