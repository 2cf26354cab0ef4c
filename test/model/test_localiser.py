import math

import pytest

from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.pose import Pose


@pytest.fixture
def localiser():
    return Localiser(["map"], Pose(10, 5, math.pi / 2), speed=1.0)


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
    for tick, x in enumerate([0, 50, 0.1, 0.2, 50, 50.1]):
        localiser.odometry("map", Pose(x, 0), tick / 10, tick / 10)
        xs.append(localiser.pose.x)
    assert xs == [0, 0, 0, 0.2, 0.2, 50.1]


def test_an_old_stamp_is_ignored_until_the_clock_has_clearly_been_reset(localiser):
    stamps = [100.0, 99.0, 101.0, 0.1, 0.2, 0.3, 0.4]
    taken = [localiser.odometry("map", Pose(0, 0), stamp, 1.0) for stamp in stamps]
    assert taken == [True, False, True, False, False, True, True]


def feed(localiser, frame, xs, start, step=0.1):
    """Readings along x, and the time of the next."""
    for tick, x in enumerate(xs):
        localiser.odometry(frame, Pose(x, 0), start + tick * step, start + tick * step)
    return start + len(xs) * step


def drive(start, end):
    return [start + (end - start) * tick / 100 for tick in range(101)]


@pytest.mark.parametrize("silence", [0.0, 2.0, 8.0])
def test_after_a_restart_of_the_base_the_pose_carries_on(localiser, silence):
    now = feed(localiser, "odom", [*drive(0, 8), 8, 8], 1.0)
    feed(localiser, "odom", drive(0, 2), now + silence)
    assert localiser.pose == pytest.approx((10, 15, math.pi / 2))
    assert localiser.steady and "restarted" in localiser.doubt.text
    localiser.settle()
    assert not localiser.doubt.text


def test_a_restart_on_the_move_leaves_a_doubt_until_a_fix(localiser):
    now = feed(localiser, "odom", drive(0, 8), 1.0)
    feed(localiser, "odom", drive(0, 2), now + 2)
    localiser.settle()
    assert "may be 1.7 m off" in localiser.doubt.text
    localiser.correct(Pose(10, 16), 0.0)
    assert localiser.pose == pytest.approx((10, 16, 0)) and not localiser.doubt.text


def test_after_a_long_silence_and_a_restart_it_has_to_be_located(localiser):
    now = feed(localiser, "odom", [*drive(0, 8), 8], 1.0)
    now = feed(localiser, "odom", [0] * 50, now + 60)
    assert localiser.lost and not localiser.steady
    localiser.place(Pose(3, 3))
    feed(localiser, "odom", [0.1], now)
    assert localiser.steady and localiser.pose == pytest.approx((3.1, 3, 0))


def test_driving_through_the_start_is_no_restart(localiser):
    feed(localiser, "odom", range(-3, 4), 1.0, step=1.0)
    assert localiser.pose == pytest.approx((10, 8, math.pi / 2)) and not localiser.doubt.text


@pytest.mark.parametrize("frame", ["map", "odom"])
@pytest.mark.parametrize("spell", [[40], [0] * 20, [40, -70, 15, 90], [math.nan] * 20])
def test_a_short_spell_of_nonsense_is_never_acted_on_and_leaves_nothing(localiser, frame, spell):
    now = feed(localiser, frame, drive(0, 8), 1.0)
    expected = localiser.pose
    for x in spell:
        assert not (localiser.odometry(frame, Pose(x, 0), now, now) and localiser.steady)
        now += 0.1
    feed(localiser, frame, [8, 8], now)
    assert localiser.pose == pytest.approx(expected)
    assert localiser.steady and not localiser.doubt.text


def test_a_far_jump_of_the_localisation_is_doubted_until_it_is_undone(localiser):
    now = feed(localiser, "odom", [0, 0], 1.0)
    localiser.correct(Pose(20, 20), 0.0)
    assert localiser.steady and not localiser.doubt.text
    localiser.correct(Pose(24, 20), 0.0)
    assert not localiser.steady
    feed(localiser, "odom", [0] * 600, now)
    localiser.correct(Pose(24, 20), 0.0)
    localiser.settle()
    assert localiser.steady and "jumped by 4.0 m" in localiser.doubt.text
    localiser.correct(Pose(20, 20), 0.0)
    assert localiser.steady and not localiser.doubt.text


@pytest.mark.parametrize(
    ("reading", "busy", "place"), [(1, True, (10, 14)), (0, False, (10, 5)), (0, True, None)]
)
def test_bearings_outlast_a_restart_while_the_odometry_does(localiser, reading, busy, place):
    now = feed(localiser, "odom", [*drive(0, 8), 8], 1.0)
    feed(localiser, "odom", drive(0, 3), now + 2)
    again = Localiser(["map"], localiser.start, 1.0)
    again.resume(localiser.bearings, busy)
    feed(again, "odom", [reading], 100.0)
    assert again.lost if place is None else again.pose.point == pytest.approx(place)


def test_small_steps_that_add_up_to_an_impossible_speed_are_doubted(localiser):
    feed(localiser, "odom", drive(0, 80), 1.0)
    assert "moved at 8 m/s" in localiser.doubt.text


def test_a_spike_after_a_jump_does_not_undo_the_doubt_about_it(localiser):
    now = feed(localiser, "map", [0, 0, 8, 8, *drive(8, 5)[::2]], 1.0)
    feed(localiser, "map", [60, 60, 5, 5], now)
    assert localiser.steady and "jumped by 8.0 m" in localiser.doubt.text


def test_nor_does_one_that_ends_near_where_the_robot_was_before_the_jump(localiser):
    now = feed(localiser, "map", [0, 0, 8, 8, 7, 6, 5, 4, 3, 2, 1], 1.0)
    feed(localiser, "map", [60, 60, 0.2, 0.2], now)
    assert "jumped by 8.0 m" in localiser.doubt.text
