"""Both `cmd_vel` pilots, on a base whose odometry or motors fail."""

import math
from collections import deque

import pytest

from done_cpta_ros.model.moves import Move, MovesUpdate
from done_cpta_ros.model.pose import Pose, turned
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.robot.driver import DONE
from done_cpta_ros.robot.driving.feedback import NUMB
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.steering import Command, Limits
from done_cpta_ros.robot.lanes.pilot import LanePilot
from done_cpta_ros.sim.diff_drive import Base

SPEC = RobotSpec(10, 1.0)


class Rig:
    """A robot that is bound for (30, 0). `reads` and `obeys` lie between its pilot and its base."""

    def __init__(self, on_lanes):
        self.base, self.now, limits = Base(SPEC, Pose(0, 0)), 0.0, Limits.of(SPEC)
        self.reads, self.obeys = lambda pose: pose, lambda command: command
        if on_lanes:
            self.pilot = LanePilot(limits)
            move = Move(1, (0, 0), (30, 0), 1.0, 0.1, "s", True)
            self.pilot.keeper.accept(MovesUpdate("r", 1, (move,)))
        else:
            self.pilot = Pilot(Site("s", {"a": StationSpec(Pose(0, 0))}, {"r": SPEC}), "r", limits)
        self.pilot.go(RouteStop("s", "pick", "", (), Pose(30, 0), 1, 0, True), 0.0)

    def run(self, seconds):
        """Returns the stop's outcome, as soon as it has one."""
        for _ in range(round(10 * seconds)):
            self.now += 0.1
            self.pilot.locate(self.reads(self.base.pose), self.now)
            self.base.command(*self.obeys(self.pilot.command(self.now)))
            self.base.step(0.1)
            if outcome := self.pilot.outcome(self.now):
                return outcome
        return None


@pytest.fixture(params=[False, True], ids=["free", "lanes"])
def rig(request):
    return Rig(request.param)


@pytest.mark.parametrize("after", [0, 5])
def test_frozen_odometry_brings_no_runaway_and_is_the_robots_fault(rig, after):
    rig.run(after)
    frozen = rig.base.pose
    rig.reads = lambda _: frozen
    assert rig.run(130).reason == f"robot: no progress for 120 s: {NUMB}"
    assert math.dist(rig.base.pose.point, frozen.point) < 1.3


def test_with_a_gyro_and_dead_encoders_it_only_creeps(rig):
    rig.run(5)
    frozen = rig.base.pose
    rig.reads = lambda pose: frozen._replace(yaw=pose.yaw)
    rig.run(60)
    assert math.dist(rig.base.pose.point, frozen.point) < 2.3


def test_a_frozen_heading_brings_no_endless_spin(rig):
    rig.reads, turns = lambda _: Pose(0, 0, 2), 0.0
    for _ in range(200):
        before = rig.base.pose
        rig.run(0.1)
        turns += turned(before, rig.base.pose)
    assert abs(turns) < math.pi


@pytest.mark.parametrize(
    ("obeys", "seconds"),
    [(lambda _: Command(), 2), (lambda command: Command(0, command.turn), 7)],
    ids=["emergency stop", "a scanner that still lets it turn"],
)
def test_a_base_that_was_held_drives_on_soon_after(rig, obeys, seconds):
    rig.run(5)
    sound, rig.obeys = rig.obeys, obeys
    assert rig.run(40) is None and rig.pilot.feedback.is_numb
    rig.obeys = sound
    rig.run(seconds)
    assert rig.base.forward > 0.5 and not rig.pilot.feedback.is_numb
    assert rig.run(40) == DONE


def test_a_base_that_takes_seconds_to_wake_still_arrives(rig):
    lately = deque([Command()] * 20, maxlen=20)

    def obeys(command):
        lately.append(command)
        return command if rig.base.forward or all(map(any, lately)) else Command()

    rig.obeys = obeys
    assert rig.run(45) == DONE


def test_a_sound_base_is_never_doubted(rig):
    while not rig.run(0.1):
        assert not rig.pilot.feedback.is_numb
    assert rig.pilot.outcome(rig.now) == DONE
