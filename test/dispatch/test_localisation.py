import math

import pytest

from done_cpta_ros.dispatch.localisation import Localiser
from done_cpta_ros.dispatch.timebase import Timebase
from done_cpta_ros.model.pose import Pose


@pytest.fixture
def localiser():
    return Localiser("map", Pose(10, 5, math.pi / 2), speed=1.0)


def test_odometry_in_the_site_frame_is_used_as_it_is(localiser):
    localiser.odometry("/map", Pose(1, 2, 0.5), 1.0, 1.0)
    assert localiser.pose == Pose(1, 2, 0.5)


def test_other_odometry_counts_from_the_start_pose(localiser):
    localiser.odometry("odom", Pose(2, 0), 1.0, 1.0)
    assert localiser.pose == pytest.approx((10, 7, math.pi / 2))


def test_amcl_corrects_the_odometry_of_its_own_moment(localiser):
    localiser.odometry("odom", Pose(1, 0), 1.0, 1.0)
    localiser.odometry("odom", Pose(2, 0), 2.0, 2.0)
    localiser.correct(Pose(20, 20, 0), 1.0)
    assert localiser.pose == pytest.approx((21, 20, 0))
    localiser.odometry("odom", Pose(3, 0), 3.0, 3.0)
    assert localiser.pose == pytest.approx((22, 20, 0))


def test_amcl_may_come_before_any_odometry(localiser):
    localiser.correct(Pose(20, 20, 0), 1.0)
    localiser.odometry("odom", Pose(5, 5, 1), 1.0, 1.0)
    assert localiser.pose == pytest.approx((20, 20, 0))


@pytest.mark.parametrize("bad", [Pose(math.nan, 0), Pose(0, math.inf), Pose(0, 0, math.nan)])
def test_a_pose_that_is_no_number_is_ignored(localiser, bad):
    localiser.odometry("odom", Pose(0, 0), 1.0, 1.0)
    localiser.odometry("odom", bad, 2.0, 2.0)
    localiser.correct(bad, 2.0)
    assert localiser.pose == (10, 5, math.pi / 2)


def test_a_jump_counts_only_once_the_next_reading_confirms_it(localiser):
    xs = []
    for tick, x in enumerate([0, 50, 0.2, 50, 50.1]):
        localiser.odometry("map", Pose(x, 0), tick / 10, tick / 10)
        xs.append(localiser.pose.x)
    assert xs == [0, 0, 0.2, 0.2, 50.1]


def test_an_old_stamp_is_ignored_until_the_clock_has_clearly_been_reset(localiser):
    stamps = [100.0, 99.0, 101.0, 0.1, 0.2, 0.3, 0.4]
    taken = [localiser.odometry("map", Pose(0, 0), stamp, 1.0) for stamp in stamps]
    assert taken == [True, False, True, False, False, True, True]


def test_time_neither_runs_back_nor_leaps():
    time = Timebase(100.0, not_before=500.0)
    assert [time.steady(reading) for reading in (101, 0, 1, 1e9, 1e9 + 2)] == [
        501,
        501,
        502,
        507,
        509,
    ]
    assert time.on_clock(519) == 1e9 + 12
