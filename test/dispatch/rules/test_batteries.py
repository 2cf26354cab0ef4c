import math

from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from support.dispatch import Bench, make_site, order, robot

CHARGER = {"c1": Pose(0, 2)}


def on_battery(level, metres=400.0):
    return robot(0, battery=Battery(metres, 50.0, level))


def test_a_low_robot_delivers_then_charges_then_comes_back():
    bench = Bench(make_site({"r1": on_battery(0.22)}, chargers=CHARGER))
    bench.submit(order("A", 6, station="west"), order("B", 15, station="west"))
    bench.until(lambda: bench.robot_state("r1").state == "charging")
    bench.finish()
    kinds = [stop.kind for _, stop in bench.done]
    assert kinds[kinds.index("charge") - 1] == "deliver"
    assert bench.status("A").state == bench.status("B").state == "delivered"
    bench.until(lambda: bench.robot_state("r1").state == "idle")
    assert bench.fleet.robots["r1"].battery > 0.7


def test_no_robot_is_sent_on_a_trip_that_it_cannot_finish():
    bench = Bench(make_site({"r1": on_battery(0.3, metres=100.0)}, chargers=CHARGER))
    bench.submit(order("A", 19, station="west"))
    bench.finish()
    assert [stop.kind for _, stop in bench.done] == ["charge", "pick", "deliver"]
    assert bench.fleet.robots["r1"].lowest_battery > 0.05


def test_a_pick_beyond_one_battery_goes_to_a_robot_with_a_larger_one():
    robots = {"r1": on_battery(1.0, metres=30.0), "r2": robot(-20, battery=Battery(900, 50))}
    bench = Bench(make_site(robots, chargers=CHARGER))
    bench.submit(order("A", 19))
    bench.finish()
    assert bench.did("pick") == [("r2", "A/1")]


def test_a_pick_beyond_every_battery_is_rejected_or_fails_once_that_is_known():
    bench = Bench(make_site({"r1": on_battery(0.9, metres=30.0)}, chargers=CHARGER))
    bench.submit(order("A", 19))
    bench.books.robots["r1"].battery = None
    bench.submit(order("B", 19))
    bench.finish()
    assert [bench.status(name).state for name in "AB"] == ["rejected", "failed"]
    assert all("beyond every robot's battery range" in bench.status(name).reason for name in "AB")


def test_robots_take_turns_at_one_charger_lowest_first():
    robots = {"r1": on_battery(0.15), "r2": on_battery(0.1), "r3": on_battery(0.18)}
    bench = Bench(make_site(robots, chargers=CHARGER))

    def all_charged():
        assert sum(bool(robot.charger) for robot in bench.books.robots.values()) <= 1
        return all(member.battery > 0.7 for member in bench.fleet.robots.values())

    bench.until(all_charged)
    assert [name for name, _ in bench.did("charge")] == ["r2", "r1", "r3"]


def test_an_unknown_level_changes_nothing():
    bench = Bench(make_site(chargers=CHARGER))
    for level in (math.nan, -1.0, 570.0):
        bench.dispatcher.battery("r1", level)
    bench.submit(order("A", 5))
    bench.finish()
    assert [stop.kind for name, stop in bench.done if name == "r1"] == ["pick", "deliver"]


def test_without_a_charger_a_low_robot_rests_until_its_battery_is_changed():
    bench = Bench(make_site({"r1": on_battery(0.1)}))
    bench.submit(order("A", 5))
    bench.run(30)
    assert bench.robot_state("r1")[1:3] == ("low_battery", "the site has no charger")
    bench.fleet.robots["r1"].battery = 1.0
    bench.finish()
    assert bench.status("A").state == "delivered"
