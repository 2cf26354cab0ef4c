import math
import statistics

import pytest

from done_cpta_ros.floor.travel import Euclidean
from done_cpta_ros.model.motion import Motion
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import PICK, RouteStop
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.steering import Limits
from done_cpta_ros.sim.diff_drive import Base


@pytest.mark.parametrize(
    ("motion", "metres", "seconds"),
    [
        (Motion(2), 10, 5),
        (Motion(2, acceleration=1), 10, 2 + 3 + 2),
        (Motion(2, acceleration=1), 1, 1 + 1),  # it never reaches full speed
        (Motion(2, turn_rate=math.pi, leg_time=3), 10, 5 + 1 + 3),
        (Motion(2, 1, 1, 3), 0, 0),
        (Motion(2, 1, 1, 3), math.inf, math.inf),
    ],
)
def test_a_leg_speeds_up_cruises_brakes_and_turns(motion, metres, seconds):
    assert motion.seconds(metres) == pytest.approx(seconds)


def driven(metres, yaw):
    robots = {"r": RobotSpec(1, 2)}
    site = Site("hall", {"dock": StationSpec(Pose(-50, 0))}, robots, travel=Euclidean())
    pilot, base, now = Pilot(site, "r", Limits(2)), Base(robots["r"], Pose(0, 0, yaw)), 0.0
    pilot.go(RouteStop("1", PICK, "p", (), Pose(metres, 0, -yaw), 0, 0, True), now)
    while pilot.outcome(now) is None:
        pilot.locate(base.pose, now)
        base.command(*pilot.command(now))
        base.step(0.05)
        now += 0.05
    return now


@pytest.mark.parametrize("metres", [0.5, 2, 12])
def test_the_supplied_follower_takes_about_that_long_on_open_floor(metres):
    mean = statistics.mean(driven(metres, math.pi * eighths / 8) for eighths in (1, 3, 5, 7))
    assert Motion(2).with_body().seconds(metres) == pytest.approx(mean, rel=0.06)
