"""What plans do beyond the paper. Each test also shows the plan without its rule."""

import dataclasses

from done_cpta_ros import Battery, Charger, Pick, Problem, Robot, Station, check_plan, solve
from done_cpta_ros.planning.check import late_picks
from done_cpta_ros.planning.rules.urgency import AGING
from support.problems import targets

HOME = [Station("s", 0, 0)]
TWO_ENDS = [Station("west", 0, 0), Station("east", 20, 0)]


def routes(*args, **options):
    problem = Problem(*args, **options)
    plan = solve(problem)
    assert check_plan(problem, plan) == []
    return targets(plan)


def test_an_order_on_two_robots_reaches_one_station():
    picks = [Pick("a", 2, 0, 1, order="A"), Pick("b", 15, 0, 1, order="A")]
    robots = [Robot("q", 1, 1, 2, 1), Robot("r", 1, 1, 15, 1)]
    assert routes(picks, robots, TWO_ENDS) == {"q": ["a", "west"], "r": ["b", "west"]}
    assert routes(picks, robots, TWO_ENDS, one_order_one_station=False)["r"] == ["b", "east"]


def test_an_order_follows_its_named_station_and_its_goods_on_board():
    near_west = Pick("a", 2, 0, 1, order="A")
    named = Pick("b", 3, 0, 1, order="A", station="east")
    assert routes([near_west, named], [Robot("r", 9, 1, 0, 0)], TWO_ENDS)["r"][-1] == "east"
    carrier = Robot("c", 1, 1, 19, 0, load=1, bound_for="east", cargo=(named,))
    assert routes([near_west], [Robot("r", 9, 1, 0, 0), carrier], TWO_ENDS)["r"] == ["a", "east"]


def test_a_crowded_station_loses_work_to_a_free_one():
    def stations(docks):
        picks = [Pick(f"p{n}", 8, n, 1) for n in range(2)]
        robots = [Robot(f"r{n}", 1, 1, 8, n) for n in range(2)]
        ends = [Station("west", 0, 0, 30, docks), Station("east", 20, 0, 30, docks)]
        return sorted(route[-1] for route in routes(picks, robots, ends).values())

    assert (stations(docks=2), stations(docks=1)) == (["west", "west"], ["east", "west"])


def test_a_plan_counts_the_wait_at_a_dock():
    robots = [Robot(name, 1, 1, x, 0, load=1) for name, x in (("q", 2), ("r", 5))]
    plan = solve(Problem([], robots, [Station("s", 0, 0, unload_time=10, docks=1)]))
    assert [(r.stops[0].wait, r.stops[0].departure) for r in plan.routes] == [(0, 12), (7, 22)]


def near_and_far(near=(), far=()):
    picks = [Pick("near", 2, 0, 1, **dict(near)), Pick("far", -20, 0, 1, **dict(far))]
    return Problem(picks, [Robot("r", 1, 1, 0, 0)], HOME)


def test_priority_goes_first_until_the_other_has_waited_long():
    def first(**options):
        return targets(solve(near_and_far(**options)))["r"][0]

    assert first() == "near"
    assert first(far={"priority": 1}) == "far"
    assert first(far={"priority": 1}, near={"waited": AGING}) == "near"


def test_a_due_time_is_met_where_it_can_be_and_reported_where_not():
    tight, hopeless = near_and_far(far={"due": 41}), near_and_far(far={"due": 30})
    assert late_picks(tight, solve(near_and_far())) == {"far": 3}
    assert late_picks(tight, solve(tight)) == {}
    assert late_picks(hopeless, solve(hopeless)) == {"far": 10}


def test_a_low_robot_delivers_then_charges_then_works():
    robot = Robot("r", 5, 1, 1, 0, load=1, battery=Battery(range=100, charge_time=50, level=0.1))
    picks, chargers = [Pick("p", 30, 0, 1)], [Charger("c", 0, 3)]
    assert routes(picks, [robot], HOME, chargers=chargers) == {"r": ["s", "c", "p", "s"]}
    full = dataclasses.replace(robot, battery=Battery(100, 50))
    assert routes(picks, [full], HOME, chargers=chargers) == {"r": ["p", "s"]}


def test_a_trip_beyond_a_battery_goes_to_another_robot_or_is_reported():
    weak = Robot("weak", 5, 1, 29, 0, battery=Battery(20, 50))
    picks = [Pick("p", 30, 0, 1)]
    assert routes(picks, [weak, Robot("mains", 5, 1, 0, 0)], HOME) == {"mains": ["p", "s"]}
    (left,) = solve(Problem(picks, [weak], HOME)).unassigned
    assert left.reason == "no robot's battery allows the trip"
