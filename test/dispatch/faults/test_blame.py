"""An order fails only on evidence about the order."""

import pytest

from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from support.dispatch import make_site, order, robot
from support.faulty import FaultyBench

TEN = [order(f"A{number}", 3 + 2 * number) for number in range(10)]
DEFECTS = [("dead", "motor fault"), ("dead", "robot: no Nav2"), ("gripper", "no vacuum")]


def alone():
    return FaultyBench(make_site({"r1": robot(0)}))


@pytest.mark.parametrize("orders", [TEN, TEN[:1]])
@pytest.mark.parametrize(("defect", "reason"), [*DEFECTS, ("dead", "no room on board")])
def test_orders_wait_for_the_sound_robot_that_is_charging(orders, defect, reason):
    robots = {"r1": robot(0), "r2": robot(0, battery=Battery(4000, 300, 0.1))}
    bench = FaultyBench(make_site(robots, chargers={"c1": Pose(0, 2)}))
    bench.flaws["r1"].defect, bench.flaws["r1"].reason = defect, reason
    bench.submit(*orders)
    bench.run(100)
    assert reason.removeprefix("robot: ") in bench.status("A0").reason
    if len(orders) > 1:
        assert bench.robot_state("r1").state == "stalled"
        assert reason.removeprefix("robot: ") in bench.robot_state("r1").reason
    assert not bench.dispatcher.alarms()
    bench.finish(900)
    assert bench.outcomes(*orders) == {"delivered"}


@pytest.mark.parametrize("robots", [1, 4])
@pytest.mark.parametrize(
    ("orders", "defect", "reason"),
    [
        *((TEN, *how) for how in (*DEFECTS, ("gripper", "order: shelf is empty"))),
        *((TEN[:1], *how) for how in DEFECTS[:2]),
    ],
)
def test_when_the_whole_fleet_fails_orders_wait_under_an_alarm(robots, orders, defect, reason):
    bench = FaultyBench(make_site({f"r{number}": robot(0, number) for number in range(robots)}))
    for flaws in bench.flaws.values():
        flaws.defect, flaws.reason = defect, reason
    bench.submit(*orders)
    bench.run(200)
    (alarm,) = bench.dispatcher.alarms()
    assert "no robot can work" in alarm and reason.removeprefix("robot: ") in alarm

    for flaws in bench.flaws.values():
        flaws.defect = ""
    bench.until(lambda: bench.did("pick"), most=45)
    bench.finish()
    assert bench.outcomes(*orders) == {"delivered"} and not bench.dispatcher.alarms()


@pytest.mark.parametrize("robots", [1, 2, 6])
@pytest.mark.parametrize(("orders", "empty"), [(1, 1), (2, 2), (10, 1), (10, 3)])
def test_an_empty_shelf_fails_its_order_and_no_other(robots, orders, empty):
    bench = FaultyBench(make_site({f"r{number}": robot(0, number) for number in range(robots)}))
    for flaws in bench.flaws.values():
        flaws.empty = {one.id for one in TEN[:empty]}
    bench.submit(*TEN[:orders])
    bench.finish()
    assert bench.outcomes(*TEN[:empty]) == {"failed"}
    assert bench.outcomes(*TEN[empty:orders]) <= {"delivered"}
    assert bench.status("A0").reason.endswith("shelf is empty")


def test_a_shelf_that_cannot_be_reached_fails_its_order_once_the_robot_has_shown_that_it_drives():
    bench = alone()
    member = bench.fleet.robots["r1"]
    step = member.step

    def refusing(start, end):
        if (stop := member.keeper.current()) and stop.kind == "pick":
            member.keeper.fail(stop, "no path")
        step(start, end)

    member.step = refusing
    bench.submit(order("A", 9))
    bench.finish()
    assert bench.status("A").state == "failed" and bench.did("park") == [("r1", "trial")]


def test_a_robot_that_is_never_switched_on_keeps_no_order_waiting():
    bench = FaultyBench(switched_off={"r2"})
    bench.flaws["r1"].empty = {"A"}
    bench.submit(order("A", 3))
    bench.finish()
    assert bench.status("A").state == "failed"


def test_an_order_names_the_robot_that_it_waits_for_and_not_a_lack_of_capacity():
    bench = FaultyBench(make_site({"r1": robot(0), "r2": robot(40, capacity=50.0)}))
    bench.dispatcher.pause("r2", True)
    bench.submit(order("A", 5, demand=30.0))
    bench.run(5)
    assert bench.status("A").reason.endswith("for pick A/1: r2: paused (by an operator)")
