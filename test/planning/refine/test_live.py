"""Replanning: sound from any running plan, and fair to the orders that wait."""

import dataclasses
import random

from done_cpta_ros.model.routes import DELIVER, PICK
from done_cpta_ros.planning.check import check_plan, late_picks
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.refine.live import replan
from done_cpta_ros.planning.solve import solve
from support.problems import ruled_problem

HOME = [Station("s", 0, 0)]


def stops_of(plan):
    return {route.robot: [(s.kind, s.target) for s in route.stops] for route in plan.routes}


def targets(problem, running=None, iterations=500, **options):
    plan = replan(problem, running or {}, seconds=0, iterations=iterations, **options)
    assert check_plan(problem, plan) == []
    return {route.robot: [stop.target for stop in route.stops] for route in plan.routes}


def two_ways(**far):
    """One robot must choose which to serve first: a near pick, or a far one the other way."""
    picks = [Pick("near", 5, 0, 1), Pick("far", -20, 0, 1, **far)]
    return Problem(picks, [Robot("r", 1, 1, 0, 0)], HOME)


def test_any_running_plan_gives_a_sound_plan():
    """The running plan is that of another problem with the same names, so it breaks every rule."""
    for seed in range(150):
        problem = ruled_problem(seed, batteries=False)
        running = stops_of(solve(ruled_problem(seed + 1, batteries=False)))
        targets(problem, running, iterations=100, seed=seed)
        targets(problem, running, iterations=0, min_gain=1)


def test_a_seed_and_an_iteration_limit_repeat():
    for seed in range(10):
        problem = ruled_problem(seed, batteries=False)
        assert targets(problem, seed=3) == targets(problem, seed=3)


def test_a_small_gain_does_not_replace_the_running_plan():
    robots = [Robot("ours", 1, 1, 0, 0), Robot("nearer", 1, 1, 1, 0)]
    problem = Problem([Pick("p", 50, 0, 1)], robots, HOME)
    running = {"ours": [(PICK, "p"), (DELIVER, "s")]}
    assert targets(problem, running, min_gain=0.05) == {"ours": ["p", "s"]}
    assert targets(problem, running, min_gain=0.001) == {"nearer": ["p", "s"]}


def test_a_kept_plan_takes_in_new_picks_and_loses_those_that_have_gone():
    problem = Problem([Pick("old", 9, 0, 1), Pick("new", 9, 1, 1)], [Robot("r", 5, 1, 0, 0)], HOME)
    running = {"r": [(PICK, "gone"), (PICK, "old"), (DELIVER, "s")], "left": [(PICK, "new")]}
    assert sorted(targets(problem, running, min_gain=1)["r"]) == ["new", "old", "s"]


def test_a_fresh_plan_is_the_start_when_it_is_better():
    robots = [Robot("held", 1, 1, 0, 0, free_in=500), Robot("free", 1, 1, 0, 0)]
    problem = Problem([Pick("p", 5, 0, 1)], robots, HOME)
    running = {"held": [(PICK, "p"), (DELIVER, "s")]}
    assert targets(problem, running, iterations=0) == {"free": ["p", "s"]}


def test_the_quick_order_goes_first():
    assert targets(two_ways())["r"][0] == "near"


def test_an_order_near_the_longest_wait_goes_first():
    assert targets(two_ways(waited=580), max_wait=600)["r"][0] == "far"
    assert targets(two_ways(waited=580), max_wait=86400)["r"][0] == "near"


def test_priority_goes_first_but_not_before_an_order_that_starves():
    assert targets(two_ways(priority=3))["r"][0] == "far"
    starving, rushed = Pick("old", 20, 0, 1, waited=1500), Pick("rush", -20, 0, 1, priority=1)
    problem = Problem([starving, rushed], [Robot("r", 1, 1, 0, 0)], HOME)
    assert targets(problem, max_wait=600)["r"][0] == "old"


def test_a_due_time_is_met_where_it_can_be():
    problem = two_ways(due=42)
    assert late_picks(problem, replan(problem, {}, seconds=0, iterations=500)) == {}


def test_goods_on_board_are_delivered_before_a_long_errand():
    cargo = tuple(Pick(f"c{i}", 0, 0, 1, order=f"o{i}") for i in range(5))
    robot = Robot("r", 10, 1, 10, 0, load=5)
    problem = Problem([Pick("far", 100, 0, 1)], [robot], HOME)
    assert targets(problem)["r"] == ["far", "s"]
    problem = dataclasses.replace(problem, robots=[dataclasses.replace(robot, cargo=cargo)])
    assert targets(problem)["r"] == ["s", "far", "s"]


def test_the_wait_weight_trades_travel_for_time():
    picks = [Pick("a", 30, 5, 1), Pick("b", 30, -5, 1)]
    problem = Problem(picks, [Robot(name, 5, 1, 0, 0) for name in "qr"], HOME)
    assert len(targets(problem, wait_weight=0)) == 1
    assert len(targets(problem, wait_weight=100)) == 2


def test_an_order_waits_for_its_last_pick():
    """Hurrying a pick gains nothing while its order has another that is far away."""

    def deliveries(order):
        picks = [Pick("near", 0, 2, 1, order=order), Pick("far", 0, 90, 1, order="A")]
        return targets(Problem(picks, [Robot("r", 5, 1, 0, 0)], HOME))["r"].count("s")

    assert (deliveries("A"), deliveries("B")) == (1, 2)


def test_booked_docks_send_a_delivery_elsewhere():
    def station(booked):
        stations = [Station("near", 0, 0, 20, 1, booked), Station("far", 25, 0, 20, 1)]
        return targets(Problem([Pick("p", 10, 0, 1)], [Robot("r", 1, 1, 10, 0)], stations))["r"][-1]

    assert (station(()), station((5.0, 6.0))) == ("near", "far")


def test_a_crowd_with_a_backlog_drives_less_and_in_even_shares():
    rng = random.Random(0)
    picks = [Pick(str(k), rng.uniform(5, 25), rng.uniform(-10, 10), 1) for k in range(60)]
    robots = [Robot(f"r{k}", 10, 1 + k / 3, 0, 0) for k in range(3)]
    problem = Problem(picks, robots, HOME, pick_time=3)
    free, crowded = (
        replan(problem, {}, seconds=0, iterations=5000, crowded=one) for one in (False, True)
    )
    assert crowded.cost < 0.95 * free.cost and crowded.makespan < free.makespan
