"""The allocator and the simulated fleet as two processes, on simulated time."""

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from support.robots import latest_state, order_msg, start_allocator, status_of, submit, write_site
from support.ros import Zone, wait_until

FAST = {"time_factor": 10, "publish_clock": True}


def test_a_held_robot_loses_its_unreleased_picks(ros, tmp_path):
    site = write_site(tmp_path)
    start_allocator(ros, site, use_sim_time=True, robot_timeout=600)
    ros.start("fleet", site, held="r1", **FAST)
    state = latest_state(ros)
    wait_until(lambda: all(robot.has_pose for robot in state().robots))
    submit(ros, order_msg("A", 8, 9, 10))

    def holders():
        return sorted((pick.robot, pick.state) for pick in status_of(ros, "A").picks)

    wait_until(lambda: holders() == [("r1", "released"), ("r2", "delivered"), ("r2", "delivered")])


def test_a_simulation_that_restarts_its_clock_does_no_harm(ros, tmp_path):
    site = write_site(tmp_path)
    allocator = start_allocator(ros, site, use_sim_time=True)
    for name in "AB":
        fleet = ros.start("fleet", site, **FAST)
        submit(ros, order_msg(name, 15))
        wait_until(lambda name=name: status_of(ros, name).state == "delivered")
        status = status_of(ros, name)
        assert status.waited > 5 and status.header.stamp.sec < 10_000
        assert fleet.interrupt() == 0 and "Traceback" not in fleet.log
    assert allocator.interrupt() == 0


def test_two_zones_do_not_hear_each_other(ros, tmp_path):
    site = write_site(tmp_path)
    with Zone(tmp_path) as other:
        for zone in (ros, other):
            zone.start("run", site)
            zone.start("fleet", site)
        submit(ros, order_msg("A", 1))
        submit(other, order_msg("A", 39))
        for zone, station in ((ros, "west"), (other, "east")):
            wait_until(lambda zone=zone: status_of(zone, "A").state == "delivered")
            state = latest_state(zone)()
            assert status_of(zone, "A").station == station
            assert (state.accepted, len(state.robots), state.alarms) == (1, 2, [])


def test_a_second_allocator_is_refused_on_one_journal_and_reported_in_one_namespace(ros, tmp_path):
    site = write_site(tmp_path)
    first = start_allocator(ros, site)
    same_journal = ros.start("run", site)
    assert same_journal.wait() == 2 and "in use by another allocator" in same_journal.log

    second = start_allocator(ros, site, "--journal", tmp_path / "other.sqlite")
    for allocator in (first, second):
        allocator.wait_for_log("ANOTHER ALLOCATOR")
    state = latest_state(ros)
    wait_until(lambda: state().alarms)
