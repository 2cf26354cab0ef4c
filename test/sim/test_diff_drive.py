import math

import pytest

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.sim.diff_drive import Base, Bases
from support.traffic import site_with


def test_a_base_keeps_its_command_within_its_top_speed():
    base = Base(RobotSpec(10, 1.0, acceleration=2.0), Pose(0, 0, math.pi / 2))
    base.command(5.0, 0.0)
    base.command(math.nan, 0.0)
    for _ in range(300):
        base.step(0.01)
    assert base.pose.point == pytest.approx((0, 2.75), abs=0.01)


def test_contacts_with_robots_and_walls_are_found():
    starts = [(1, 1), (1.79, 1), (3.7, 3), (1, 1.81), (3.55, 2)]
    bases = Bases(site_with(10, 6, [(4, 0, 5, 4)], (1, 1), starts))
    assert bases.contacts() == ["r1 touches r2", "r3 touches a wall"]
