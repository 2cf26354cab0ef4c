"""A robot holds no more orders than it has slots, and serves only needs that it has tags for."""

import dataclasses

import pytest

from done_cpta_ros.dispatch import snapshot
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.planning.plan import Plan, Route, Stop
from done_cpta_ros.sim.baseline import nearest_idle_robot
from support.dispatch import Bench, make_site, order, robot

PLACES = {"ice": Pose(5, 0), "top": Pose(6, 0), "box": Pose(7, 0)}
NEEDS = {"ice": frozenset({"cold"}), "top": frozenset({"tall"})}


def first_robot_takes_all(state):
    stops = tuple(Stop("pick", pick.id, 0, 0) for pick in state.problem.picks)
    return Plan("careless", (Route("r1", stops, 0),))


def most_orders_held(bench):
    held, most = set(), 0
    for _, stop in bench.done:
        held = held | set(stop.orders) if stop.kind == "pick" else held - set(stop.orders)
        most = max(most, len(held))
    return most


def at(order_id, *locations, demand=1.0):
    return OrderRequest(order_id, tuple(PickRequest(demand, location=name) for name in locations))


def tagged_site(**more):
    robots = {"r1": robot(5), "r2": robot(40, capacity=5, tags=frozenset({"cold"})), **more}
    return make_site(robots, locations=PLACES, needs=NEEDS)


@pytest.mark.parametrize("policy", [None, "refined", first_robot_takes_all])
def test_slots_are_filled_and_never_passed(policy):
    bench = Bench(make_site({"r1": robot(0, slots=2)}), refine_seconds=0.1 * (policy == "refined"))
    if callable(policy):
        bench.policy = policy
    bench.submit(*(order(name, 15, 16) for name in "ABC"))
    bench.run(16)
    bench.submit(order("D", 16), order("E", 17))
    bench.finish()
    assert most_orders_held(bench) == 2
    assert {bench.status(name).state for name in "ABCDE"} == {"delivered"}


def test_goods_for_a_closed_station_keep_their_slot():
    bench = Bench(make_site({"r1": robot(0, slots=2)}))
    bench.submit(order("A", 15, station="east"))
    bench.until(lambda: bench.did("pick"))
    bench.dispatcher.set_station("east", False)
    bench.run(5)
    assert [entry.slots for entry in snapshot.take(bench.books).problem.robots] == [1]


@pytest.mark.parametrize("policy", [None, nearest_idle_robot])
def test_each_need_goes_to_a_robot_with_the_tag(policy):
    bench = Bench(tagged_site(r3=robot(30, tags=frozenset({"tall"}))))
    bench.policy = policy or bench.policy
    bench.submit(at("A", "ice", "top"))
    bench.restart()
    bench.finish()
    assert sorted(bench.did("pick")) == [("r2", "A/1"), ("r3", "A/2")]


def test_a_plan_that_ignores_a_need_is_not_followed():
    bench = Bench(tagged_site())
    bench.policy = first_robot_takes_all
    bench.submit(at("A", "ice"), at("B", "box"))
    bench.run(30)
    assert bench.did("pick") == [("r1", "B/1")]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (at("A", "box", "top"), "pick 2: no robot has the tags that its location needs (tall)"),
        (at("A", "ice", demand=8), "capacity (at most 5 kg with the tags cold)"),
    ],
)
def test_an_order_that_no_robot_may_serve_is_rejected(bad, cause):
    (receipt,) = Bench(tagged_site()).submit(bad)
    assert receipt.refusal == "invalid"
    assert cause in receipt.reason


def test_an_order_whose_robot_has_lost_its_tag_says_so():
    bench = Bench(tagged_site())
    bench.submit(at("A", "ice"))
    bench.site = dataclasses.replace(bench.site, robots={"r1": robot(5), "r2": robot(40)})
    bench.restart()
    bench.run(5)
    assert "no robot has the tags that its location needs (cold)" in bench.status("A").reason
