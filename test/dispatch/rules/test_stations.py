import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import StationSpec
from support.dispatch import Bench, make_site, order, robot

POLICIES = pytest.mark.parametrize("refine_seconds", [0.0, 0.01])


@POLICIES
def test_an_order_that_two_robots_carry_reaches_one_station(refine_seconds):
    bench = Bench(refine_seconds=refine_seconds)
    bench.submit(order("A", 3, 37, demand=8.0))
    bench.finish()
    assert {name for name, _ in bench.did("pick")} == {"r1", "r2"}
    assert bench.stations_reached("A") == {bench.status("A").station}


def test_a_site_may_let_an_order_split():
    bench = Bench(make_site(one_order_one_station=False))
    bench.submit(order("A", 3, 37, demand=8.0))
    bench.finish()
    assert bench.stations_reached("A") == {"west", "east"}


def test_the_station_is_fixed_at_the_first_release():
    bench = Bench()
    bench.submit(order("A", 5, 6))
    assert bench.status("A").station == ""
    bench.step()
    assert bench.status("A").station == "west"


@POLICIES
def test_a_named_station_is_kept_to(refine_seconds):
    bench = Bench(make_site({"r1": robot(0)}), refine_seconds=refine_seconds)
    bench.submit(order("A", 3, station="east"), order("B", 4, station="west"))
    bench.finish()
    assert [bench.stations_reached(name) for name in "AB"] == [{"east"}, {"west"}]


def test_goods_on_their_way_to_a_station_that_closes_go_to_another():
    bench = Bench()
    bench.submit(order("A", 8))
    bench.until(lambda: bench.stops("r1", "deliver", released=True))
    bench.dispatcher.set_station("west", False)
    bench.finish()
    assert bench.stations_reached("A") == {"east"}


def test_goods_for_a_closed_named_station_wait_on_board_while_the_robot_works_on():
    bench = Bench(make_site({"r1": robot(0)}))
    bench.submit(order("A", 8, station="west"))
    bench.until(lambda: bench.did("pick"))
    bench.dispatcher.set_station("west", False)
    bench.submit(order("B", 30), order("C", 9, station="west"))
    bench.run(100)
    assert [bench.status(name).state for name in "ABC"] == ["picking", "delivered", "queued"]
    assert bench.status("A").reason == bench.status("C").reason == "station west is closed"

    bench.restart()
    assert bench.books.closed == {"west"}
    bench.dispatcher.set_station("west", True)
    bench.finish()
    assert bench.stations_reached("A") == bench.stations_reached("C") == {"west"}


def test_with_every_station_closed_orders_wait_and_say_why():
    bench = Bench()
    for name in ("west", "east"):
        bench.dispatcher.set_station(name, False)
    bench.submit(order("A", 8))
    bench.run(20)
    assert (bench.done, bench.status("A").reason) == ([], "every station is closed")
    with pytest.raises(InputError, match="unknown station"):
        bench.dispatcher.set_station("north", True)


@POLICIES
def test_a_crowded_station_loses_work_to_a_free_one(refine_seconds):
    stations = {"near": StationSpec(Pose(0, 0), 30.0, 1), "far": StationSpec(Pose(16, 0), 30.0, 1)}
    site = make_site({"r1": robot(0, 1), "r2": robot(0, -1)}, stations)
    bench = Bench(site, refine_seconds=refine_seconds)
    bench.submit(order("A", 4, y=2, demand=10.0), order("B", 4, y=-2, demand=10.0))
    bench.finish()
    assert sorted(target for _, target in bench.did("deliver")) == ["far", "near"]
