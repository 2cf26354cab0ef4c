"""The compiled planner is the paper's algorithm."""

import csv
from statistics import fmean

import pytest

from done_cpta_ros import Pick, Problem, Robot, Station, check_plan, read_instance, solve
from done_cpta_ros.planning.solve import dominants
from done_cpta_ros.studies.families import adapt, random_base
from support.paper import paper_routes
from support.problems import paper_problem, targets

HOME = [Station("s", 0, 0)]


def test_it_gives_the_routes_of_the_literal_transcription_ties_included():
    for seed in range(400):
        problem = paper_problem(seed)
        assert targets(solve(problem)) == paper_routes(problem), f"seed {seed}"


def test_it_gives_them_where_the_picks_fill_many_blocks():
    for family in ("SMT", "XMT"):
        problem = adapt(random_base(170, 9, seed=3), family)
        assert targets(solve(problem)) == paper_routes(problem)


# The sums over each family's files. One other choice anywhere would change them.
COSTS = {"SMT": 2617761.389644, "WMT": 4321495, "RMT": 5551887.127598, "XMT": 10218248}


@pytest.mark.parametrize("family", ["SMT", "WMT", "RMT", "XMT"])
def test_cost_and_robots_used_match_the_authors_program(data, family):
    with (data / "reference_results.csv").open(newline="") as file:
        reference = {row["file"].split(".")[0]: row for row in csv.DictReader(file)}
    files = sorted(data.rglob(f"{family}-*.vrp"))
    assert len(files) == 100
    pairs, total = [], 0.0
    for path in files:
        problem = read_instance(path)
        plan = solve(problem)
        assert check_plan(problem, plan) == []
        total += plan.cost
        if row := reference.get(path.name.split(".")[0]):
            pairs.append((plan.cost, float(row["cost"]), plan.robots_used, float(row["robots"])))
    assert total == pytest.approx(COSTS[family], abs=1e-3)
    cost, their_cost, robots, their_robots = map(fmean, zip(*pairs, strict=True))
    assert cost == pytest.approx(their_cost, rel=0.015)
    assert robots == pytest.approx(their_robots, rel=0.03)


def test_a_robot_that_must_unload_first_loses_a_near_pick():
    def dominant(load):
        robots = [Robot("near", 10, 1, 20, 0, load=load), Robot("far", 10, 1, 30, 0)]
        return dominants(Problem([Pick("p", 21, 0, 4), Pick("q", 90, 0, 1)], robots, HOME))[0]

    assert (dominant(load=0), dominant(load=7)) == (0, 1)


def test_a_robot_that_the_pick_would_fill_loses_it():
    def dominant(capacity):
        robots = [Robot("near", capacity, 1, 20, 0), Robot("far", 10, 1, 30, 0)]
        return dominants(Problem([Pick("p", 21, 0, 4), Pick("q", 90, 0, 1)], robots, HOME))[0]

    assert (dominant(capacity=5), dominant(capacity=4)) == (0, 1)


def test_a_robot_that_is_not_free_yet_loses_its_picks():
    def robot_used(free_in):
        robots = [Robot("near", 10, 1, 4, 0, free_in=free_in), Robot("far", 10, 1, 20, 0)]
        return list(targets(solve(Problem([Pick("p", 5, 0, 1)], robots, HOME))))

    assert (robot_used(free_in=1), robot_used(free_in=60)) == (["near"], ["far"])


def test_the_cost_is_the_real_travel_time():
    picks = [Pick("a", 4, 2, 6), Pick("b", 1, 5, 6)]
    plan = solve(Problem(picks, [Robot("r", 10, 2, 0, 0)], HOME))
    assert (plan.cost, plan.station_visits, plan.robots_used) == (12, 2, 1)
