"""Every planner counts a leg's real time, changeovers, one-way travel, sizes, slots and tags."""

import dataclasses
import math

import pytest

from done_cpta_ros import Battery, Charger, Pick, Problem, Robot, Station, check_plan, solve
from done_cpta_ros.planning.refine.live import replan
from support.problems import Circuit, OneWay, bodied_problem, targets

HOME = [Station("s", 0, 0)]
PLANNERS = {
    "done-cpta": solve,
    "a-ncar": lambda problem: solve(problem, "a-ncar"),
    "refined": lambda problem: solve(problem, iterations=300),
    "live": lambda problem: replan(problem, {}, seconds=0, iterations=300),
}
every_planner = pytest.mark.parametrize("planner", PLANNERS)
pricing_planners = pytest.mark.parametrize("planner", ["done-cpta", "refined", "live"])


def planned(planner, problem):
    plan = PLANNERS[planner](problem)
    assert check_plan(problem, plan) == []
    return plan


@every_planner
def test_random_problems_get_sound_plans(planner):
    for seed in range(80):
        for travel in (None, OneWay()):
            planned(planner, bodied_problem(seed, planner != "live", travel))


def test_a_running_plan_that_breaks_these_rules_is_mended():
    for seed in range(60):
        problem, other = bodied_problem(seed, False), solve(bodied_problem(seed + 1, False))
        running = {r.robot: [(s.kind, s.target) for s in r.stops] for r in other.routes}
        plan = replan(problem, running, seconds=0, iterations=0, min_gain=1)
        assert check_plan(problem, plan) == [], f"seed {seed}"


@every_planner
def test_legs_with_any_length_take_their_real_time(planner):
    robot = Robot("r", 9, 2, 0, 0, acceleration=1, turn_rate=math.pi, leg_time=0.5)
    plan = planned(planner, Problem([Pick("a", 10, 0, 1), Pick("b", 10, 0, 1)], [robot], HOME))
    assert [stop.arrival for stop in plan.routes[0].stops] == pytest.approx([8.5, 8.5, 17])


@pricing_planners
@pytest.mark.parametrize("limit", [{"acceleration": 0.1}, {"turn_rate": 0.2}, {"leg_time": 9}])
def test_a_nimble_robot_beats_a_nearer_sluggish_one(planner, limit):
    robots = [Robot("sluggish", 9, 1, 4, 0, **limit), Robot("nimble", 9, 1, 8, 0)]
    assert list(targets(planned(planner, Problem([Pick("p", 5, 0, 1)], robots, HOME)))) == [
        "nimble"
    ]


@every_planner
def test_a_dock_is_taken_until_its_changeover_ends(planner):
    robots = [Robot(name, 9, 1, x, 0, load=1) for name, x in (("a", 1), ("b", 2))]
    plan = planned(planner, Problem([], robots, [Station("s", 0, 0, 0, 1, changeover=5)]))
    assert [route.stops[0].wait for route in plan.routes] == [0, 4]


@pricing_planners
def test_a_changeover_sends_a_robot_to_another_station(planner):
    stations = [Station("near", 0, 0, 1, 1, (0.0,), changeover=30), Station("far", 9, 0)]
    problem = Problem([Pick("p", 2, 0, 1)], [Robot("r", 9, 1, 2, 0)], stations)
    assert targets(planned(planner, problem)) == {"r": ["p", "far"]}


@every_planner
def test_the_direction_that_is_driven_is_priced(planner):
    stations = [Station("west", 3, 0), Station("east", 7, 0)]
    problem = Problem([Pick("p", 4.2, 0, 1)], [Robot("r", 9, 1, 3, 0)], stations, Circuit())
    plan = planned(planner, problem)
    assert (targets(plan), plan.cost) == ({"r": ["p", "east"]}, pytest.approx(4))


@every_planner
def test_an_order_goes_to_a_station_that_its_only_carrier_reaches(planner):
    picks = [Pick("light", 3, 0, 1, "A"), Pick("heavy", 3, 1, 50, "A")]
    robots = [Robot("small", 9, 1, 3, 0), Robot("large", 99, 1, 5, 0, radius=1)]
    stations = [Station("niche", 2, 0), Station("hall", 7, 7)]
    plan = planned(planner, Problem(picks, robots, stations, Circuit()))
    assert not plan.unassigned
    assert {route.stops[-1].target for route in plan.routes} == {"hall"}


def test_a_robot_charges_where_it_fits():
    robot = Robot("large", 9, 1, 3, 0, battery=Battery(60, 1, 0.1), radius=1)
    chargers = [Charger("niche", 2, 0), Charger("hall", 7, 0)]
    problem = Problem([Pick("p", 3, 4, 1)], [robot], [Station("s", 3, 0)], Circuit())
    plan = planned("done-cpta", dataclasses.replace(problem, chargers=chargers))
    assert targets(plan) == {"large": ["hall", "p", "s"]}


@every_planner
@pytest.mark.parametrize(("slots", "trips"), [(1, 4), (2, 2), (None, 1)])
def test_slots_count_orders_and_not_picks(planner, slots, trips):
    picks = [Pick(f"{order}{n}", 50, y, 1, order) for y, order in enumerate("ABCD") for n in (1, 2)]
    plan = planned(planner, Problem(picks, [Robot("r", 99, 1, 0, 0, slots=slots)], HOME))
    assert (plan.station_visits, plan.unassigned) == (trips, ())


@pricing_planners
def test_an_order_on_board_takes_a_slot(planner):
    robot = Robot("r", 99, 1, 50, 0, load=1, cargo=(Pick("a1", 0, 0, 1, "A"),), slots=1)
    picks = [Pick("b", 50, 1, 1, "B"), Pick("a2", 50, 2, 1, "A")]
    assert targets(planned(planner, Problem(picks, [robot], HOME))) == {"r": ["a2", "s", "b", "s"]}


@every_planner
def test_only_a_robot_with_all_the_tags_serves_a_need(planner):
    robots = [Robot("near", 9, 1, 5, 0, tags={"a"}), Robot("far", 9, 1, 50, 0, tags={"a", "b"})]
    plan = planned(planner, Problem([Pick("p", 5, 0, 1, needs={"a", "b"})], robots, HOME))
    assert list(targets(plan)) == ["far"]
