"""The route contract, and the arrival queue that comes from live odometry."""

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport, StopReport
from support.dispatch import Bench, make_site, order, robot


def test_an_order_goes_through_each_state_to_the_nearest_robot():
    bench = Bench()
    bench.submit(order("A", 30))
    bench.dispatcher.advance(bench.fleet.now)
    bench.statuses += bench.dispatcher.step().statuses
    bench.finish()
    assert bench.states("A") == ["queued", "assigned", "picking", "delivered"]
    assert [(name, stop.kind, stop.target) for name, stop in bench.done] == [
        ("r2", "pick", "A/1"),
        ("r2", "deliver", "east"),
    ]


def test_a_route_gives_loads_and_times_with_its_released_stops_first():
    bench = Bench(make_site({"r1": robot(0, speed=2.0)}, pick_time=1.0))
    bench.submit(order("A", 8, 12, demand=3.0))
    bench.step()
    stops = bench.stops("r1")
    assert [stop.released for stop in stops] == [True, False, False]
    assert [stop.load_change for stop in stops] == [3.0, 3.0, -6.0]
    assert [stop.eta for stop in stops] == [4.0, 7.0, 14.0]
    assert bench.status("A").expected_delivery == bench.fleet.now + 14.0


def test_a_robot_never_waits_for_the_dispatcher():
    bench = Bench(make_site({"r1": robot(0, capacity=2.0)}))
    bench.submit(*(order(f"A{x}", x) for x in range(1, 12)))
    bench.step()
    started = bench.fleet.now
    bench.finish()
    assert bench.fleet.robots["r1"].busy_seconds == pytest.approx(
        bench.fleet.now - started, abs=0.3
    )


@pytest.mark.parametrize("refine_seconds", [0.0, 0.01])
def test_a_held_robot_loses_its_unreleased_picks_and_keeps_its_released_one(refine_seconds):
    bench = Bench(refine_seconds=refine_seconds)
    bench.fleet.robots["r1"].held = True
    bench.submit(*(order(f"A{x}", x) for x in (5, 6, 7, 8)))
    bench.step()
    (released,) = bench.stops("r1", "pick", released=True)
    assert bench.stops("r1", "pick", released=False)

    bench.until(lambda: len(bench.did("pick")) == 3)
    assert {name for name, _ in bench.did("pick")} == {"r2"}
    assert [stop.id for stop in bench.stops("r1", "pick")] == [released.id]


def test_a_slot_in_the_arrival_queue_follows_odometry():
    bench = Bench()
    bench.submit(order("A", 15))
    bench.step()
    assert bench.robot_state("r1").free_in == 15
    bench.run(5)
    assert bench.robot_state("r1").free_in == pytest.approx(10)


def test_a_burst_makes_one_plan():
    bench = Bench(gather_time=1.0)
    bench.run(2)
    for x in range(10, 14):
        bench.submit(order(f"A{x}", x))
        bench.step(0.2)
    bench.step(0.3)
    assert bench.books.statistics.counts["plans"] == 1
    assert len(bench.stops("r1", "pick") + bench.stops("r2", "pick")) == 4


def test_a_stale_plan_undoes_nothing():
    bench = Bench()
    bench.submit(*(order(f"A{x}", x) for x in (4, 8, 12)))
    bench.step()
    bench.books.replan_by(0)
    stale = bench.dispatcher.replanner.due()
    plan = bench.policy(stale)

    bench.dispatcher.cancel("A12")
    bench.until(lambda: ("r1", "A8/1") in bench.did("pick"))
    bench.dispatcher.replanner.adopt(stale, plan)
    bench.finish()
    assert bench.did("pick") == [("r1", "A4/1"), ("r1", "A8/1")]


def test_a_plan_that_fails_is_tried_again():
    bench = Bench()
    bench.submit(order("A", 5))
    bench.dispatcher.advance(1.0)
    assert bench.dispatcher.replanner.due()
    bench.dispatcher.replanner.abandon(MemoryError())
    bench.finish()
    assert bench.logged("planning failed") and bench.status("A").state == "delivered"


def test_repeated_unknown_and_unreleased_results_change_nothing():
    bench = Bench()
    bench.submit(order("A", 5, 15))
    bench.step()
    first, second = bench.stops("r1", "pick")
    for stop_id in (first.id, first.id, "nonsense"):
        bench.dispatcher.stop_result("r1", StopReport(stop_id, True))
    bench.dispatcher.stop_result("r1", StopReport(second.id, True))
    bench.dispatcher.stop_result("r2", StopReport(first.id, True))
    bench.run(2)  # its poses have that long to bear a result out
    assert [bench.robot_state(name).load for name in ("r1", "r2")] == [1, 0]


def test_a_delivery_reported_before_its_pick_waits_for_that_result():
    bench = Bench(release_horizon=100.0)
    bench.submit(order("A", 5))
    bench.step()
    pick, delivery = bench.stops("r1", released=True)
    bench.dispatcher.stop_result("r1", StopReport(delivery.id, True))
    assert bench.status("A").state == "assigned"
    bench.dispatcher.stop_result("r1", StopReport(pick.id, True))
    bench.run(2)
    assert bench.status("A").state == "delivered"


def test_a_robot_that_cannot_report_finishes_stops_by_arriving():
    bench = Bench(make_site({"r1": robot(0, arrival_tolerance=0.3)}))
    bench.fleet.robots["r1"].keeper.unacknowledged = list
    bench.submit(order("A", 5, 9))
    bench.finish()
    assert bench.status("A").state == "delivered"
    assert bench.fleet.robots["r1"].metres > 17


def test_a_robot_joins_by_capacity_and_gets_work_once_it_has_a_pose():
    bench = Bench(make_site({}))
    bench.dispatcher.capacity("guest", CapacityReport(20.0, 0.0, 1.0))
    bench.submit(order("A", 5))
    bench.dispatcher.advance(1.0)
    assert bench.dispatcher.replanner.due() is None
    assert any("guest gets no work" in notice.text for notice in bench.dispatcher.step().notices)

    bench.dispatcher.odometry("guest", "map", Pose(1, 1), 1.0)
    bench.dispatcher.advance(2.0)
    state = bench.dispatcher.replanner.due()
    bench.dispatcher.replanner.adopt(state, bench.policy(state))
    (route,) = bench.dispatcher.step().routes
    assert (route.robot, route.stops[0].target) == ("guest", "A/1")


@pytest.mark.parametrize("report", [(0.0, 0.0, 1.0), (5.0, float("nan"), 1.0), (5.0, 0.0, -1.0)])
def test_a_robot_cannot_join_with_nonsense(report):
    bench = Bench()
    with pytest.raises(InputError):
        bench.dispatcher.capacity("guest", CapacityReport(*report))
    assert "guest" not in bench.books.robots


def test_a_smaller_capacity_takes_back_the_pick_that_no_longer_fits():
    bench = Bench()
    bench.submit(order("A", 10, demand=8.0))
    bench.step()
    bench.dispatcher.capacity("r1", CapacityReport(5.0, 0.0, 0.0))
    bench.finish()
    assert bench.did("pick") == [("r2", "A/1")]


def test_a_backlog_past_the_plan_limit_is_served_oldest_first():
    bench = Bench(make_site({"r1": robot(0)}), max_plan_picks=1)
    for x in (9, 3, 6):
        bench.submit(order(f"A{x}", x))
        bench.dispatcher.advance(bench.books.now + 0.01)
    bench.finish()
    assert [target for _, target in bench.did("pick")] == ["A9/1", "A3/1", "A6/1"]
