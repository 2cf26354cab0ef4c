"""Robots have sizes, and docks are places."""

import pytest

from done_cpta_ros.dispatch import snapshot
from done_cpta_ros.floor.sizes import travel_on
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import StationSpec
from support.dispatch import Bench, make_site, order, robot
from support.floors import room_with

TWO_DOCKS = {"west": StationSpec(Pose(2, 3)), "east": StationSpec(Pose(18, 3))}


def two_rooms(robots, door=0.0, stations=None, **more):
    floor = room_with(20, 6, [(9.8, 0, 10.2, 3 - door / 2), (9.8, 3 + door / 2, 10.2, 6)])
    stations = stations or TWO_DOCKS
    radii, anchors = [spec.radius for spec in robots.values()], [(2, 3), (18, 3)]
    travel = travel_on(floor, radii, 1.0, anchors)
    return Bench(make_site(robots, stations, travel=travel, floor=floor, **more))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (order("B", 5, y=3, station="east"), "has a way from there to station 'east'"),
        (order("B", 5, 15, y=3), "pick 2: no station can be reached both from it and"),
        (order("B", 15, y=3, demand=30.0), "no robot that can carry 30 kg has a way to (15, 3)"),
    ],
)
def test_an_order_across_two_unconnected_rooms_is_rejected_with_the_cause(bad, cause):
    bench = two_rooms({"r1": robot(2, 3, capacity=50.0), "r2": robot(18, 3)})
    refused, *others = bench.submit(bad, order("W", 5, y=3), order("E", 15, y=3))
    bench.finish()
    assert cause in refused.reason
    assert [bench.status(receipt.id).station for receipt in others] == ["west", "east"]


def test_an_order_may_span_both_rooms_where_it_may_split():
    bench = two_rooms({"r1": robot(2, 3), "r2": robot(18, 3)}, one_order_one_station=False)
    bench.submit(order("A", 5, 15, y=3))
    bench.finish()
    assert bench.status("A").state == "delivered"


def test_the_small_robot_takes_the_door_and_the_large_one_stays_on_its_side():
    large = robot(8, 3, radius=0.7, speed=3.0, battery=Battery(400, 20, 0.21))
    bench = two_rooms(
        {"large": large, "small": robot(2, 1, radius=0.25)},
        door=1.0,
        stations={"west": StationSpec(Pose(1, 3)), "east": StationSpec(Pose(11.5, 3))},
        chargers={"near": Pose(11.5, 1), "far": Pose(1, 5)},
        parking={"p1": Pose(12, 5), "p2": Pose(4, 5)},
    )
    bench.submit(order("behind", 15, y=3), order("before", 8.5, y=3))
    bench.finish()
    bench.run(60)
    assert bench.status("behind").picks[0].robot == "small"
    assert bench.status("before").state == "delivered"
    assert ("large", "far") in bench.did("charge")
    assert all(stop.pose.x < 10 for name, stop in bench.done if name == "large")


def test_two_robots_unload_side_by_side_at_berths():
    berths = (Pose(0, -1), Pose(0, 1))
    dock = {"dock": StationSpec(Pose(0, 0), unload_time=10.0, berths=berths)}
    bench = Bench(make_site({name: robot(9, capacity=1.0) for name in ("r1", "r2")}, dock))
    bench.submit(order("A", 8), order("B", 8))
    bench.finish(25)
    assert {stop.pose for _, stop in bench.done if stop.kind == "deliver"} == set(berths)


@pytest.mark.parametrize(("limits", "docks"), [({}, 2), ({"acceleration": 1.5}, 1)])
def test_without_berths_bodies_have_one_dock_and_take_time_to_change_over(limits, docks):
    dock = {"dock": StationSpec(Pose(0, 0), unload_time=3.0, docks=2)}
    bench = Bench(make_site({"r1": robot(0, **limits)}, dock))
    bench.submit(order("A", 8))
    (station,) = snapshot.take(bench.books).problem.stations
    assert station.docks == docks and (station.changeover > 2) == bool(limits)


def test_acceleration_and_turning_count_in_the_route():
    bench = Bench(make_site({"r1": robot(0, speed=2.0, acceleration=1.0, turn_rate=3.14159)}))
    bench.submit(order("A", 10, station="west"))
    bench.step()
    assert [stop.eta for stop in bench.stops("r1")] == pytest.approx([8, 16], abs=0.01)
