"""Poses and results are weighed against each other."""

import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport
from support.dispatch import make_site, order, robot
from support.faulty import NAN, FaultyBench


def alone(path=None, **more):
    return FaultyBench(make_site({"r1": robot(0, **more)}), path)


@pytest.mark.parametrize(
    ("odometry", "cause"),
    [
        (lambda _: ("map", NAN), "r1/odom is not a number"),
        (lambda _: None, "no odometry has come on r1/odom for 10 s"),
    ],
)
def test_a_robot_whose_poses_end_gets_no_work_until_they_are_back(odometry, cause):
    bench = alone()
    sound, bench.flaws["r1"].odometry = bench.flaws["r1"].odometry, odometry
    bench.run(11)
    bench.submit(order("A", 5))
    bench.run(5)
    state = bench.robot_state("r1")
    assert state.state == "no_pose" and cause in state.reason and not bench.stops("r1")
    assert cause in bench.status("A").reason and cause in bench.dispatcher.alarms()[0]
    bench.flaws["r1"].odometry = sound
    bench.finish()
    assert bench.status("A")[1:3] == ("delivered", "")


def test_a_result_that_the_pose_contradicts_warns_and_rests_the_robot(tmp_path):
    bench = FaultyBench(journal_path=tmp_path / "journal")
    bench.submit(order("A", 8, station="west"))
    bench.until(lambda: bench.did("pick"))
    bench.flaws["r1"].defect = "liar"
    bench.finish()
    assert bench.robot_state("r1").state == "stalled"
    bench.submit(order("B", 7))
    bench.run(5)
    assert bench.status("B").picks[0].robot == "r2"
    bench.restart()
    assert "r1 reported deliver at west, but was 8.0 m" in bench.status("A").reason


def test_results_that_come_long_after_the_robot_has_left_raise_no_warning():
    bench = FaultyBench(make_site({"r1": robot(0, capacity=1.0)}), release_horizon=100.0)
    member = bench.fleet.robots["r1"]
    results, member.results = member.results, list
    bench.submit(order("A", 5), order("B", 12))
    bench.until(lambda: len(bench.done) == 3)
    member.results = results
    bench.finish()
    assert [bench.status(name).reason for name in "AB"] == ["", ""]


@pytest.mark.parametrize(("scale", "turn", "quiet"), [(1.05, 0.02, True), (1.25, 0.25, False)])
def test_a_robot_whose_odometry_drifts_finishes_its_work(scale, turn, quiet):
    bench = alone(capacity=1.0)
    member = bench.fleet.robots["r1"]
    bench.flaws["r1"].odometry = lambda pose: ("odom", Pose(pose.x * scale, member.metres * turn))
    orders = [order(f"A{number}", 10 + number, station="west") for number in range(6)]
    bench.submit(*orders)
    bench.finish(200)
    assert bench.outcomes(*orders) == {"delivered"}
    assert quiet == (not any(bench.status(one.id).reason for one in orders))


def test_a_wrong_pose_for_a_moment_finishes_no_stop_by_arrival_tolerance():
    bench = alone(arrival_tolerance=0.5)
    bench.submit(order("A", 12, station="west"))
    bench.until(lambda: bench.status("A").state == "picking")
    bench.until(lambda: bench.stops("r1", "deliver", released=True))
    sound, bench.flaws["r1"].odometry = bench.flaws["r1"].odometry, lambda _: ("map", Pose(0, 0))
    bench.run(2)
    bench.flaws["r1"].odometry = sound
    bench.run(1)
    assert bench.status("A").state == "picking" and not bench.robot_state("r1").reason
    bench.finish()
    assert bench.status("A").reason == ""


def test_a_robot_that_acts_on_a_jump_warns_on_each_order_until_it_is_located():
    bench = alone()
    bench.flaws["r1"].mislead(8.0)
    for name in "AB":
        bench.submit(order(name, 5))
        bench.finish()
        assert "jumped by 8.0 m" in bench.status(name).reason
        bench.restart()
    bench.step()
    bench.dispatcher.locate("r1", bench.fleet.robots["r1"].pose)
    bench.submit(order("C", 5))
    bench.finish()
    assert bench.status("C").reason == bench.robot_state("r1").reason == ""


def test_a_jump_of_the_heading_warns_at_once_and_then_ends_the_robots_work():
    bench = alone()
    flaws = bench.flaws["r1"]
    for yaw in range(8):
        flaws.odometry = lambda pose, yaw=yaw: ("odom", pose._replace(yaw=yaw / 5))
        bench.step()
    bench.submit(order("A", 2, station="west"))
    bench.until(lambda: bench.fleet.robots["r1"].pose.x < 1 and bench.did("pick"))
    flaws.odometry = lambda pose: ("odom", pose._replace(yaw=-1.6))
    bench.finish()
    assert "heading has jumped by 172°" in bench.status("A").reason
    bench.run(10)
    bench.restart()
    bench.run(1)
    state = bench.robot_state("r1")
    assert state.state == "no_pose" and state.reason.endswith("tell it where it is")


def test_where_an_operator_has_put_a_robot_outlasts_a_restart():
    bench = FaultyBench(make_site({"r1": robot(0)}))
    bench.flaws["r1"].odometry = lambda _: ("odom", Pose(0, 0))
    bench.step()
    bench.dispatcher.locate("r1", Pose(7, 3, 1))
    bench.restart()
    bench.step()
    assert bench.robot_state("r1").pose == pytest.approx((7, 3, 1))
    for name, pose, cause in (("r9", Pose(0, 0), "unknown robot"), ("r1", NAN, "three numbers")):
        with pytest.raises(InputError, match=cause):
            bench.dispatcher.locate(name, pose)


def test_a_robot_that_joins_says_where_it_starts():
    bench = alone()
    bench.dispatcher.capacity("guest", CapacityReport(5, 0, 1))
    for x in (0.0, 0.5):
        bench.dispatcher.odometry("guest", "odom", Pose(x, 0), 0.0)
        bench.dispatcher.start_pose("guest", Pose(20, 4, math.pi / 2))
    assert bench.robot_state("guest").pose.point == pytest.approx((20, 4.5))
    bench.dispatcher.step()
    bench.restart()
    bench.dispatcher.odometry("guest", "odom", Pose(1, 0), 0.0)
    assert bench.robot_state("guest").pose.point == pytest.approx((20, 5))
