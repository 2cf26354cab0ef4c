"""Battery levels and charging are weighed against each other, and against the pose."""

import math

import pytest

from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from support.dispatch import make_site, order, robot
from support.faulty import FaultyBench


def charged_to(*levels):
    robots = {
        f"r{number}": robot(5 * number, battery=Battery(400, 100, level))
        for number, level in enumerate(levels, 1)
    }
    return FaultyBench(make_site(robots, chargers={"c1": Pose(0, 2)}))


def reads(bench, value, seconds):
    bench.flaws["r1"].battery = lambda _: value
    bench.run(seconds)
    return bench.robot_state("r1").battery


def test_a_base_that_counts_to_100_is_read_so_and_that_is_said_once():
    bench = FaultyBench(make_site({"r1": robot(0)}))
    bench.fleet.robots["r1"].battery = 0.5
    assert [reads(bench, value, 5) for value in (8, 1.0, 0.5, 90)] == [0.08, 0.01, 0.005, 0.9]
    assert sum("counts to 100" in line for line in bench.log) == 1


@pytest.mark.parametrize("seconds", [1, 6])
@pytest.mark.parametrize("wrong", [0.0, 57.0, 8.0, -1.0, 255.0, math.nan, math.inf])
def test_a_wrong_level_for_a_moment_leaves_nothing(wrong, seconds):
    bench = charged_to(0.9, 0.1)
    bench.until(lambda: bench.robot_state("r2").state == "charging")
    reads(bench, wrong, seconds)
    assert reads(bench, 0.9, 5) == 0.9
    assert bench.robot_state("r1")[1:3] == ("idle", "") and not bench.stops("r1")


def test_a_robot_whose_level_stops_coming_says_so_and_still_charges_in_time():
    bench = charged_to(0.5)
    bench.flaws["r1"].battery = lambda _: None
    bench.run(65)
    assert "battery level has stopped" in bench.robot_state("r1").reason
    orders = [order(f"A{number}", 18, demand=10.0) for number in range(12)]
    bench.submit(*orders)
    bench.finish(900)
    assert bench.outcomes(*orders) == {"delivered"} and bench.did("charge")


def test_a_robot_that_is_moved_off_its_charger_frees_it_and_is_sent_back():
    bench = charged_to(0.15, 0.18)
    bench.until(lambda: bench.robot_state("r1").state == "charging")
    bench.fleet.robots["r1"].pose = Pose(10, 2)
    bench.until(lambda: bench.books.robots["r2"].charger, most=10)
    assert bench.robot_state("r1")[1:3] == ("low_battery", "it is 10 m from c1 and is not charging")
    bench.until(lambda: all(member.battery > 0.7 for member in bench.fleet.robots.values()))


def test_a_robot_that_gains_nothing_makes_way_for_the_next():
    bench = charged_to(0.15, 0.18)
    bench.flaws["r1"].battery = lambda _: 0.15
    bench.until(lambda: bench.robot_state("r2").state == "charging", most=60)
    assert bench.robot_state("r1")[1:3] == ("low_battery", "it gains nothing at c1")
    assert bench.did("park") == [("r1", "start")]


def test_a_worn_battery_goes_back_to_work_with_what_it_holds():
    bench = charged_to(0.15)
    bench.flaws["r1"].battery = lambda level: min(level, 0.6)
    bench.until(lambda: bench.did("charge"))
    bench.until(lambda: bench.robot_state("r1").state == "idle", most=100)


@pytest.mark.parametrize("glitches", [(57.0, 0.01, 57.0), (57.0, -1.0, 57.0, 57.0)])
def test_glitches_do_not_add_up_to_a_scale_for_good(glitches):
    bench = charged_to(0.9)
    for value in (*glitches, 0.5):
        reads(bench, value, 5)
    assert reads(bench, 1.0, 65) == 1


def test_a_full_battery_is_not_one_percent_for_good_after_a_long_glitch():
    bench = charged_to(1.0)
    reads(bench, 57.0, 15)
    assert reads(bench, 1.0, 5) == 0.01
    assert reads(bench, 1.0, 60) == 1 and bench.robot_state("r1").state == "idle"
