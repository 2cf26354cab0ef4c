import math
import random
from collections import deque
from dataclasses import replace
from itertools import pairwise

import pytest

from done_cpta_ros.floor.lanes.geometry import off
from done_cpta_ros.model.moves import Move, MoveReport, MovesUpdate
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.driving.steering import Limits
from done_cpta_ros.robot.lanes.keeper import MoveKeeper
from done_cpta_ros.robot.lanes.pilot import LanePilot
from done_cpta_ros.robot.lanes.relay import Relay
from done_cpta_ros.sim.diff_drive import Base

CORNER = [(0, 0), (1, 0), (2, 0), (2, 1)]


def update(points, revision=1, released=99, speed=2.0, stop=""):
    sides = list(pairwise(points))
    moves = (
        Move(k + 1, *side, speed, 0.1, stop * (k + 1 == len(sides)), k < released)
        for k, side in enumerate(sides)
    )
    return MovesUpdate("r", revision, tuple(moves))


def drive(moves, spec, start=(0, 0, 0), seconds=60):
    """The poses and speeds of a base whose pilot gets each pose 0.1 s late."""
    pilot, base = LanePilot(Limits.of(spec)), Base(spec, Pose(*start))
    pilot.keeper.accept(moves)
    seen, log = deque([base.pose] * 2, maxlen=2), []
    while (pilot.keeper.moves or base.forward) and len(log) < 10 * seconds:
        pilot.locate(seen[0], len(log) / 10)
        base.command(*pilot.command(len(log) / 10))
        base.step(0.1)
        seen.append(base.pose)
        log.append((base.pose.point, base.forward, pilot.keeper.report().number))
    return pilot.keeper.report(), log


@pytest.mark.parametrize("seed", range(12))
def test_the_pilot_stays_on_the_floor_that_it_has_not_given_back(seed):
    rng, points, heading = random.Random(seed), [(0.0, 0.0)], 0.0
    for _ in range(10):
        heading += rng.choice([0, math.pi / 4, -math.pi / 2, rng.uniform(-3, 3)])
        metres, (x, y) = rng.choice([1, 1.4, rng.uniform(0, 1), rng.uniform(0, 0.1)]), points[-1]
        points.append((x + metres * math.cos(heading), y + metres * math.sin(heading)))
    limits = rng.choice([{}, {"acceleration": 0.5, "turn_rate": 0.8}, {"acceleration": 3}])
    report, log = drive(update(points), RobotSpec(1, 2.0, **limits))
    assert report == MoveReport(10)
    for point, _, finished in log:
        held = [*points[finished:], points[-1]]
        assert min(off(point, *side) for side in pairwise(held)) <= 0.1


def test_the_pilot_keeps_the_limit_and_stands_where_the_release_ends():
    report, log = drive(update(CORNER, released=2, speed=0.4), RobotSpec(1, 2.0))
    assert report.number == 2 and math.dist(log[-1][0], (2, 0)) < 0.05
    assert max(speed for _, speed, _ in log) == pytest.approx(0.4)


def test_a_robot_that_is_not_where_its_moves_start_gives_them_up():
    report, _ = drive(update(CORNER), RobotSpec(1, 2.0), start=(0, 1, 0))
    assert report == MoveReport(3, (0, 1))


def test_late_and_repeated_messages_bring_no_move_back():
    keeper = MoveKeeper()
    keeper.accept(update(CORNER, 2, released=2))
    keeper.finish()
    keeper.accept(update(CORNER, 1))
    assert [move.number for move in keeper.moves] == [2]
    keeper.accept(update(CORNER, 3))
    assert [move.number for move in keeper.moves] == [2, 3]


class Navigator:
    def __init__(self):
        self.goals, self.ending = [], None

    def unready(self, now):
        return ""

    def follow(self, start, end, speed):
        self.goals.append(end)
        self.ending = None

    def outcome(self, now):
        return self.ending

    def rest(self):
        self.goals.append(None)


def test_the_relay_gives_straight_goals_and_frees_floor_only_as_it_is_passed():
    navigator, warnings = Navigator(), []
    relay = Relay(navigator, 0.1, warnings.append)
    relay.go(RouteStop("s", "pick", "", (), Pose(2, 1, 3.0), 1, 0, True), 0)
    relay.keeper.accept(update(CORNER, stop="s"))
    reports = []
    for x, y, ending in [
        (0, 0, None),
        (0.9, 0, None),
        (1.1, 0.2, None),
        (2, 0, DONE),
        (2, 1, DONE),
    ]:
        assert relay.outcome(0) is None
        relay.locate(Pose(x, y), 0)
        navigator.ending = ending
        relay.step(0)
        reports.append(relay.keeper.report().number)
    assert reports == [0, 0, 1, 2, 3] and relay.outcome(0) == DONE
    assert navigator.goals == [Pose(2, 0, 0), Pose(2, 1, 3.0)] and "0.20 m off" in warnings[0]


def test_the_relay_halts_when_its_navigator_fails():
    relay = Relay(navigator := Navigator(), 0.1, print)
    relay.keeper.accept(update(CORNER))
    relay.locate(Pose(0.5, 0), 0)
    relay.step(0)
    navigator.ending = Outcome(False, "blocked")
    for now in (1, 4):
        relay.step(now)
    assert relay.keeper.report() == MoveReport(3, (0.5, 0)) and navigator.goals[-1] is None


@pytest.mark.parametrize(
    ("reason", "tries", "reported"),
    [
        ("blocked", 8, "no way in 8 tries; at the last, blocked"),
        ("robot: no transform", 1, "robot: no transform"),
    ],
)
def test_trouble_on_the_way_fails_the_stop_only_if_it_lasts(reason, tries, reported):
    relay = Relay(navigator := Navigator(), 0.1, print)
    relay.go(RouteStop("s", "pick", "", (), Pose(2, 1), 1, 0, True), 0)
    relay.locate(Pose(0, 0), 0)
    for turn in range(tries):
        assert relay.outcome(0) is None
        moves = update(CORNER, stop="s").moves
        moves = tuple(replace(move, number=move.number + 10 * turn) for move in moves)
        relay.keeper.accept(MovesUpdate("r", turn, moves))
        relay.step(10 * turn)
        navigator.ending = Outcome(False, reason)
        relay.step(10 * turn + 1)
        relay.step(10 * turn + 5)
    assert relay.outcome(0) == Outcome(False, reported)
