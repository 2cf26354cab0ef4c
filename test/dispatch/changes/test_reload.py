"""Another site file is taken whole, or refused with the cause and not at all."""

from dataclasses import replace

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport
from done_cpta_ros.model.site import StationSpec
from support.dispatch import Bench, make_site, order, robot

SITE = make_site(locations={"shelf": Pose(12, 0)}, chargers={"c1": Pose(20, 2)})
AT_SHELF = OrderRequest("S", (PickRequest(8.0, location="shelf"),), station="west")


def reload(bench, **changes):
    site = replace(bench.site, **changes)
    said = bench.dispatcher.reload(site)
    bench.site = site
    bench.fleet.use(site)
    return said


def test_what_is_added_is_used_at_once_and_after_a_restart():
    bench = Bench(SITE)
    said = reload(
        bench,
        robots={**SITE.robots, "big": robot(20, capacity=90.0)},
        stations={**SITE.stations, "north": StationSpec(Pose(20, 9))},
        locations={**SITE.locations, "new": Pose(22, 0)},
    )
    assert said == "stations added: north; locations added: new; robots added: big"
    bench.submit(OrderRequest("A", (PickRequest(50.0, location="new"),), station="north"))
    bench.run(3)
    bench.restart()
    bench.finish()
    assert bench.status("A")[1:4] == ("delivered", "", "north")
    assert reload(bench) == "nothing has changed"


def test_released_stops_follow_a_shelf_and_a_station_that_have_moved():
    bench = Bench(SITE, release_horizon=100.0)
    bench.submit(AT_SHELF)
    bench.run(3)
    moved = {**SITE.stations, "west": StationSpec(Pose(0, 5))}
    reload(bench, locations={"shelf": Pose(9, 3)}, stations=moved)
    bench.finish()
    assert [stop.pose.point for _, stop in bench.done] == [(9, 3), (0, 5)]


def test_a_robot_at_a_charger_that_has_gone_takes_another():
    bench = Bench(replace(SITE, robots={"r1": robot(18, battery=Battery(400, 100, 0.1))}))
    bench.until(lambda: bench.did("charge"))
    reload(bench, chargers={"c2": Pose(15, 2)})
    bench.until(lambda: bench.fleet.robots["r1"].battery > 0.7)
    assert bench.did("charge") == [("r1", "c1"), ("r1", "c2")]


def test_a_robot_that_is_taken_out_is_gone_for_good_and_its_picks_move():
    bench = Bench(SITE)
    bench.submit(order("A", 38))
    bench.dispatcher.pause("r2", True)
    assert reload(bench, robots={"r1": robot(0)}) == "robots removed: r2"
    with pytest.raises(InputError, match="just been removed"):
        bench.dispatcher.capacity("r2", CapacityReport(10, 0, 1))
    bench.finish()
    bench.restart()
    assert bench.did("pick") == [("r1", "A/1")] and list(bench.books.robots) == ["r1"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"frame": "world"}, "frame has changed"),
        ({"stations": {"east": SITE.stations["east"]}}, "is bound for station 'west'"),
        ({"locations": {}}, "order 'S' could not be finished: unknown location 'shelf'"),
        ({"needs": {"shelf": frozenset({"cold"})}}, "no robot has the tags"),
        ({"robots": {"r2": robot(40)}}, "robot r1 has 5 kg on board"),
        ({"robots": {n: robot(0, capacity=6.0) for n in SITE.robots}}, "8 kg is heavier"),
    ],
)
def test_a_change_that_would_strand_work_is_refused_and_changes_nothing(changes, cause):
    bench = Bench(SITE)
    bench.dispatcher.pause("r2", True)
    bench.submit(order("A", 5, demand=5.0, station="west"))
    bench.until(lambda: bench.robot_state("r1").load)
    bench.submit(AT_SHELF)
    with pytest.raises(InputError, match=cause):
        reload(bench, pick_time=9.0, **changes)
    assert bench.books.site is SITE
    bench.finish()
    assert [bench.status(name).state for name in "AS"] == ["delivered"] * 2


def test_a_robot_that_joined_is_forgotten_unless_it_has_work():
    bench = Bench(SITE)
    dispatcher = bench.dispatcher
    bench.silent.add("guest")
    dispatcher.capacity("guest", CapacityReport(50, 0, 1))
    dispatcher.odometry("guest", "map", Pose(20, 0), 0.0)
    bench.submit(order("A", 21, demand=30.0))
    bench.step()
    for name, cause in (("guest", "has released stops"), ("r1", "is in the site file")):
        with pytest.raises(InputError, match=cause):
            dispatcher.remove_robot(name)
    bench.run(11)
    dispatcher.remove_robot("guest")
    bench.restart()
    assert list(bench.books.robots) == ["r1", "r2"] and bench.status("A").state == "queued"
