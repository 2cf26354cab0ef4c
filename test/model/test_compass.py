"""Jumps of the heading alone, as the localiser takes them."""

import random

import pytest

from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.pose import Pose

TURN = [tick / 10 for tick in range(11)]  # to one radian, as a body does it


class Gyro:
    def __init__(self, *yaws):
        self.localiser, self.now = Localiser(["map"], Pose(10, 5), 1.0), 1.0
        self.feed(yaws)

    def feed(self, yaws, x=3.0, step=0.1):
        """Returns whether each pose was fit to steer by."""
        steady = []
        for yaw in yaws:
            self.now += step
            self.localiser.odometry("odom", Pose(x, 0, yaw), self.now, self.now)
            steady.append(self.localiser.steady)
        return steady


def test_a_jump_that_lasts_is_never_steered_by_and_the_robot_has_to_be_located():
    gyro = Gyro(*TURN)
    assert not any(gyro.feed([-0.57] * 110))
    expected = "its odometry's heading has jumped by 90°; tell it where it is"
    assert gyro.localiser.lost and gyro.localiser.doubt.text == expected
    gyro.localiser.place(Pose(13, 5, 1))
    assert all(gyro.feed([-0.57] * 110)) and gyro.localiser.pose == pytest.approx((13, 5, 1))


def test_turning_back_by_the_wrong_heading_does_not_undo_its_jump():
    gyro = Gyro(*TURN)
    assert not any(gyro.feed([tick / 10 for tick in range(-5, 11)]))
    assert "jumped by 86°" in gyro.localiser.misgiving


@pytest.mark.parametrize("seed", range(20))
def test_a_short_spell_of_wrong_headings_leaves_nothing(seed):
    gyro, rng = Gyro(*TURN), random.Random(seed)
    gyro.feed([-1.0, *(rng.uniform(-3, 3) for _ in range(rng.randrange(30)))])
    assert all(gyro.feed([1.0] * 150)) and not gyro.localiser.misgiving


def test_nor_does_one_in_which_the_position_is_wrong_too():
    gyro = Gyro(*TURN)
    gyro.feed([1, 1, -2, -2], x=50)
    assert all(gyro.feed([1.0] * 150)[1:]) and not gyro.localiser.misgiving


def test_an_ideal_robot_may_turn_in_no_time():
    assert all(Gyro(0).feed([0.4, 0.8, 0.8, 3, 3, -1, 0.3, 0.7, -2]))


def test_a_body_may_turn_fast_or_unseen():
    gyro = Gyro(*TURN)
    assert all(gyro.feed([1.4, 1.8, 2.2, 2.6, 3.0, -2.2, -1.2]))
    assert all(gyro.feed([1.5], step=1.0) + gyro.feed([-1.5], step=0.001))


def test_a_robot_with_a_localisation_is_left_to_it():
    gyro = Gyro(*TURN)
    gyro.localiser.correct(Pose(13, 5, 1), 0.0)
    assert all(gyro.feed([-1.0] * 110))
